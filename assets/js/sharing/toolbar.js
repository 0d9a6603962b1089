// The same toolbar on every chart and table, and the site's own two buttons.
(function (neomort) {
  "use strict";

  const STEPS = { ArrowRight: 1, ArrowLeft: -1 };

  neomort.chartsIn = (page) =>
    [...page.querySelectorAll("main :is([data-chart], [data-table])")].map((frame) => ({
      name: frame.dataset.chart ?? frame.dataset.table,
      card: frame.closest(".card"),
    }));

  function toolbar(chart) {
    const { iconButton, copy } = neomort.actions;
    const buttons = [
      iconButton("link", "Copy link", () => copy(neomort.address.link(), "Link")),
      ...neomort.dialog.labels.map(([panel, label]) =>
        iconButton(panel, label, () => neomort.dialog.open(chart, panel)),
      ),
    ];
    const label = `Share: ${neomort.picture.titleOf(chart.card)}`;
    const bar = neomort.dom.html(
      "div",
      { class: "toolbar", role: "toolbar", "aria-label": label },
      ...buttons,
    );
    // It is one stop for the Tab key, and the arrow keys move inside it.
    const offer = (button) => buttons.forEach((each) => (each.tabIndex = each === button ? 0 : -1));
    offer(buttons[0]);
    bar.addEventListener("focusin", ({ target }) => offer(target));
    bar.addEventListener("keydown", (event) => {
      if (!STEPS[event.key]) return;
      event.preventDefault();
      buttons.at((buttons.indexOf(event.target) + STEPS[event.key]) % buttons.length).focus();
    });
    return bar;
  }

  neomort.themeButton = () =>
    neomort.actions.iconButton("theme", "Switch between light and dark", neomort.toggleTheme);

  neomort.addToolbars = function () {
    const { iconButton } = neomort.actions;
    for (const chart of neomort.chartsIn(document)) chart.card.append(toolbar(chart));
    const tools = [neomort.themeButton()];
    if (document.querySelector("main[id]"))
      tools.unshift(iconButton("save", "Save this view", neomort.saveView));
    document.getElementById("site-tools").append(...tools);
  };
})((window.neomort ??= {}));
