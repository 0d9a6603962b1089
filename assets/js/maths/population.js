// Frailty models, as in neomort/populations.py; a test compares the two.
//
// A curve is a list of { hazard, logSlope, cumulative }, one for each age. `mix` and `unmix` return
// the population's curve, with the individual's hazard (`own`), the survivors' frailty, and
// selection's part of the relative slope.
(function (neomort) {
  "use strict";

  const STEEP = 2; // the hazard added up over a part of an age group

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

  // Each age group's rate, or its added-up hazard, from its parts: see neomort/fitting/rates.py.
  function overGroups({ breaks, mesh, binomial }, curveAt) {
    const edges = curveAt(mesh.breaks).map((point) => point.cumulative);
    const lived = mesh.groups.map(() => 0);
    const dying = mesh.groups.map(() => 0);
    if (!binomial) {
      curveAt(mesh.nodes).forEach(({ cumulative, hazard }, node) => {
        const i = mesh.intervals[node];
        const time = mesh.weights[node] * Math.exp(edges[i] - cumulative);
        lived[i] += time;
        dying[i] += time * hazard;
      });
    }
    const sums = mesh.estimated.map(() => ({ died: 0, watched: 0, alive: 1 }));
    mesh.groups.forEach((j, i) => {
      const [sum, width] = [sums[j], mesh.breaks[i + 1] - mesh.breaks[i]];
      const added = edges[i + 1] - edges[i];
      if (binomial) {
        sum.died += (mesh.shares[i] * added * (breaks[j + 1] - breaks[j])) / width;
        return;
      }
      if (sum.alive < 1e-30) return;
      // Where nearly all die the nodes miss time lived, but deaths alike, so that the ratio holds.
      const steep = added > STEEP && mesh.breaks[i] > 0;
      const rate = (steep ? dying[i] : -Math.expm1(-added)) / lived[i];
      const thinning = mesh.estimated[j] ? rate * width : 0;
      const weight = mesh.shares[i] * sum.alive * neomort.exprel(-thinning);
      sum.died += weight * rate;
      sum.watched += weight;
      sum.alive *= Math.exp(-thinning);
    });
    return sums.map(({ died, watched }) => (binomial ? died : died / watched));
  }

  // `curveAt` gives the population's curve at rising ages. A mesh means interval timing. Where
  // deaths are binomial, `exposure` holds the numbers at risk.
  function deviance(observed, curveAt) {
    const { deaths, exposure, starts, mesh, binomial } = observed;
    const rates = mesh ? overGroups(observed, curveAt) : curveAt(starts).map((p) => p.hazard);
    const term = (seen, expected) => (seen > 0 ? seen * Math.log(seen / expected) : 0);
    return deaths.reduce((sum, dead, j) => {
      if (!exposure[j]) return sum;
      const expected = exposure[j] * (binomial ? -Math.expm1(-rates[j]) : rates[j]);
      const rest = binomial
        ? term(exposure[j] - dead, exposure[j] * Math.exp(-rates[j]))
        : expected - dead;
      return sum + 2 * (term(dead, expected) + rest);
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
