// The lab's baselines, as in neomort/hazards; a test compares the two.
(function (neomort) {
  "use strict";

  const SMALLEST_C = 1e-12;
  const PANEL_WIDTH = 0.25; // in log(age + shift)
  const GAUSS = [
    [0.0694318442029737, 0.1739274225687269],
    [0.3300094782075719, 0.3260725774312731],
    [0.6699905217924281, 0.3260725774312731],
    [0.9305681557970263, 0.1739274225687269],
  ];

  const LAWS = {
    constant: ({ a }) => ({ hazard: () => a, logSlope: () => 0, integral: (x) => a * x }),
    gompertz: ({ a, b }) => ({
      hazard: (x) => a * Math.exp(b * x),
      logSlope: () => b,
      integral: (x) => a * x * neomort.exprel(b * x),
    }),
    weibull: ({ a, k }) => ({
      hazard: (x) => a * k * x ** (k - 1),
      logSlope: (x) => (k === 1 ? 0 : (k - 1) / x),
      integral: (x) => a * x ** k,
    }),
    "log-quadratic": ({ b0, b1, b2 }) => ({
      hazard: (x) => Math.exp(b0 + (b1 + b2 * Math.log1p(x)) * Math.log1p(x)),
      logSlope: (x) => (b1 + 2 * b2 * Math.log1p(x)) / (x + 1),
      shift: 1,
    }),
    "power-exponential": ({ a, p, c, b }, shift = Math.max(c, SMALLEST_C)) => ({
      hazard: (x) => a * Math.exp(-p * Math.log(x + shift) - b * x),
      logSlope: (x) => -p / (x + shift) - b,
      shift,
    }),
  };

  // Gauss-Legendre quadrature in log(age + shift), where a power law is smooth.
  function between({ hazard, shift }, from, to) {
    const span = Math.log1p((to - from) / (from + shift));
    const panels = Math.ceil(span / PANEL_WIDTH);
    let sum = 0;
    for (let panel = 0; panel < panels; panel++) {
      for (const [point, weight] of GAUSS) {
        const age = from + (from + shift) * Math.expm1(((panel + point) * span) / panels);
        sum += (weight * hazard(age) * (age + shift) * span) / panels;
      }
    }
    return sum;
  }

  // The hazard, its slope relative to itself, and its integral from birth, at rising `ages`.
  // Where only the integral's differences matter, starting at `since` keeps their digits.
  neomort.curve = function (law, ages, since = 0) {
    let total = 0;
    const integral = law.integral ?? ((x, i) => (total += between(law, ages[i - 1] ?? since, x)));
    return ages.map((x, i) => ({
      hazard: law.hazard(x),
      logSlope: law.logSlope(x),
      cumulative: integral(x, i),
    }));
  };

  neomort.baseline = (name, values, ages) => neomort.curve(LAWS[name](values), ages);
})((window.neomort ??= {}));
