"""One contract for every law, against mpmath."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from neomort.hazards import LAWS
from tests.cohorts import TRUTHS


def two_groups(x, share, a1, b1, a2, b2):
    groups = [(share, a1, b1), (1 - share, a2, b2)]
    alive = [part * mpmath.exp(a / b * mpmath.expm1(-b * x)) for part, a, b in groups]
    return (alive[0] * a1 * mpmath.exp(-b1 * x) + alive[1] * a2 * mpmath.exp(-b2 * x)) / sum(alive)


def gestational(days, alpha1, decline, gamma, alpha2, s1, s2):
    x = days / mpmath.mpf(7)
    frail = (
        alpha1
        * mpmath.exp(-decline * x)
        / (1 - gamma * alpha1 / decline * mpmath.expm1(-decline * x))
    )
    labour = x ** (s1 - 1) * (24 - x) ** (s2 - 1) / 24 ** (s1 + s2 - 1) if x < 24 else 0
    return (frail + alpha2 * labour / mpmath.beta(s1, s2)) / 7


FORMULAS = {
    "negative-gompertz": lambda x, a, b: a * mpmath.exp(-b * x),
    "unity-shifted-power": lambda x, a, p: a * (x + 1) ** -p,
    "pareto": lambda x, a, c: a / (x + c),
    "shifted-power": lambda x, a, p, c: a * (x + c) ** -p,
    "hougaard-negative-gompertz": lambda x, a, p, c, b: (
        a * (c - mpmath.expm1(-b * x) / b) ** -p * mpmath.exp(-b * x)
    ),
    "gamma-gompertz": lambda x, a, b, v: (
        a * mpmath.exp(b * x) / (1 + v * a * mpmath.expm1(b * x) / b)
    ),
    "hougaard-gompertz": lambda x, a, b, t, i: (
        a * mpmath.exp(b * x) * ((t + a * mpmath.expm1(b * x) / b) / t) ** (i - 1)
    ),
    "competing-risks": lambda x, a1, p, c, a2, b: a1 * (x + c) ** -p + a2 * mpmath.exp(-b * x),
    "two-point-mixture": two_groups,
    "gestational": gestational,
    "constant": lambda x, a: a,
    "gompertz": lambda x, a, b: a * mpmath.exp(b * x),
    "weibull": lambda x, a, k: a * k * x ** (k - 1),
    "log-quadratic": lambda x, b0, b1, b2: mpmath.exp(
        b0 + b1 * mpmath.log(x + 1) + b2 * mpmath.log(x + 1) ** 2
    ),
    "power-exponential": lambda x, a, p, c, b: a * (x + c) ** -p * mpmath.exp(-b * x),
}
EXAMPLES = {name: [values] for name, values in TRUTHS.items()} | {
    "constant": [(0.0025,)],
    "gompertz": [(0.002, -0.1), (0.002, 0), (1e-5, 0.02)],
    "weibull": [(0.002, 0.6), (0.002, 1), (0.002, 2.5)],
    # Either sign of b2, and zero: the closed form with erfi holds for only one of them.
    "log-quadratic": [(0.9, -5.3, 1.0), (-3, -0.8, -0.3), (-6, -1, 0), (-6, -2, 1e-12)],
    "power-exponential": [(2.5e-4, 0.61, 6e-4, 4e-3), (0.02, 1, 0.8, 0), (3e-5, 1.4, 1e-10, 0.05)],
}
CASES = [(name, values) for name in LAWS for values in EXAMPLES[name]]
STOPS = [*(10.0**n for n in range(-12, 3)), 168]
AGES = np.array([0, 1e-9, 1 / 24, 1, 28, 365])


@pytest.mark.parametrize(("name", "values"), CASES)
def test_hazard_slope_and_cumulative(name, values):
    law, row = LAWS[name], np.array([values], dtype=float)

    def hazard(x):
        return FORMULAS[name](x, *values)

    def integral(end):
        return mpmath.quad(hazard, [0, *(age for age in STOPS if age < end), end])

    ages = AGES if law.regular_at_birth else AGES[1:]
    with mpmath.workdps(30):
        exact = [
            [f(mpmath.mpf(x)) for x in ages]
            for f in (hazard, lambda x: mpmath.diff(hazard, x), integral)
        ]
    ours = [law.hazard(ages, row)[0], law.slope(ages, row)[0], law.cumulative(ages, row)[0]]
    assert_allclose(ours, np.array(exact, dtype=float), rtol=1e-9)
    assert law.cumulative(AGES, row)[0, 0] == 0


@pytest.mark.parametrize(("name", "values"), [case for case in CASES if LAWS[case[0]].gradient])
def test_the_gradient_is_that_of_the_log_hazard(name, values):
    law = LAWS[name]
    working = np.array([p.to_working(v) for p, v in zip(law.parameters, values, strict=True)])
    for axis, term in zip(np.eye(len(values)), law.gradient(AGES, *values), strict=True):
        up, down = (
            law.log_hazard(AGES, *law.to_natural(working + h * axis[None])[0])
            for h in (1e-6, -1e-6)
        )
        assert_allclose((up - down) / 2e-6, term, rtol=1e-6, atol=1e-7)
