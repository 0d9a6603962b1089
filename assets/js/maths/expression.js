// Evaluates a formula that neomort/hazards/expression.py has traced. A test runs every law through it.
(function (neomort) {
  "use strict";

  const timesLog = (log) => (factor, value) => (factor === 0 ? 0 : factor * log(value));
  const FUNCTIONS = {
    add: (a, b) => a + b,
    subtract: (a, b) => a - b,
    multiply: (a, b) => a * b,
    divide: (a, b) => a / b,
    negative: (a) => -a,
    power: Math.pow,
    minimum: Math.min,
    maximum: Math.max,
    sqrt: Math.sqrt,
    exp: Math.exp,
    expm1: Math.expm1,
    log: Math.log,
    log1p: Math.log1p,
    exprel: (t) => neomort.exprel(t),
    expit: (t) => 1 / (1 + Math.exp(-t)),
    logit: (p) => Math.log(p / (1 - p)),
    xlogy: timesLog(Math.log),
    xlog1py: timesLog(Math.log1p),
    betaln: (a, b) => neomort.logGamma(a) + neomort.logGamma(b) - neomort.logGamma(a + b),
  };

  // A number for a part that does not depend on age, and otherwise a function of age.
  function compile(tree, values) {
    if (tree === "x") return (x) => x;
    if (!Array.isArray(tree)) return typeof tree === "string" ? values[tree] : tree;
    const [apply, parts] = [FUNCTIONS[tree[0]], tree.slice(1).map((part) => compile(part, values))];
    if (parts.every((part) => typeof part === "number")) return apply(...parts);
    const [a, b] = parts.map((part) => (typeof part === "number" ? () => part : part));
    return b ? (x) => apply(a(x), b(x)) : (x) => apply(a(x));
  }

  // A law that the server has traced, in the form that `neomort.curve` takes.
  neomort.tracedLaw = function ({ tree, integral, shift, floors }, given) {
    const values = { ...given };
    for (const name in floors) values[name] = Math.max(values[name], floors[name]);
    const logHazard = compile(tree, values);
    return {
      hazard: (x) => Math.exp(logHazard(x)),
      logSlope: () => NaN,
      integral: integral && compile(integral, values),
      shift,
    };
  };
})((window.neomort ??= {}));
