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

  // The pickers and sliders may be out of sight, so the frame says what they hold.
  const COHORT_KEYS = ["data", "by", "where", "ages"];
  const MODEL_KEYS = ["baseline", "frailty", "unit"];
  neomort.stateSettings = ({ scene, sliders }) => {
    const { html, say } = neomort.dom;
    const inWords = [...(scene.cohort ? COHORT_KEYS : []), ...(scene.model ? MODEL_KEYS : [])];
    const chosen = Object.entries(scene.link)
      .filter(([key]) => !(key in sliders || inWords.includes(key)))
      .map(([key, value]) => `${key} ${value}`);
    const values = Object.entries(sliders)
      .filter(([, slider]) => (name === "crossover" || !slider.element.closest(".card-pair")))
      .map(([, slider]) => slider.inWords());
    const parts = [scene.cohort, scene.model, ...chosen, ...values].filter(Boolean);
    if (!document.getElementById("settings"))
      document.querySelector("main").after(html("p", { id: "settings", class: "caption" }));
    say("settings", parts.join("; "));
  };

  const card = `.card-${name}`;
  const kept = [card, `[data-key-of~="${name}"]`, "#notices", ".has-problem #answer"];
  if (controls)
    kept.push(".pickers", name === "crossover" ? ".card-pair, .stage #sliders" : ".card-sliders");
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`
    main[data-leads] :not(:is(${kept}), :is(${kept}) *, [data-leads]) { display: none !important; }
    main[data-leads] [data-leads] { display: contents !important; }
    main[data-leads] ${card} { display: flex !important; flex: 1 0 260px; height: auto !important; order: 0; }`);
  document.adoptedStyleSheets.push(sheet);

  // Marks the elements that lead to what is kept. If there is no such card, the whole page shows.
  function markAncestors() {
    if (!document.querySelector(`main ${card}`)) return;
    for (const node of document.querySelectorAll(`main :is(${kept}, #answer)`)) {
      for (let above = node.parentElement; above.closest("main"); above = above.parentElement) {
        if (!above.closest(kept.join())) above.toggleAttribute("data-leads", true);
      }
    }
  }
  markAncestors();
  new MutationObserver(markAncestors).observe(document.body, { childList: true, subtree: true });
})((window.neomort ??= {}));
