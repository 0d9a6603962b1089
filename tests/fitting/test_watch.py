"""Fits under censoring and late entry inside wide groups, and with an open last group."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort import LifeTable
from neomort.errors import Caveat
from neomort.fitting.likelihood import likelihood_of
from neomort.hazards import LAWS
from neomort.lifetable.ages import YEAR

WIDE, DAILY = np.array([0, 1, 7, 28, 365]), np.arange(366)
AGES = np.union1d(np.geomspace(1e-12, 365, 20_000), np.linspace(0, 365, 7301).round(9))
ALL = np.ones_like
# The share who have entered by each age, and the share not yet lost.
PATTERNS = {
    "even losses": (ALL, lambda x: 1 - x / 365.01),
    "some losses": (ALL, lambda x: 1 - x / 1000),
    "early losses": (ALL, lambda x: np.exp(-x / 40)),
    "discharge": (ALL, lambda x: 0.1 + 0.9 * np.exp(-x / 4)),
    "even entry": (lambda x: 0.2 + 0.8 * x / 365, ALL),
    "early entry": (lambda x: 1 - 0.9 * np.exp(-x / 20), ALL),
}


def watched(pattern, breaks, level=0.01, person_time=True):
    """Expected counts of a million Weibull lifetimes with k = 0.3."""
    entered, staying = (share(AGES) for share in PATTERNS[pattern])
    alive, at = 1e6 * np.exp(-level * AGES**0.3), np.searchsorted(AGES, breaks)

    def total(values, steps):
        return np.add.reduceat((values[1:] + values[:-1]) / 2 * np.diff(steps), at[:-1])

    seen = alive * entered * staying
    counts = {"at_risk": seen[at[:-1]] + total(alive * staying, entered)}
    counts["deaths"] = total(entered * staying, -alive)
    if person_time:
        return LifeTable.from_counts(breaks, **counts, exposure=total(seen, AGES))
    return LifeTable.from_counts(breaks, **counts, censored=total(alive * entered, -staying))


@pytest.mark.parametrize("level", [0.01, 0.2])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_merged_table_gives_what_the_daily_one_does(pattern, level):
    daily = replace(watched(pattern, DAILY, level), open_cohort=True)
    fit = neomort.fit(daily, "weibull", breaks=WIDE)
    assert fit.values[0, 1] == pytest.approx(0.3, abs=0.0005 if level < 0.1 else 0.003)
    # Only the first day, which was not merged, can leave a doubt.
    assert all("in day 0," in note for note in fit.notes if isinstance(note, Caveat))


@pytest.mark.parametrize(("level", "error"), [(0.01, 0.002), (0.2, 0.005)])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_wide_groups_with_exposure_give_the_shape(pattern, level, error):
    fit = neomort.fit(watched(pattern, WIDE, level), "weibull")
    assert fit.values[0, 1] == pytest.approx(0.3, abs=error)


def test_wide_groups_without_exposure_assume_even_losses_and_say_so():
    fit = neomort.fit(watched("even losses", WIDE, person_time=False), "weibull")
    assert fit.values[0, 1] == pytest.approx(0.3, abs=0.002)
    (warning,) = (note for note in fit.notes if isinstance(note, Caveat))
    assert "days 28–364" in warning


def test_records_with_uniform_censoring():
    rng = np.random.default_rng(0)
    death, loss = (rng.exponential(size=100_000) / 0.03) ** (1 / 0.3), rng.uniform(0, 365, 100_000)
    rows = pd.DataFrame({"age": np.minimum(death, loss), "died": (death < loss) * 1})
    fit = neomort.fit(neomort.File(rows, age_kind="exact"), "weibull", breaks=WIDE)
    assert fit.low[0, 1] < 0.3 < fit.high[0, 1] < 0.31


@pytest.mark.parametrize("person_time", [True, False])
def test_the_score_is_the_slope_of_the_deviance(person_time):
    table, law = watched("even losses", WIDE, 0.2, person_time), LAWS["shifted-power"]
    likelihood, point = likelihood_of(table, law, "interval"), np.array([[-3, 0.6, -4]])
    steps = 1e-6 * np.eye(3)
    slopes = (likelihood.deviance(point + steps) - likelihood.deviance(point - steps)) / 2e-6
    assert_allclose(likelihood.around(point).score[0], -slopes / 2, rtol=1e-5)


def gompertz_to_the_end(last, loss=0.0):
    """Five-year groups from 50, the last one open, with b = 0.1 and losses in years."""
    years = np.linspace(50, 130, 16_001)
    hazard = 2e-5 * np.exp(0.1 * years)
    alive = 1e5 * np.exp(-(hazard - hazard[0]) / 0.1 - loss * (years - last).clip(0))
    starts = np.arange(50, last + 1, 5)
    at = (starts - 50) * 200
    deaths, exposure = (
        np.add.reduceat((v[1:] + v[:-1]) / 400, at) for v in (alive * hazard, alive)
    )
    labels = [*(f"{age}-{age + 4}" for age in starts[:-1]), f"{last}+"]
    at_risk = np.maximum(alive[at], deaths)
    return pd.DataFrame({"age": labels, "at_risk": at_risk, "deaths": deaths, "exposure": exposure})


@pytest.mark.parametrize("last", [65, 85, 100])
@pytest.mark.parametrize(
    ("without", "loss"), [("at_risk", 0), ("exposure", 0), ([], 0), ([], 0.1)], ids=str
)
def test_an_open_group_does_not_end_with_its_last_break(last, without, loss):
    rows = gompertz_to_the_end(last, loss).drop(columns=without)
    fit = neomort.fit(neomort.File(rows, age_unit="years"), "gompertz")
    assert_allclose(fit.values[0] * YEAR, [2e-5, 0.1], rtol=2e-3)
