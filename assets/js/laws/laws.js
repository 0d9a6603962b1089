// The laws page in the browser: the law in focus, moved by its sliders.
(function (neomort) {
  "use strict";

  // What the laws page and the gestational page share about a law that the server has fitted.
  neomort.liveLaw = {
    hazards(scene, values) {
      const { hazard } = neomort.tracedLaw(scene.law, values);
      const { clamp, drawable } = neomort.drawing;
      return scene.grid.map((age) => drawable(clamp(hazard(age) * scene.daysPerUnit, 1e-30, 1e30)));
    },

    devianceInWords(scene, values) {
      if (scene.observed.counts === "graduated")
        return ["Dots are graduated rates, so there is no deviance to show."];
      const [now, best] = [values, scene.fitted].map((each) => {
        const law = neomort.tracedLaw(scene.law, each);
        const curveAt = (ages) =>
          scene.observed.mesh
            ? neomort.curve(law, ages, scene.observed.breaks[0])
            : ages.map((x) => ({ hazard: law.hazard(x) }));
        return neomort.population.deviance(scene.observed, curveAt);
      });
      if (!Number.isFinite(now)) return ["These values give the data no chance at all."];
      const shown = neomort.dom.html("strong", { id: "deviance" }, neomort.format.deviance(now));
      return ["Deviance ", shown, `, against ${neomort.format.deviance(best)} for the fit.`];
    },

    wireReset() {
      document.getElementById("reset").addEventListener("click", () => {
        const names = Object.keys(neomort.bench.scene.sliders);
        neomort.address.go(Object.fromEntries(names.map((name) => [name, null])));
      });
    },
  };

  function feel({ scene, values }) {
    const [x, { hazards }] = [scene.positions, neomort.liveLaw];
    const series = {
      rates: scene.rates,
      fitted: { x, y: hazards(scene, scene.fitted) },
      moved: { x, y: hazards(scene, values) },
    };
    return { ranges: {}, series };
  }

  (neomort.pages ??= {}).laws = {
    experiment() {
      neomort.liveLaw.wireReset();
      return {
        prepare: (scene) => (values) => ({ scene, values }),
        pictures: { feel },
        show({ scene, values }) {
          neomort.dom.say("answer", scene.answer);
          neomort.dom.say("feel-caption", ...neomort.liveLaw.devianceInWords(scene, values));
        },
      };
    },
  };
})((window.neomort ??= {}));
