// Frailty distributions, as in neomort/hazards/frailty.py; a test compares the two.
// `mix` starts from an individual's cumulative hazard and `unmix` from the group's. Both describe
// the survivors. NaN means that no such frailty fits.
(function (neomort) {
  "use strict";

  const log1pOver = (t) => (t === 0 ? 1 : Math.log1p(t) / t);
  const exprel = (t) => (t === 0 ? 1 : Math.expm1(t) / t);

  function logGamma(x) {
    if (x < 12) return logGamma(x + 1) - Math.log(x);
    const series = (1 / 12 - (1 / 360 - 1 / (1260 * x * x)) / (x * x)) / x;
    return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series;
  }

  class Hougaard {
    constructor(variance, index) {
      Object.assign(this, { variance, index });
    }

    mix(individual) {
      const { variance, index } = this;
      const t = (individual * variance) / (1 - index);
      const u = Math.log1p(t);
      const cumulative = individual * log1pOver(t) * exprel(index * u);
      const squaredCv = variance * Math.exp(-index * u);
      return { individual, cumulative, logMean: (index - 1) * u, squaredCv };
    }

    unmix(cumulative) {
      const logMean = this.logMean(cumulative);
      const stretch = log1pOver(this.#scaled(cumulative)) * exprel(logMean / (this.index - 1));
      const squaredCv = this.squaredCv(cumulative);
      return { individual: cumulative * stretch, cumulative, logMean, squaredCv };
    }

    // The two parts of `unmix` that Explore needs for thousands of cells on every frame.
    logMean(cumulative) {
      if (this.index === 0) return -this.variance * cumulative;
      return -this.variance * cumulative * log1pOver(this.#scaled(cumulative));
    }

    squaredCv(cumulative) {
      if (this.index === 0) return this.variance;
      return this.variance / (1 + this.#scaled(cumulative));
    }

    largestVariance(cumulative) {
      return this.index < 0 ? (1 - this.index) / (-this.index * cumulative) : Infinity;
    }

    // The survivors' frailty as { atoms: [[z, share]] }, as the { density } of log z, or null.
    distribution({ logMean, squaredCv }) {
      if (squaredCv < 1e-6) return { atoms: [[Math.exp(logMean), 1]] };
      const k = 1 / squaredCv;
      const logDensity = {
        0: (w) => k * Math.log(k) - logGamma(k) + k * (Math.log(w) - w),
        0.5: (w) => Math.log(k / (2 * Math.PI * w)) / 2 - (k * (w - 1) ** 2) / (2 * w),
      }[this.index];
      return logDensity ? { density: (z) => Math.exp(logDensity(z * Math.exp(-logMean))) } : null;
    }

    #scaled(cumulative) {
      const t = ((this.index * this.variance) / (1 - this.index)) * cumulative;
      return t > -1 ? t : NaN;
    }
  }

  class TwoGroups {
    constructor(share, ratio) {
      this.share = share;
      this.sturdy = 1 / (1 + share * (ratio - 1));
      this.gap = this.sturdy * (ratio - 1);
    }

    #frail(individual) {
      return 1 / (1 + Math.exp(this.gap * individual - Math.log(this.share / (1 - this.share))));
    }

    mix(individual) {
      const { share, sturdy, gap } = this;
      const frail = this.#frail(individual);
      const mean = sturdy + frail * gap;
      const extra = Math.log1p(share * Math.expm1(-gap * individual));
      const cumulative = share === 1 ? individual : sturdy * individual - extra;
      const squaredCv = frail * (1 - frail) * (gap / mean) ** 2;
      return { individual, cumulative, logMean: Math.log(mean), squaredCv };
    }

    unmix(cumulative) {
      let individual = cumulative;
      for (let i = 0, step = Infinity; i < 100 && Math.abs(step) > 1e-13 * individual; i++) {
        const found = this.mix(individual);
        step = (cumulative - found.cumulative) * Math.exp(-found.logMean);
        individual += step;
      }
      return { ...this.mix(individual), cumulative };
    }

    distribution({ individual }) {
      const frail = this.#frail(individual);
      return {
        atoms: [
          [this.sturdy, 1 - frail],
          [this.sturdy + this.gap, frail],
        ],
      };
    }
  }

  // Each takes its parameters in the order that Python declares them.
  neomort.frailties = {
    gamma: (variance) => new Hougaard(variance, 0),
    "inverse-gaussian": (variance) => new Hougaard(variance, 0.5),
    hougaard: (variance, index) => new Hougaard(variance, index),
    "two-groups": (share, ratio) => new TwoGroups(share, ratio),
  };
  Object.assign(neomort, { exprel, logGamma });
})((window.neomort ??= {}));
