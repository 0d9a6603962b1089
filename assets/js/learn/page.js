// A lesson in the browser: the prediction uncovers the experiment, which fills in the finding.
(function (neomort) {
  "use strict";

  function commit({ currentTarget: chosen }) {
    const main = document.querySelector("main");
    if (main.classList.contains("answered")) return;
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
      for (const guess of document.querySelectorAll(".guess"))
        guess.addEventListener("click", commit);
      const { prepare, pictures, facts, inLab } = neomort.lessonExperiments()[scene.experiment];

      function show(state, { sliders }) {
        const found = facts(state);
        for (const place of document.querySelectorAll("[data-fact]"))
          place.textContent = found[place.dataset.fact];
        document.getElementById("open-in-lab").href = neomort.address.url(
          `/frailty?${inLab(state)}${scene.labPlace ?? ""}`,
        );
        if (state.tipping) sliders.variance.mark({ "tipping point": state.tipping[0] });
      }
      return { prepare, pictures, show };
    },
  };
})((window.neomort ??= {}));
