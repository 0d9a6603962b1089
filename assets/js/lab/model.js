// The lab's state: every curve and number that follows from the sliders.
(function (neomort) {
  "use strict";

  // The parameters may be per year.
  function lawInDays({ baseline, daysPerUnit: per }, values, days) {
    const ages = days.map((age) => age / per);
    return neomort.baseline(baseline, values, ages).map(({ hazard, logSlope, cumulative }) => ({
      hazard: hazard / per,
      logSlope: logSlope / per,
      cumulative,
    }));
  }

  // The population's curve at rising ages, under the lab's switches.
  function model(scene, values) {
    const { mix, unmix } = neomort.population;
    const frailty = neomort.frailties[scene.frailty](
      ...scene.frailtyParameters.map((name) => values[name]),
    );
    const law = (ages) => lawInDays(scene, values, ages);
    const held = (ages) =>
      scene.held ? mix(law(ages), neomort.frailties[scene.held[0]](...scene.held[1])) : law(ages);
    const curveAt =
      scene.invert === "off"
        ? (ages) => mix(law(ages), frailty)
        : (ages) => unmix(held(ages), frailty);
    return { frailty, law, curveAt };
  }

  // A table has rates but no slope.
  const tableCurve = ({ rates, cumulative }) =>
    rates.map((hazard, i) => ({ hazard, logSlope: NaN, cumulative: cumulative[i] }));

  function crossover(scene, values, law) {
    const { mix, unmix } = neomort.population;
    const frailties = [values.spread_a, values.spread_b].map(neomort.frailties.gamma);
    const scale = neomort.labScale(scene.pairScale);
    const ages = scene.pair[0]?.ages ?? scene.grid;
    const scaled = (times) =>
      law(ages).map((point) => ({
        ...point,
        hazard: times * point.hazard,
        cumulative: times * point.cumulative,
      }));
    const sides = scene.pair.length
      ? scene.pair.map((table, i) => unmix(tableCurve(table), frailties[i]))
      : [1, values.gap].map((times, i) => mix(scaled(times), frailties[i]));

    // A table crosses at an interval's start, and a model between two ages of the grid.
    function crossing(key) {
      const [first, second] = sides.map((side) => side.map((point) => point[key]));
      const i = neomort.population.crossover(first, second);
      if (i < 0) return null;
      const [before, after] = [i - 1, i].map((j) => Math.log(first[j] / second[j]));
      const part = before / (before - after) || 0;
      const between = (from, to) => from + part * (to - from);
      const place = between(scale.place(ages[i - 1]), scale.place(ages[i]));
      const hazard = Math.exp(between(Math.log(first[i - 1]), Math.log(first[i])));
      return { age: scene.pair[0]?.starts[i] ?? scale.ageAt(place), place, hazard };
    }
    return { scale, ages, sides, population: crossing("hazard"), individual: crossing("own") };
  }

  neomort.labModel = (scene) => (values) => {
    const { frailty, law, curveAt } = model(scene, values);
    const scale = neomort.labScale(scene.scale);
    const onTable = scene.invert === "table";
    const ages = onTable
      ? scene.observed.starts
      : [...new Set([...scene.grid, values.age])].sort((a, b) => a - b);
    const curve = onTable
      ? neomort.population.unmix(tableCurve(scene.observed), frailty)
      : curveAt(ages);
    const focus = neomort.lastUpTo(ages, values.age);
    const ends = scene.at.map((age) => curve[neomort.lastUpTo(ages, age)]);
    return {
      scene,
      scale,
      values,
      frailty,
      ages,
      x: (onTable ? scene.observed.ages : ages).map(scale.place),
      curve,
      focus,
      here: curve[focus],
      ends,
      step: neomort.lastUpTo(scene.at.slice(0, -1), values.age),
      steps: ends.slice(1).map((late, i) => neomort.population.kitagawa(ends[i], late)),
      slopeShare: (100 * curve[focus].selection) / (curve[focus].logSlope || NaN),
      deviance:
        scene.observed && !onTable ? neomort.population.deviance(scene.observed, curveAt) : null,
      crossover: crossover(scene, values, law),
    };
  };
})((window.neomort ??= {}));
