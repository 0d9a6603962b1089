"""Cohorts with a known truth."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq
from scipy.stats import binom

import neomort
from neomort import LifeTable
from neomort.hazards import LAWS
from tests.cohorts import TRUTHS, counts_from

DAILY = np.array([0, 1 / 24, *range(1, 366)])
WIDE = np.array([0, 1 / 24, 1, 3, 7, 28, 60, 91, 120, 182, 365])


def truth_of(name, first_day=None):
    """The usual parameters, or those at a level at which this part dies on the first day."""
    law, values = LAWS[name], np.array([TRUTHS[name]], dtype=float)
    if first_day is None:
        return values
    if name == "two-point-mixture":  # nobody beyond its frail share dies early
        return np.array([[0.9, 3, 0.9, 0.02, 0.012]])
    if name in ("gamma-gompertz", "hougaard-gompertz", "gestational"):  # nor can such frailty
        values[0, 2] = 0.5
    working = law.to_working(values[0])[None]
    levels = np.array([p.level for p in law.parameters])

    def raised(by):
        return law.to_natural(working + by * levels)

    dead = -np.log1p(-first_day)
    return raised(brentq(lambda by: law.cumulative(np.ones(1), raised(by)).item() - dead, 0, 30))


def expected_table(name, values, breaks, births, person_time):
    def cumulative(ages):
        return LAWS[name].cumulative(ages, values)[0]

    # A deadly cohort is followed only while it lasts.
    breaks = (
        breaks
        if cumulative(breaks)[-1] < 15
        else breaks / 365 * breaks[cumulative(breaks) < 15][-1]
    )
    counts = counts_from(cumulative, births, breaks)
    return LifeTable.from_counts(breaks, **counts | ({} if person_time else {"exposure": None}))


@pytest.mark.parametrize("person_time", [True, False], ids=["person-time", "at-risk"])
@pytest.mark.parametrize("first_day", [None, 0.8])
@pytest.mark.parametrize("breaks", [DAILY, WIDE], ids=["daily", "wide"])
@pytest.mark.parametrize("name", LAWS)
def test_interval_timing_recovers_every_law(name, breaks, first_day, person_time):
    truth = truth_of(name, first_day)
    if (name, first_day) == ("gestational", 0.8):
        truth[0, 3] = 0.5  # a hump that the few survivors can show
    fit = neomort.fit(expected_table(name, truth, breaks, 1e9, person_time), name)
    assert_allclose(fit.values, truth, rtol=5e-3)


# With person-time, the laws that need many starts would take minutes.
QUICK = [name for name, law in LAWS.items() if sum(bool(p.scan) for p in law.parameters) < 2]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "person_time"), [*((name, False) for name in LAWS), *((name, True) for name in QUICK)]
)
def test_95_percent_intervals_cover_93_to_97(name, person_time):
    truth, random, count = truth_of(name), np.random.default_rng(5), 800
    exact = expected_table(name, truth, WIDE, 2e7, person_time=True)
    if person_time:
        at_risk, exposure = (np.tile(each, (count, 1)) for each in (exact.at_risk, exact.exposure))
        deaths = random.poisson(exact.deaths, at_risk.shape)
    else:
        chances = np.append(exact.deaths, exact.births - exact.deaths.sum()) / exact.births
        deaths, exposure = random.multinomial(2e7, chances, count)[:, :-1], None
        at_risk = 2e7 - deaths.cumsum(axis=1) + deaths
    cohorts = LifeTable.from_counts(
        WIDE, at_risk=at_risk, deaths=deaths, exposure=exposure, strata={"run": range(count)}
    )
    fit = neomort.fit(cohorts, name)
    assert not fit.failed.any()
    assert 0.93 <= ((fit.low < truth) & (truth < fit.high)).mean() <= 0.97


@pytest.mark.slow
def test_bootstrap_intervals_cover_93_to_97():
    name, count = "power-exponential", 600
    truth = truth_of(name)
    exposure = np.tile(2e6 * np.diff(WIDE), (count, 1))
    deaths = np.random.default_rng(2).poisson(exposure * LAWS[name].hazard(WIDE[:-1], truth))
    cohorts = LifeTable.from_counts(
        WIDE,
        at_risk=np.full(deaths.shape, 2e6),
        deaths=deaths,
        exposure=exposure,
        strata={"run": range(count)},
    )
    fit = neomort.fit(cohorts, name, timing="start", bootstrap=1000)
    assert 0.93 <= ((fit.low < truth) & (truth < fit.high)).mean() <= 0.97


def test_without_person_time_the_likelihood_is_binomial():
    table = LifeTable.from_counts([0, 1, 7], at_risk=[50, 10], deaths=[40, 3])
    fit = neomort.fit(table, "constant")
    chances = -np.expm1(-fit.values.item() * np.array([1, 6]))
    assert fit.log_likelihood[0] == pytest.approx(binom.logpmf([40, 3], [50, 10], chances).sum())


def test_a_weibull_with_its_only_death_last_has_no_estimate():
    at_risk = np.repeat([5, 4, 3, 2, 1], [5, 5, 4, 6, 7])
    table = LifeTable.from_counts(
        range(28), at_risk=at_risk, deaths=np.arange(27) == 26, exposure=at_risk
    )
    weibull, constant = (neomort.fit(table, name).to_frame() for name in ("weibull", "constant"))
    assert (weibull["status"][0], weibull["estimate"].isna().all()) == ("failed", True)
    assert "finite estimate" in weibull["detail"][0]
    assert constant["estimate"][0] == pytest.approx(1 / 76)


def test_graduation_keeps_each_groups_total_and_finds_the_true_mean_age():
    name = "power-exponential"
    truth = truth_of(name)
    wide, fine = (
        expected_table(name, truth, b, 1e7, True)
        for b in (WIDE, np.append(0, np.geomspace(1e-4, 365, 3000)))
    )
    result = neomort.graduate(wide)
    assert_allclose(result.table.merge_ages(WIDE).deaths, wide.deaths)
    assert_allclose(
        result.table.deaths, expected_table(name, truth, DAILY, 1e7, True).deaths, rtol=1e-3
    )
    true_mean = np.average((fine.starts + fine.breaks[1:]) / 2, weights=fine.deaths[0])
    assert result.to_frame()["a0"][0] == pytest.approx(true_mean, abs=0.01)
