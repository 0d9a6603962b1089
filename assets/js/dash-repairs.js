// Dash 4's dropdowns and checklists, as a screen reader needs them. Dash gives a dropdown its value
// for a name and an unseen input for a tab stop, and calls a checklist's boxes options of a list.
(function (neomort) {
  "use strict";

  function repair(control) {
    const button = control.querySelector("button.dash-dropdown");
    if (button?.tabIndex < 0) {
      const label = control.querySelector("label");
      label.id = `${button.id}-label`;
      button.setAttribute("aria-labelledby", `${label.id} ${button.id}-value`);
      button.tabIndex = 0;
    }
    if (!control.matches(".switch")) return;
    for (const part of [control, ...control.querySelectorAll("label")]) {
      part.removeAttribute("role");
      part.removeAttribute("aria-selected");
    }
  }

  neomort.repairControls = function () {
    const changes = { childList: true, subtree: true, attributeFilter: ["aria-selected"] };
    for (const control of document.querySelectorAll(".picker, .switch")) {
      new MutationObserver(() => repair(control)).observe(control, changes);
      repair(control);
    }
  };
})((window.neomort ??= {}));
