// "Save this view": one HTML file with the charts, tables, settings and credits, and no script.
(function (neomort) {
  "use strict";

  const html = (...given) => neomort.dom.html(...given);
  const visible = (selector, within = document) =>
    [...within.querySelectorAll(selector)].filter((node) =>
      node.checkVisibility({ visibilityProperty: true }),
    );

  // What a dropdown or a row of switches holds, in its own words.
  function chosen(id) {
    const { value, options = [], placeholder } = dash_component_api.getLayout(id).props;
    const labelOf = (each) => options.find((option) => option.value === each)?.label ?? each;
    return [value ?? []].flat().map(labelOf).join(", ") || (id.endsWith("-pin") ? "" : placeholder);
  }

  function settings() {
    const pickers = visible("main .picker > label").map((label) => [
      label.textContent,
      chosen(label.htmlFor),
    ]);
    const switches = visible("main .switch input").map((box) => [
      box.closest("label").textContent,
      box.checked ? "on" : "off",
    ]);
    const sliders = Object.values(neomort.bench?.sliders ?? {}).map((slider) => [
      slider.label.textContent,
      String(slider.value),
    ]);
    return [...pickers, ...sliders, ...switches].filter(([, value]) => value);
  }

  // A copy for reading: controls go, and what they said stays.
  function still(node) {
    const copy = node.cloneNode(true);
    for (const part of copy.querySelectorAll(".toolbar, .pill, .chart")) part.remove();
    for (const part of copy.querySelectorAll("a, button")) part.replaceWith(...part.childNodes);
    copy.className = node.matches(".card") ? "card" : "";
    return copy;
  }

  async function styles() {
    const sheet = await fetch(document.querySelector('link[href*="/all.css"]').href);
    let text = await sheet.text();
    for (const [link, path] of [...text.matchAll(/url\("\.\.(.*?)"\)/g)]) {
      text = text.replace(link, `url("${await neomort.picture.embedded(`/assets${path}`)}")`);
    }
    return text;
  }

  async function figures() {
    const framed = visible("main iframe").map((frame) => frame.contentDocument);
    const charts = [document, ...framed].flatMap(neomort.chartsIn).filter(({ card }) => {
      const graph = visible(".js-plotly-plot", card)[0];
      return graph?.data.length;
    });
    const pictures = [];
    for (const chart of charts)
      pictures.push(html("figure", {}, await neomort.picture.draw(chart)));
    return pictures;
  }

  async function sources() {
    const ofCharts = Object.values(await neomort.actions.recipe({})).flat();
    const byName = Map.groupBy(ofCharts, ([name]) => name);
    return [...byName].map(([name, pairs]) => {
      const texts = [...new Set(pairs.map(([, text]) => text))];
      const told = texts.filter((text) => !text.startsWith("None"));
      return [name, (told.length ? told : texts).join(" ")];
    });
  }

  neomort.saveView = async function () {
    const { facts, download, announce } = neomort.actions;
    announce("Saving this view…");
    const link = neomort.address.link();
    const section = (title, pairs) => (pairs.length ? [html("h2", {}, title), facts(pairs)] : []);
    const made = [
      ["Link", html("a", { href: link }, link)],
      ["Saved", new Date().toISOString().slice(0, 10)],
    ];
    const body = html(
      "main",
      { class: "report" },
      html("h1", {}, visible("main h1")[0].innerText),
      ...visible("#answer, #notices, #notes, #finding, #formula, #law-formula").map(still),
      html("div", { class: "figures" }, ...(await figures())),
      ...visible("main .card:has(table), .card-noise, main .prose, .reading dl").map(still),
      ...section("Settings", settings()),
      ...section("Sources", [...(await sources()), ...made]),
      still(document.querySelector("footer")),
    );
    const page = html(
      "html",
      { lang: "en", "data-theme": "light" },
      html(
        "head",
        {},
        html("meta", { charset: "utf-8" }),
        html("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
        html("title", {}, document.title),
        html("style", {}, await styles()),
      ),
      html("body", { class: "saved" }, body),
    );
    const file = new Blob(["<!DOCTYPE html>\n", page.outerHTML], { type: "text/html" });
    download(`view ${neomort.address.path()}`, "html", file);
    announce("Saved. The file opens without a network.");
  };
})((window.neomort ??= {}));
