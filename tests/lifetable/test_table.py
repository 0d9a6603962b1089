import mpmath
import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from pytest import approx

from neomort import LifeTable, NeomortError
from neomort.lifetable import exact_interval
from tests.cohorts import from_deaths, tables


def test_the_last_interval_is_closed_and_exposure_is_taken_as_given():
    rows = LifeTable.from_counts(
        [0, 1, 7, 28], at_risk=[1000, 980, 970], deaths=[20, 10, 5], exposure=[984, 5850, 20317.5]
    )
    assert rows.rates[0, 0] == approx(0.020325, abs=1e-6)
    assert_allclose(rows.survival[0], [1, 0.98, 0.97, 0.965])


def test_an_interval_without_exposure_stays_with_a_missing_rate():
    table = LifeTable.from_counts(
        [0, 1, 7, 28],
        at_risk=[10, 9, 0],
        deaths=[1, 1, 0],
        exposure=[9.5, 34, 0],
        censored=[0, 8, 0],
    )
    frame = table.to_frame()
    assert_allclose(frame["rate"], [0.105263, 0.029412, np.nan], atol=1e-6)
    assert frame.loc[2, ["rate_low", "rate_high"]].isna().all()


def test_censoring_is_not_mistaken_for_death():
    table = LifeTable.from_counts(
        [0, 1, 2], at_risk=[100, 50], deaths=[0, 0], exposure=[75, 50], censored=[50, 0]
    )
    assert_allclose(table.survival, 1)
    assert_allclose(table.time_lived, 1)


def test_exact_intervals_match_known_values():
    low, high = exact_interval(np.array([12.0, 0, 0]), np.array([6000.0, 6000, 21000]))
    assert_allclose(low, [0.001033, 0, 0], atol=5e-7)
    assert_allclose(high, [0.003494, 0.000615, 0.000176], atol=5e-7)


@pytest.mark.parametrize("deaths", [1, 7, 300])
def test_exact_intervals_leave_two_and_a_half_percent_in_each_tail(deaths):
    low, high = (float(end[0]) for end in exact_interval(np.array([deaths]), np.ones(1)))

    def at_most(count, mean):
        return float(
            sum(mpmath.exp(-mean) * mpmath.mpf(mean) ** k / mpmath.fac(k) for k in range(count + 1))
        )

    assert 1 - at_most(deaths - 1, low) == approx(0.025)
    assert at_most(deaths, high) == approx(0.025)


@given(tables())
def test_pooling_equals_tabulating_the_sums(table):
    pooled = table.pool(["b"])
    sums = table.to_frame().groupby(["b", "age_start"], observed=True)["deaths"].sum().unstack()
    direct = from_deaths(pooled.births, sums.to_numpy(), table.breaks)
    for name in "at_risk", "deaths", "exposure", "survival", "time_lived":
        assert_allclose(getattr(pooled, name), getattr(direct, name))


@given(tables())
def test_merging_keeps_totals_and_survival_and_commutes_with_pooling(table):
    breaks = table.breaks[[0, 2, -1]]
    merged = table.merge_ages(breaks)
    assert_allclose(merged.deaths.sum(axis=1), table.deaths.sum(axis=1))
    assert_allclose(merged.exposure.sum(axis=1), table.exposure.sum(axis=1))
    assert_allclose(merged.survival[:, :-1], merged.at_risk / merged.births[:, None])
    assert_allclose(merged.pool().to_frame(), table.pool().merge_ages(breaks).to_frame())


@given(tables())
def test_survival_counts_from_birth_when_young_ages_are_cut(table):
    later = table.keep_ages(table.breaks[1], np.inf).pool()
    assert_allclose(later.survival[0, :-1], table.at_risk.sum(axis=0)[1:] / table.births.sum())


def test_filter_takes_any_named_level_of_every_named_factor():
    strata = {"sex": list("FFFMMM"), "size": list("abcabc")}
    table = from_deaths([10] * 6, np.ones((6, 2)), strata=strata)
    kept = table.filter([("size", "a"), ("Size", "C"), ("sex", "M")])
    assert kept.strata.labels() == [("M", "a"), ("M", "c")]
    assert table.pool(["size", "sex"]).strata.labels()[:2] == [("a", "F"), ("a", "M")]


def test_a_table_cannot_be_changed_and_leaves_its_input_alone():
    deaths = np.ones(2)
    table = LifeTable.from_counts([0, 1, 2], at_risk=[9, 8], deaths=deaths, exposure=[8, 7])
    deaths[0] = 5
    assert table.deaths[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        table.deaths[0, 0] = 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"deaths": [1, -1]}, "age 1, deaths is negative"),
        ({"exposure": [np.nan, 1]}, "age 0, exposure is negative or not a number"),
        ({"deaths": [1, 9]}, "more deaths than people at risk"),
        ({"exposure": [8, 0]}, "deaths but no exposure"),
        ({"deaths": [1, 1, 1]}, "shape"),
        ({"breaks": [0, 2, 1]}, "rising"),
        ({"strata": {"sex": ["F", "F"]}}, "same levels"),
        ({"strata": {"sex": ["F"], "size": ["a", "b"]}}, "one level for each stratum"),
    ],
)
def test_impossible_counts_are_refused(change, message):
    counts = {"breaks": [0, 1, 2], "at_risk": [9, 8], "deaths": [1, 1], "exposure": [8, 7]}
    with pytest.raises(NeomortError, match=message):
        LifeTable.from_counts(**counts | change)
