"""Made-up life tables with a known truth."""

import numpy as np
from hypothesis import strategies as st

from neomort import LifeTable

NEONATAL = "us-neonatal-2008-2012"
# Plausible parameters for every law. A new law fails the tests until it has some.
TRUTHS = {
    "constant": (2e-5,),
    "gompertz": (2e-4, -0.02),
    "negative-gompertz": (2e-4, 0.02),
    "pareto": (6e-4, 0.02),
    "unity-shifted-power": (2e-3, 1.2),
    "weibull": (2e-3, 0.3),
    "gamma-gompertz": (0.02, 0.003, 1500),
    "shifted-power": (5e-4, 0.9, 0.004),
    "log-quadratic": (-5.5, -2, 0.15),
    "hougaard-gompertz": (0.02, -0.005, 1e-4, 0.35),
    "hougaard-negative-gompertz": (3e-4, 0.65, 0.002, 0.005),
    "power-exponential": (3e-4, 0.65, 0.002, 0.004),
    "two-point-mixture": (0.004, 1.5, 1.2, 6e-5, 0.012),
    "competing-risks": (4.5e-4, 1.15, 0.016, 2.2e-5, 0.01),
    "gestational": (7e-4, 0.05, 130, 1.7e-3, 13, 8),
}


def from_deaths(births, deaths, breaks=None, strata=None):
    """Those who die live half of their interval."""
    deaths = np.atleast_2d(deaths).astype(float)
    breaks = np.arange(deaths.shape[1] + 1) if breaks is None else np.array(breaks)
    at_risk = np.reshape(births, (-1, 1)) - deaths.cumsum(axis=1) + deaths
    if strata is None and len(deaths) > 1:
        strata = {"group": [f"g{k}" for k in range(len(deaths))]}
    exposure = (at_risk - deaths / 2) * np.diff(breaks)
    return LifeTable.from_counts(
        breaks, at_risk=at_risk, deaths=deaths, exposure=exposure, strata=strata
    )


def with_constant_hazards(births, hazards, breaks):
    """Exact expected counts."""
    births, hazards = np.array(births)[:, None], np.array(hazards)[:, None]
    alive = births * np.exp(-hazards * breaks)
    deaths = -np.diff(alive, axis=1)
    return LifeTable.from_counts(
        breaks,
        at_risk=alive[:, :-1],
        deaths=deaths,
        exposure=deaths / hazards,
        strata={"group": [f"g{k}" for k in range(len(births))]},
    )


def expected_counts(hazard, births, breaks):
    """At risk, deaths and exposure under `hazard`, from an ODE solver."""
    from scipy.integrate import solve_ivp

    def change(age, state):
        return [hazard(age), np.exp(-state[0])]

    solved = solve_ivp(change, (0, breaks[-1]), [0, 0], "DOP853", breaks, rtol=1e-12, atol=1e-15)
    alive = births * np.exp(-solved.y[0])
    exposure = births * np.diff(solved.y[1])
    return {"at_risk": alive[:-1], "deaths": -np.diff(alive), "exposure": exposure}


def counts_from(cumulative, births, breaks):
    """The same from a cumulative hazard, by the trapezoid rule on a very fine grid."""
    ages = np.union1d(breaks, np.geomspace(1e-9, breaks[-1], 20_000))
    alive = births * np.exp(-cumulative(ages))
    lived = np.append(0, np.cumsum(np.diff(ages) * (alive[1:] + alive[:-1]) / 2))
    alive, lived = (curve[np.searchsorted(ages, breaks)] for curve in (alive, lived))
    return {"at_risk": alive[:-1], "deaths": -np.diff(alive), "exposure": np.diff(lived)}


@st.composite
def tables(draw):
    """Two factors, a few ages, and strata from tiny to large; nobody dies out."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    first, second, ages = draw(st.integers(1, 3)), draw(st.integers(2, 4)), draw(st.integers(3, 7))
    births = alive = (10 ** rng.uniform(2, 5, first * second)).astype(int)
    deaths = []
    for _ in range(ages):
        deaths.append(rng.binomial(alive, 10 ** rng.uniform(-2, -1, len(alive))))
        alive = alive - deaths[-1]
    breaks = np.append(0, rng.integers(1, 5, ages).cumsum())
    strata = {"a": np.repeat(range(first), second), "b": np.tile(range(second), first)}
    return from_deaths(births, np.transpose(deaths), breaks, strata)


def with_main_effects(factors, strata):
    """Expected counts under constant hazards with no interactions, and those hazards."""
    rng = np.random.default_rng(0)
    sizes = [12, 8, 6, 5, 5, 4, 4, 4, 4, 3, 3, 3, 2][:factors]
    codes = np.unravel_index(rng.choice(np.prod(sizes), strata, replace=False), sizes)
    effects = sum(
        rng.normal(0, 0.4, (size, 4))[code] for size, code in zip(sizes, codes, strict=True)
    )
    breaks, rates = np.array([0, 1 / 24, 1, 7, 28]), np.exp(effects) * [2e-2, 2e-3, 1e-4, 3e-5]
    surviving = np.exp(-np.cumsum(rates * np.diff(breaks), axis=1))
    alive = rng.integers(1, 400, (strata, 1)) * np.insert(surviving, 0, 1, axis=1)
    deaths, names = -np.diff(alive), {f"f{i}": code for i, code in enumerate(codes)}
    counts = {"at_risk": alive[:, :-1], "deaths": deaths, "exposure": deaths / rates}
    return LifeTable.from_counts(breaks, strata=names, **counts), rates
