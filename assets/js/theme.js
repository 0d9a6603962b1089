// Light or dark: the system's choice, unless the visitor has made another.
(function (neomort) {
  "use strict";

  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const repaint = new CSSStyleSheet();
  document.adoptedStyleSheets.push(repaint);

  // Plotly and the overlay write colours into each mark, so the marks are found by their colour.
  function rulesForCharts() {
    const { style } = [...document.querySelector('#styles, link[href*="/all.css"]').sheet.cssRules].find(
      (rule) => rule.style?.getPropertyValue("--ink"),
    );
    return [...style].flatMap((name) => {
      const hex = style.getPropertyValue(name).match(/var\(--light, (#\w{6})/)?.[1];
      if (!hex) return [];
      const rgb = `rgb(${hex
        .match(/\w\w/g)
        .map((part) => parseInt(part, 16))
        .join(", ")})`;
      const rule = (selector, paint) => `${selector} { ${paint}: var(${name}) !important; }`;
      const marks = (paint) => `.chart :is([style*="${paint}: ${rgb}"], [${paint}="${hex}"])`;
      return [
        ...["fill", "stroke"].map((paint) => rule(marks(paint), paint)),
        rule(`i[style*="${rgb}"]`, "background"),
      ];
    });
  }

  // Storage is refused in some iframes and private windows.
  function stored(use) {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  }

  const usual = () => (system.matches ? "dark" : "light");
  const chosen = () => stored((storage) => storage.getItem("neomort-theme")) ?? usual();

  function apply(theme) {
    root.dataset.theme = theme;
    repaint.replaceSync(theme === "dark" ? rulesForCharts().join("\n") : "");
  }

  neomort.toggleTheme = () => {
    const theme = root.dataset.theme === "dark" ? "light" : "dark";
    stored((storage) =>
      theme === usual()
        ? storage.removeItem("neomort-theme")
        : storage.setItem("neomort-theme", theme),
    );
    apply(theme);
  };

  system.addEventListener("change", () => apply(chosen()));
  addEventListener("storage", () => apply(chosen()));
  apply(chosen());
})((window.neomort ??= {}));
