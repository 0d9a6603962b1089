// The lab in the browser: its model, charts and words, and its buttons.
(function (neomort) {
  "use strict";

  function prepare(scene) {
    const fit = document.getElementById("fit");
    fit.disabled = !scene.observed;
    fit.title = scene.observed
      ? "Move the sliders to the maximum-likelihood values"
      : "Choose data first";
    const { classList } = document.querySelector("main");
    classList.toggle("has-pair", scene.pair.length > 0);
    classList.toggle("has-data", Boolean(scene.observed));
    return neomort.labModel(scene);
  }

  function show(state) {
    for (const [id, children] of Object.entries(neomort.labSentences(state)))
      neomort.dom.say(id, ...children);
  }

  function togglePlay({ currentTarget: button }) {
    if (neomort.bench.playing) return neomort.bench.pause();
    button.classList.add("playing");
    button.setAttribute("aria-pressed", true);
    neomort.bench.play("age", () => {
      button.classList.remove("playing");
      button.setAttribute("aria-pressed", false);
    });
  }

  (neomort.pages ??= {}).lab = {
    experiment() {
      document.getElementById("play").addEventListener("click", togglePlay);
      return {
        prepare,
        pictures: { ...neomort.labPictures, kitagawa: neomort.kitagawaPicture },
        show,
      };
    },

    pick(changes, bench) {
      if (changes.pair) changes.suggest = "on";
      if (!changes.invert) return;
      // The switch holds the population's hazard as it is now, frailty and all, so nothing jumps.
      const { scene, values } = bench;
      changes.invert = changes.invert.find((kind) => kind !== scene.invert) ?? null;
      const held = [scene.frailty, ...scene.frailtyParameters.map((name) => values[name])];
      changes.held = changes.invert === "on" && values.variance !== 0 ? held.join(",") : null;
    },
  };
})((window.neomort ??= {}));
