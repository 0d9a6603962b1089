"""Strata that are empty or die out, searches that run long, and figures that the data lack."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort import LifeTable
from neomort.fitting import fit_model
from neomort.fitting.rates import Rates
from neomort.hazards import LAWS, MIXED
from neomort.lifetable.ages import YEAR
from tests.cohorts import from_deaths

BREAKS = [0, 1, 7, 28, 91, 182, 365]


@pytest.mark.parametrize("timing", ["start", "interval"])
@pytest.mark.parametrize("model", ["gompertz", "multilevel"])
def test_a_stratum_with_nobody_in_it_changes_nothing(model, timing):
    deaths = [[90, 60, 50, 40, 30, 20], [20, 30, 20, 40, 10, 30], [5, 9, 3, 8, 2, 1], [0] * 6]
    table = from_deaths([1e4, 2e4, 500, 0], deaths, BREAKS)
    whole, rest = (fit_model(each, model, timing) for each in (table, table.take(np.arange(3))))
    assert_allclose(whole.values[:3], rest.values, rtol=1e-3, atol=1e-5)


@pytest.mark.parametrize("model", ["gompertz", "weibull", "log-quadratic"])
def test_ages_that_nobody_reaches_change_nothing(model):
    deaths, breaks = [1, 4, 20, 60, 15], [0, 1, 2, 3, 4, 5]
    short = fit_model(from_deaths(100, deaths, breaks), model, "interval")
    long = fit_model(from_deaths(100, [*deaths, 0, 0], [*breaks, 100, 1000]), model, "interval")
    assert long.status == ("ok",)
    assert_allclose(long.values, short.values, rtol=1e-4)
    assert np.isfinite(long.residuals()["expected"]).all()


def test_a_cohort_that_dies_within_one_age_group_has_no_slope():
    fit = fit_model(from_deaths(50, [0, 0, 50, 0, 0, 0], BREAKS), "gompertz", "interval")
    assert fit.detail == ("the deaths fall at too few ages for a finite estimate",)


def test_the_reason_tells_empty_intervals_from_missing_ones():
    fit = fit_model(from_deaths(50, [30, 20, 0, 0, 0, 0], BREAKS), "log-quadratic", "interval")
    assert fit.detail == ("it needs 3 or more age intervals with someone at risk",)


def test_a_step_in_the_hazard_is_a_boundary_where_deaths_fall_at_many_ages():
    table = from_deaths(1000, [0, 0, 0, 0, 100, 90, 81, 73, 66, 59], np.arange(30, 81, 5) * YEAR)
    fit = fit_model(table, "gamma-gompertz", "interval")
    assert fit.status == ("boundary",)
    hazards = fit.hazards("40y,70y")["hazard"] * YEAR
    assert_allclose(hazards, [0, -np.log(0.9) / 5], atol=5e-4)


@pytest.mark.parametrize("rate", [0.5, 3, 30, 300])
def test_a_closed_form_keeps_a_rate_that_few_survive(rate):
    rates = Rates(MIXED["constant+gamma"], np.array([1.0, 1.1, 1.2]), "interval")
    assert_allclose(np.exp(rates.log_rates(np.array([[np.log(rate), 0]]))), rate, rtol=1e-6)


def test_a_table_of_hours_has_no_first_week():
    table = from_deaths(1000, [200, 120, 80, 50], np.arange(5) / 4)
    assert neomort.fit(table, "gompertz").derived()["detail"].tolist() == [
        "these ages end within the first week"
    ]


def test_a_hazard_at_birth_that_rests_on_a_limit_gives_no_fall():
    breaks = np.array(BREAKS, dtype=float)
    truth = np.array([[10, -0.002, 1e-9, 0.4]])
    alive = 1e9 * np.exp(-LAWS["hougaard-gompertz"].cumulative(breaks, truth)[0])
    table = LifeTable.from_counts(breaks, at_risk=alive[:-1], deaths=-np.diff(alive))
    fit = neomort.fit(table, "hougaard-gompertz")
    assert fit.status == ("boundary",)
    assert np.isnan(fit.derived()["estimate"][0])


@pytest.mark.slow
@pytest.mark.parametrize("model", ["two-point-mixture", "competing-risks"])
def test_an_excess_in_the_first_group_alone_is_a_boundary(files, model):
    fit = neomort.fit(files / "cases" / "mixture-runs-away.csv", model)
    assert fit.status == ("boundary",)
    # Both laws meet the first group exactly, and leave the rest to an exponential.
    rest = neomort.fit(fit.table, "negative-gompertz", ages="30-360")
    assert fit.deviance[0] == pytest.approx(rest.deviance[0], abs=0.01)
    assert fit.values.max() <= 1e5
