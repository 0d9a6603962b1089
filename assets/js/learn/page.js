// A lesson in the browser: the prediction uncovers the experiment, which fills in the finding.
(function (neomort) {
  "use strict";

  // The prediction is kept with this visit in the history, so that Back finds it but no link does.
  function commit(number) {
    const main = document.querySelector("main");
    const chosen = main.querySelectorAll(".guess")[number];
    if (!chosen || main.classList.contains("answered")) return;
    history.replaceState({ ...history.state, prediction: number }, "");
    main.classList.add("answered");
    chosen.classList.add("chosen");
    for (const guess of main.querySelectorAll(".guess")) guess.setAttribute("aria-disabled", true);
    const right = main.querySelector('[data-right="true"]');
    neomort.dom.say(
      "verdict",
      right === chosen
        ? "You were right. See why:"
        : `The answer is “${right.textContent}”. See why:`,
    );
  }

  (neomort.pages ??= {}).lesson = {
    experiment(scene) {
      for (const [number, guess] of document.querySelectorAll(".guess").entries())
        guess.addEventListener("click", () => commit(number));
      commit(history.state?.prediction);
      const { prepare, pictures, facts, inLab } = neomort.lessonExperiments()[scene.experiment];

      function show(state, { sliders }) {
        const found = facts(state);
        for (const place of document.querySelectorAll("[data-fact]"))
          place.textContent = found[place.dataset.fact];
        neomort.address.setKeys(document.getElementById("open-in-lab"), inLab(state));
        if (state.tipping) sliders.variance.mark({ "tipping point": state.tipping[0] });
      }
      return { prepare, pictures, show };
    },
  };
})((window.neomort ??= {}));
