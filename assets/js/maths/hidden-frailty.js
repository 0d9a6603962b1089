// What hidden frailty inside the strata adds to both decompositions, as in neomort/decomposition;
// a test compares the two. A frailty is one of Hougaard's. NaN means that it does not fit the strata.
(function (neomort) {
  "use strict";

  const LARGEST_VARIANCE = 1e6;

  // Base64 doubles to one array of strata for each step or age.
  function rows(packed, count) {
    const text = atob(packed);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const values = new Float64Array(bytes.buffer);
    const width = values.length / count;
    return Array.from({ length: count }, (_, i) => values.subarray(i * width, (i + 1) * width));
  }

  // Where a function that is negative at `low`, and not at `high`, is 0. By the Illinois method.
  function rootBetween(f, low, high) {
    let [atLow, atHigh, moved] = [f(low), f(high), ""];
    for (let step = 0; step < 100 && atHigh > 1e-9 && high - low > 1e-9 * high; step++) {
      const guess = low + (high - low) * (atLow / (atLow - atHigh) || 0.5);
      const value = f(guess);
      if (Math.abs(value) <= 1e-9) return guess;
      if (value > 0) {
        if (moved === "high") atLow /= 2;
        [high, atHigh, moved] = [guess, value, "high"];
      } else {
        if (moved === "low") atHigh /= 2;
        [low, atLow, moved] = [guess, value, "low"];
      }
    }
    return high;
  }

  // `deepest` is the largest cumulative hazard of any stratum, at each step or age.
  class Decomposition {
    #tippingPoints = new Map();

    constructor({ total, between }) {
      Object.assign(this, { total, between });
    }

    // The parts at step or age `i`, in percent of the total.
    shares(i, frailty) {
      const total = this.total[i] || NaN;
      const between = (100 * this.between[i]) / total;
      const within = (100 * this.within(i, frailty)) / total;
      return { between, within, selection: between + within, direct: 100 - between - within };
    }

    // The least variance at which selection explains half, or NaN.
    tippingPoint(i, index) {
      const key = `${i} ${index}`;
      if (!this.#tippingPoints.has(key)) this.#tippingPoints.set(key, this.#search(i, index));
      return this.#tippingPoints.get(key);
    }

    #search(i, index) {
      const { hougaard } = neomort.frailties;
      const excess = (variance) => this.shares(i, hougaard(variance, index)).selection - 50;
      if (excess(0) >= 0) return 0;
      const last = Math.min(
        LARGEST_VARIANCE,
        hougaard(0, index).largestVariance(this.deepest[i]) * (1 - 1e-9),
      );
      for (let low = 0, power = -3; low < last; power += 0.25) {
        const high = Math.min(last, 10 ** power);
        // Capping keeps an overflowing share from upsetting the search.
        if (excess(high) >= 0) return rootBetween((v) => Math.min(50, excess(v)), low, high);
        low = high;
      }
      return NaN;
    }
  }

  neomort.Kitagawa = class Kitagawa extends Decomposition {
    constructor(steps) {
      super(steps);
      for (const name of ["weights", "rates", "cumulative"]) {
        this[name] = steps[name].map((side) => rows(side, steps.total.length));
      }
      this.deepest = this.cumulative[1].map((row) => Math.max(...row));
    }

    within(step, frailty) {
      const [p0, p1] = this.weights.map((side) => side[step]);
      const [m0, m1] = this.rates.map((side) => side[step]);
      const [H0, H1] = this.cumulative.map((side) => side[step]);
      // Most thin strata have no deaths in a step and add nothing, but the frailty must fit them.
      if (Number.isNaN(frailty.logMean(this.deepest[step]))) return NaN;
      let sum = 0;
      for (let k = 0; k < p0.length; k++) {
        if (m0[k] === 0 && m1[k] === 0) continue;
        const fall = frailty.logMean(H0[k]) - frailty.logMean(H1[k]);
        sum += p1[k] * m0[k] * Math.expm1(-fall);
        if (m1[k] > 0) sum -= p0[k] * m1[k] * Math.expm1(fall);
      }
      return sum / 2;
    }
  };

  neomort.VaupelZhang = class VaupelZhang extends Decomposition {
    constructor(mixture) {
      super(mixture);
      const count = mixture.total.length;
      this.survivors = rows(mixture.shares, count);
      this.hazards = rows(mixture.hazards, count);
      this.cumulative = rows(mixture.cumulative, count);
      [this.atBirth] = rows(mixture.atBirth, 1);
      this.deepest = this.cumulative.map((row) => Math.max(...row));
    }

    within(age, frailty) {
      const [shares, h, H] = [this.survivors[age], this.hazards[age], this.cumulative[age]];
      let sum = 0;
      for (let k = 0; k < h.length; k++) sum -= shares[k] * frailty.squaredCv(H[k]) * h[k] * h[k];
      return sum;
    }

    // The hazard of a baby with frailty 1: in stratum `k`, or averaged over the strata at birth.
    individual(age, frailty, k = null) {
      const [h, H] = [this.hazards[age], this.cumulative[age]];
      if (k !== null) return h[k] > 0 ? h[k] * Math.exp(-frailty.logMean(H[k])) : 0;
      const { atBirth } = this;
      let sum = 0;
      for (let j = 0; j < h.length; j++) {
        if (h[j] > 0) sum += atBirth[j] * h[j] * Math.exp(-frailty.logMean(H[j]));
      }
      return sum;
    }
  };
})((window.neomort ??= {}));
