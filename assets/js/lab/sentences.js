// The lab's state in words.
(function (neomort) {
  "use strict";

  const strong = (text, kind = "") => neomort.dom.html("strong", { class: kind }, text);

  neomort.frailtyInWords = function ({ logMean, squaredCv }) {
    const { number } = neomort.format;
    const mean = Math.exp(logMean);
    return `Mean ${number(mean, 2)}, variance ${number(squaredCv * mean ** 2, 2)}, CV ${number(Math.sqrt(squaredCv), 2)}`;
  };

  neomort.slopeInWords = function ({ logSlope, selection }, scale) {
    const change = (perDay) => neomort.format.change(scale.rate(perDay));
    return `${change(logSlope)} a ${scale.unit}: direct ${change(logSlope - selection)}, selection ${change(selection)}`;
  };

  neomort.crossingInWords = function ({ scene, crossover: { scale, population, individual } }) {
    const age = (crossing) => scale.age(crossing.age, 2);
    const groups = population
      ? `The populations' hazards cross at ${age(population)}.`
      : "The populations' hazards do not cross at these ages.";
    if (!scene.pair.length) return groups;
    return `${groups} With this frailty, individuals' ${individual ? `cross at ${age(individual)}` : "do not cross"}.`;
  };

  function movement(early, late) {
    const times = late / early;
    if (Math.abs(times - 1) < 1e-9) return ["does not change"];
    return [times < 1 ? "falls " : "rises ", strong(neomort.format.movement(times))];
  }

  function answer({ scene, scale, ends, step, steps }) {
    const [early, late] = ends.slice(step, step + 2);
    const span = `From ${scene.intervals[step]} to ${scene.intervals[step + 1]}`;
    if (!Number.isFinite(late.hazard / early.hazard + late.own / early.own)) {
      return [`${span} the hazards cannot be compared; the note above the charts says why.`];
    }
    const { selection, total } = steps[step];
    const opening = [
      `${span} the population's hazard `,
      ...movement(early.hazard, late.hazard),
      ` and ${scale.one}'s own `,
      ...movement(early.own, late.own),
    ];
    if (total > 0 && selection < 0) return [...opening, ". The frail die first, which slows the rise."];
    if (total < 0 && selection >= 100.001)
      return [...opening, ". The frail die first, which turns a rise into a fall."];
    if (!(selection > 0 && total < 0)) return [...opening, "."];
    const part = strong(
      selection > 99.999 ? "all" : neomort.format.rounded(selection),
      "selection",
    );
    return [...opening, ". The frail die first, which explains ", part, " of the fall."];
  }

  // Why a number or a curve is missing, if one is.
  function caveat(state) {
    const { scene, values, curve, ends, ages, frailty, deviance, steps, step, slopeShare } = state;
    const { number } = neomort.format;
    const { age, many } = state.scale;
    if (scene.invert !== "table" && values.a === 0)
      return "With a = 0 nobody dies, so there is nothing to select.";
    const unfit = curve.findIndex(
      (point) => point.cumulative < Infinity && Number.isNaN(point.logMean),
    );
    if (unfit >= 0 && scene.invert !== "off" && frailty.index < 0) {
      const limit = number(frailty.largestVariance(curve.at(-1).cumulative));
      return `No inversion from ${age(ages[unfit])} on: this frailty spares more ${many} than survive. Keep the variance below ${limit}, or raise the index.`;
    }
    if (scene.invert === "table")
      return "A table has rates but no slope, so Vaupel-Zhang needs a law. Kitagawa's steps use the rates.";
    const extreme = (point) =>
      !Number.isFinite(Math.log(point.hazard) + Math.log(point.own) + point.logSlope);
    const first = curve.findIndex((point, i) => ages[i] > 0 && extreme(point));
    if (first >= 0)
      return `From ${age(ages[first])} on, a hazard is too large or too small to compute. Try milder values.`;
    if (extreme(ends[0])) {
      const [size, lacks] =
        values.k < 1 ? ["infinite", "slope, and no change to split,"] : ["zero", "relative slope"];
      return `This Weibull hazard is ${size} at birth, so it has no ${lacks} there. Move the age in focus past day 1.`;
    }
    if (deviance !== null && !Number.isFinite(deviance))
      return "These values give the data no chance at all, so the deviance is infinite.";
    if (!Number.isFinite(steps[step].selection + slopeShare))
      return "The population's hazard is flat here, so there is no change to take a share of.";
    return "";
  }

  function fitCaption({ scene, scale, deviance }) {
    const hint = neomort.dom.html("span", { class: "needs-server" }, " Choose a cohort to fit by hand.");
    if (!scene.observed) return [`Deaths per person-${scale.unit}, on a log scale.`, hint];
    const dots = `Dots are ${scene.observed.counts} rates per ${scale.unit}${scene.observed.rates.includes(0) ? ", on the axis if 0" : ""}`;
    if (deviance === null) return [`${dots}, and the population follows them.`];
    const shown = neomort.dom.html("strong", { id: "deviance" }, neomort.format.deviance(deviance));
    return [
      `${dots}. Deviance `,
      shown,
      ` over ${scene.observed.rates.length} intervals; lower is better.`,
    ];
  }

  function whoIsLeft({ scene, frailty, here, ages, focus }, age) {
    if (!frailty.distribution(here)) return "No closed form: bars mark the means";
    return ages[focus]
      ? `At ${scene.scale.start} (grey) and at ${age} (red)`
      : `At ${scene.scale.start}. Play the ages to see who goes`;
  }

  // What selection does where its share of the slope lies beyond 0 to 100%.
  function beyond(share) {
    if (share >= 100.05) return ", which outweighs the rise";
    return share <= -0.05 ? ", which slows the rise" : "";
  }

  neomort.labSentences = function (state) {
    const { scene, here, step, steps } = state;
    const { percent } = neomort.format;
    const age = state.scale.age(state.ages[state.focus]);
    const alive = (cumulative) => percent(100 * Math.exp(-cumulative), 2);
    const span = `from ${scene.intervals[step]} to ${scene.intervals[step + 1]}`;
    return {
      answer: answer(state),
      caveat: [caveat(state)],
      "hazards-caption": fitCaption(state),
      "survival-caption": [
        `At ${age}: ${alive(here.cumulative)}, and ${alive(here.individual)} at z = 1`,
      ],
      "density-caption": [whoIsLeft(state, age)],
      "moments-caption": [neomort.frailtyInWords(here)],
      "kitagawa-share": [percent(steps[step].selection, 1)],
      "kitagawa-caption": [
        neomort.shares.caption("Share of the change", span, steps[step].selection, steps[step].total),
      ],
      "vaupel-zhang-share": [percent(state.slopeShare, 1)],
      "vaupel-zhang-caption": [
        Number.isFinite(here.logSlope) ? neomort.slopeInWords(here, state.scale) : `There is no slope at ${age}`,
        beyond(state.slopeShare),
      ],
      "crossover-caption": [neomort.crossingInWords(state)],
    };
  };
})((window.neomort ??= {}));
