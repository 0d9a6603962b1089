"""1,000 bootstrap fits of the power-exponential, beside statsmodels inside a search for c."""

import time

import numpy as np
import statsmodels.api as sm
from scipy.optimize import minimize_scalar

import neomort
from neomort.fitting import TIMINGS, fit_model
from neomort.fitting.bootstrap import bootstrap
from neomort.fitting.likelihood import likelihood_of
from neomort.hazards import GESTATIONAL, LAWS
from neomort.util.arrays import Floats

REPLICATES = 1000


def the_obvious_way(ages: Floats, deaths: Floats, exposure: Floats) -> list[float]:
    def given(log_c: float) -> sm.GLM:
        design = np.column_stack([np.ones(len(ages)), -np.log(ages + np.exp(log_c)), -ages])
        return sm.GLM(deaths, design, sm.families.Poisson(), exposure=exposure).fit()

    log_c = minimize_scalar(lambda c: given(c).deviance, bounds=np.log([1e-10, 1])).x
    log_a, p, b = given(log_c).params
    return [np.exp(log_a), p, np.exp(log_c), b]


def main() -> None:
    table = neomort.load("us-infant-2005-2010")
    fit = fit_model(table, "power-exponential", "start")
    start = time.perf_counter()
    ours = bootstrap(fit, REPLICATES, seed=0).draws[0]
    our_seconds = time.perf_counter() - start

    # The same seed gives the same replicates.
    likelihood = likelihood_of(table, fit.law, "start")
    replicates = likelihood.simulated(fit.working, REPLICATES, np.random.default_rng(0)).deaths
    start = time.perf_counter()
    theirs = np.array([the_obvious_way(table.starts, d, table.exposure[0]) for d in replicates])
    their_seconds = time.perf_counter() - start
    print(
        f"statsmodels and SciPy {their_seconds:6.2f} s\nneomort               {our_seconds:6.2f} s"
    )
    print(f"neomort is {their_seconds / our_seconds:.0f} times as fast")
    print(f"the estimates differ by at most {np.abs(ours / theirs - 1).max():.1e} of their size")

    seconds = {}
    for name, law in LAWS.items():
        data = neomort.load("us-fetal-infant", by=()) if law is GESTATIONAL else table
        for timing in TIMINGS[not law.regular_at_birth :]:
            start = time.perf_counter()
            fit_model(data, name, timing)
            seconds[f"{name}, {timing}"] = time.perf_counter() - start
    slowest = max(seconds, key=seconds.__getitem__)
    print(
        f"one fit: median {np.median(list(seconds.values())):.3f} s; "
        f"slowest {seconds[slowest]:.2f} s ({slowest})"
    )


if __name__ == "__main__":
    main()
