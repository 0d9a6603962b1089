// Helpers for turning numbers into traces.
(function (neomort) {
  "use strict";

  const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
  const drawable = (value) => (Number.isFinite(value) ? value : null);

  // The log of a curve's highest value. A power law's spike at birth must not flatten the rest.
  function peakOf(values) {
    const highest = (part) => Math.max(-30, ...part.map(Math.log10).filter(Number.isFinite));
    return Math.min(highest(values), highest(values.slice(1)) + 2);
  }

  // The closed outline between two curves, over the ages where both exist.
  function band(x, lower, upper) {
    const kept = x.map((_, i) => i).filter((i) => Number.isFinite(lower[i] + upper[i]));
    const back = kept.toReversed();
    return {
      x: [...kept, ...back].map((i) => x[i]),
      y: [...kept.map((i) => upper[i]), ...back.map((i) => lower[i])],
    };
  }

  neomort.drawing = { clamp, drawable, peakOf, band };

  // The position of the last of the rising `ages` that is not past `age`.
  neomort.lastUpTo = (ages, age) =>
    Math.max(
      0,
      ages.findLastIndex((each) => each <= age + 1e-6),
    );
})((window.neomort ??= {}));
