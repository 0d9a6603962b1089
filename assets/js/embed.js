// With `embed=NAME` in the link, a page shows only that card and its controls, for an iframe.
(function (neomort) {
  "use strict";

  // An exported page has its keys written into it.
  const asked = new URLSearchParams(document.documentElement.dataset.query || location.search);
  const name = asked.get("embed");
  // These keys belong to the frame, not to the view, and stay in the address as it changes.
  neomort.embedding = {};
  if (!/^[a-z-]+$/.test(name ?? "")) return;

  const controls = asked.get("controls") !== "off";
  neomort.embedding = { embed: name, ...(controls ? {} : { controls: "off" }) };
  document.documentElement.classList.add("embed");

  const card = `.card-${name}`;
  const kept = [card, `[data-key-of~="${name}"]`, "#notices", ".has-problem #answer"];
  if (controls)
    kept.push(".pickers", name === "crossover" ? ".card-pair, .stage #sliders" : ".card-sliders");
  const sheet = new CSSStyleSheet();
  // If there is no such card, the whole page shows.
  sheet.replaceSync(`
    main:has(${card}) {
      & :not(:is(${kept}), :is(${kept}) *, :has(:is(${kept}))) { display: none !important; }
      & :has(:is(${kept})) { display: contents !important; }
      & ${card} { display: flex !important; flex: 1 0 260px; height: auto !important; order: 0; }
    }`);
  document.adoptedStyleSheets.push(sheet);
})((window.neomort ??= {}));
