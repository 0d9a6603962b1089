// Small helpers for building elements and writing numbers. Text always goes in as text.
(function (neomort) {
  "use strict";

  function fill(node, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.append(...children);
    return node;
  }

  // Gives `node` the content of `next`, and keeps the elements that differ only in their words.
  function reword(node, next) {
    const [olds, news] = [[...node.childNodes], [...next.childNodes]];
    const alike = (old, i) =>
      old.nodeName === news[i].nodeName &&
      (old instanceof Text || old.cloneNode().isEqualNode(news[i].cloneNode()));
    if (olds.length !== news.length || !olds.every(alike)) return node.replaceChildren(...news);
    olds.forEach((old, i) => {
      if (!(old instanceof Text)) reword(old, news[i]);
      else if (old.data !== news[i].data) old.data = news[i].data;
    });
  }

  const minus = (text) => text.replace("-", "−");

  // Making a formatter takes far longer than using one.
  const TENTHS = new Intl.NumberFormat("en-US", {
    minimumFractionDigits: 1,
    maximumFractionDigits: 1,
  });
  const formatters = [];
  const formatter = (digits) =>
    (formatters[digits] ??= new Intl.NumberFormat("en-US", { maximumSignificantDigits: digits }));

  neomort.dom = {
    html: (tag, attributes = {}, ...children) =>
      fill(document.createElement(tag), attributes, children),

    svg: (tag, attributes = {}, ...children) =>
      fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children),

    // Unchanged words are left alone, which spares a layout and a screen reader's repetition.
    say(id, ...children) {
      reword(document.getElementById(id), neomort.dom.html("p", {}, ...children));
    },
  };

  // Returns a Map from each key to its items. The built-in function dates from late 2023.
  neomort.groupBy = (items, keyOf) => {
    const groups = new Map();
    for (const item of items) {
      const key = keyOf(item);
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key).push(item);
    }
    return groups;
  };

  neomort.format = {
    percent(value, digits = 0) {
      if (!Number.isFinite(value)) return "–";
      // Such a share is of a change so slight that its digits mean nothing.
      if (Math.abs(value) >= 1e4) return "off scale";
      return `${(Number(value.toFixed(digits)) + 0).toFixed(digits)}%`;
    },

    number(value, digits = 3) {
      if (!Number.isFinite(value)) return "–";
      const size = Math.abs(value);
      if (size !== 0 && (size < 1e-4 || size >= 1e7)) return minus(value.toExponential(digits - 1));
      return minus(formatter(digits).format(value));
    },

    // Whole percents, but never a rounded 0 or 100 for something in between.
    rounded(value) {
      const size = Math.abs(value);
      if (size > 0 && size < 0.05) return "less than 0.1%";
      if (size > 99.95 && size < 100) return "more than 99.9%";
      const close = (size > 0 && size < 1) || (size > 99 && size < 100);
      return neomort.format.percent(value, close ? 1 : 0);
    },

    // The size of a rise or fall, from the later value over the earlier.
    movement(times) {
      if (times <= 3) return neomort.format.rounded(100 * Math.abs(times - 1));
      return times < 1e6 ? `${neomort.format.number(times, 2)}-fold` : "over a millionfold";
    },

    // A relative change, with its sign.
    change: (part) =>
      Number.isFinite(part)
        ? `${part > 0 ? "+" : ""}${neomort.format.number(100 * part + 0, 2)}%`
        : "–",

    age(days, digits = 3) {
      if (Math.abs(days - 1 / 24) < 1e-6) return "1 hour";
      const text = neomort.format.number(days, Math.max(digits, Math.ceil(Math.log10(days + 1))));
      return days === 0 ? neomort.nouns.start : `${text} day${text === "1" ? "" : "s"}`;
    },

    deviance: (value) => (value < 1e9 ? TENTHS.format(value) : neomort.format.number(value)),

    count: (value) => Math.round(value).toLocaleString("en-US"),
  };
})((window.neomort ??= {}));
