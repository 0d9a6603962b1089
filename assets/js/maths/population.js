// Frailty models, as in neomort/populations.py; a test compares the two.
//
// A curve is a list of { hazard, logSlope, cumulative }, one for each age. `mix` and `unmix` return
// the population's curve, with the individual's hazard (`own`), the survivors' frailty, and
// selection's part of the relative slope.
(function (neomort) {
  "use strict";

  function mix(baseline, frailty) {
    return baseline.map((point) => {
      const survivors = frailty.mix(point.cumulative);
      const hazard = point.hazard * Math.exp(survivors.logMean);
      const selection = -survivors.squaredCv * hazard;
      const logSlope = point.logSlope + selection;
      return { ...survivors, own: point.hazard, hazard, selection, logSlope };
    });
  }

  function unmix(population, frailty) {
    return population.map(({ hazard, logSlope, cumulative }) => {
      const survivors = frailty.unmix(cumulative);
      const own = hazard * Math.exp(-survivors.logMean);
      return { ...survivors, own, hazard, selection: -survivors.squaredCv * hazard, logSlope };
    });
  }

  function kitagawa(early, late) {
    const total = late.hazard - early.hazard;
    const fall = Math.exp(late.logMean) - Math.exp(early.logMean);
    // A difference within rounding is no change, and has no share.
    const changed = Math.abs(total) > 1e-13 * early.hazard && Number.isFinite(total);
    const selection = changed ? (100 * ((early.own + late.own) / 2) * fall) / total : NaN;
    return { total, between: 0, within: selection, selection, direct: 100 - selection };
  }

  // `curveAt` gives the population's curve at rising ages. A mesh means interval timing.
  function deviance({ deaths, exposure, starts, breaks, mesh }, curveAt) {
    let rates;
    if (mesh) {
      const edges = curveAt(breaks).map((point) => point.cumulative);
      const lived = starts.map(() => 0);
      curveAt(mesh.nodes).forEach(({ cumulative }, node) => {
        const j = mesh.intervals[node];
        lived[j] += mesh.weights[node] * Math.exp(edges[j] - cumulative);
      });
      rates = lived.map((time, j) => -Math.expm1(edges[j] - edges[j + 1]) / time);
    } else {
      rates = curveAt(starts).map((point) => point.hazard);
    }
    return deaths.reduce((sum, dead, j) => {
      const expected = rates[j] * exposure[j];
      return sum + 2 * ((dead && dead * Math.log(dead / expected)) - dead + expected);
    }, 0);
  }

  // The position from which two series' order is reversed for good, or -1.
  function crossover(first, second) {
    const order = first.map((value, i) => Math.sign(value - second[i]) || 0);
    const apart = order.filter(Boolean);
    if (!apart.length || apart[0] === apart.at(-1)) return -1;
    const last = order.lastIndexOf(apart[0]);
    return order.findIndex((sign, i) => i > last && sign);
  }

  neomort.population = { mix, unmix, kitagawa, deviance, crossover };
})((window.neomort ??= {}));
