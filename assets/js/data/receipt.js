// A receipt: what was counted, what was set aside and why, and what was assumed.
(function (neomort) {
  "use strict";

  const { html, svg } = neomort.dom;
  const HEADLINE = ["Births", "Deaths"];

  const facts = (pairs, kind) =>
    html(
      "dl",
      { class: kind },
      ...pairs.map(([name, text]) => html("div", {}, html("dt", {}, name), html("dd", {}, text))),
    );

  const list = (title, texts, kind = "") => [
    html("h3", {}, title),
    html("ul", { class: `remarks ${kind}` }, ...texts.map((text) => html("li", {}, text))),
  ];

  // The pooled death rate by age. Each step is [start, end, rate].
  function sketch(steps) {
    const [first, last] = [steps[0][0], steps.at(-1)[1]];
    const logs = steps.map(([, , rate]) => Math.log(rate));
    const [low, high] = [Math.min(...logs), Math.max(...logs)];
    const x = (age) => (100 * (age - first)) / (last - first);
    const y = (i) => (high > low ? (100 * (high - logs[i])) / (high - low) : 50);
    const path = steps.map(
      ([start, end], i) =>
        `${steps[i - 1]?.[1] === start ? "L" : "M"}${x(start)},${y(i)}H${x(end)}`,
    );
    const frame = { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true };
    const rate = ([, , value]) => neomort.format.number(1000 * value, 2);
    const { age } = neomort.format;
    const words =
      `Deaths per 1,000 a day, on a log scale: from ${rate(steps[0])} at ${age(first)} ` +
      `to ${rate(steps.at(-1))} by ${age(last)}.`;
    return html(
      "figure",
      {},
      svg("svg", frame, svg("path", { d: path.join("") })),
      html("figcaption", { class: "caption" }, words),
    );
  }

  // The standard rates. Each row is [name, rate, interval].
  function standardRates({ title, rows }) {
    const entry = ([name, rate, interval]) =>
      html("div", {}, html("dt", {}, name), html("dd", {}, rate, " ", html("small", {}, interval)));
    return [html("h3", {}, title), html("dl", { class: "indicators" }, ...rows.map(entry))];
  }

  (neomort.data ??= {}).receipt = (receipt, steps = [], indicators = { rows: [] }) => {
    const { facts: found, set_aside: aside, notes, warnings } = receipt;
    const order = [...HEADLINE, "Strata", "Ages", "Exposure", "Shape", "Read", "Columns"];
    const pairs = order.filter((name) => found[name]).map((name) => [name, found[name]]);
    return html(
      "div",
      { class: "receipt" },
      facts(pairs.slice(0, HEADLINE.length), "headline"),
      ...(warnings.length ? list("Warnings", warnings, "warnings") : []),
      ...(steps.length > 1 ? [sketch(steps)] : []),
      ...(indicators.rows.length ? standardRates(indicators) : []),
      facts(pairs.slice(HEADLINE.length), "particulars"),
      ...list("Set aside", aside.length ? aside : ["Nothing: every row was counted."]),
      ...(notes.length ? list("Notes", notes) : []),
    );
  };
})((window.neomort ??= {}));
