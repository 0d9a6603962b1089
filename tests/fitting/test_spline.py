import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import neomort
from neomort.fitting.spline import monotone_cubic, spline_curves
from tests.cohorts import NEONATAL, from_deaths, tables, with_constant_hazards


def by_spline(table, **options):
    return neomort.decompose(table, "vaupel-zhang", model="spline", **options)


@given(tables())
def test_it_passes_through_survival_and_never_rises(table):
    curves, _ = spline_curves(table, table.breaks)
    assert_allclose(np.exp(-curves.cumulative), table.survival, rtol=1e-12)
    ages = np.linspace(*table.ends, 500)
    assert np.diff(spline_curves(table, ages)[0].cumulative).min() > -1e-14


def test_the_filter_caps_a_slope_at_three_times_the_gentler_secant():
    cubic = monotone_cubic(np.array([0.0, 1, 2, 3]), np.array([[0, 0.5, 0.51, 0.52]]))
    assert cubic(1, 1)[0] == pytest.approx(0.03)


def test_each_end_has_the_third_derivative_of_its_four_points():
    knots = np.array([0, 0.5, 1.2, 2, 2.4, 3.5, 4])
    cubic = monotone_cubic(knots, np.exp(knots / 2)[None])
    for four, inside in (knots[:4], 0.1), (knots[-4:], 3.9):
        assert cubic(inside, 3)[0] == pytest.approx(6 * np.polyfit(four, np.exp(four / 2), 3)[0])


@pytest.mark.parametrize(
    ("by", "shares", "hazard"),
    [
        ("apgar", [27.79, 16.62, 2.55, 2.51, 0.95], 1.66e-3),
        ("birthweight", [9.51, 7.34, 1.42, 5.94, 3.94], 1.61e-3),
    ],
)
def test_it_follows_the_first_hour_of_the_drafts_cohort(by, shares, hazard):
    result = by_spline("us-infant-clinical-2005-2010", by=by, ages="0-28", at="0,1h,1,7,28")
    assert_allclose(result.to_frame()["share"], shares, atol=0.005)
    assert result.to_frame()["hazard"][0] / 24 == pytest.approx(hazard, abs=5e-6)
    assert not any("unreliable" in note for note in result.notes)


def from_cumulative(breaks, frailties, cumulative):
    """Two strata of a million with proportional hazards, and their true person-time."""
    fine = np.linspace(breaks[:-1], breaks[1:], 2001)
    alive = 1e6 * np.exp(-np.multiply.outer(frailties, cumulative(fine) - cumulative(breaks[0])))
    return neomort.LifeTable.from_counts(
        breaks,
        at_risk=alive[:, 0],
        deaths=alive[:, 0] - alive[:, -1],
        exposure=np.trapezoid(alive, fine[None], axis=1),
        strata={"group": ["robust", "frail"]},
    )


@pytest.mark.parametrize("unit", [1 / 24, 1, 30.4375, 365.25])
@pytest.mark.parametrize(
    ("breaks", "at", "baseline", "tolerance"),
    [
        ([0, 1, 7, 28], [0, 1, 7], lambda x: (0.01 * x, 0.01 + 0 * x, 0 * x), 1e-3),
        (
            range(40, 101),
            [50, 70, 90],
            lambda x: np.outer([10, 1, 0.1], 2e-5 * np.exp(x / 10)),
            0.03,
        ),
        (
            range(0, 101),
            [50, 70, 90],
            lambda x: np.outer([10, 1, 0.1], 2e-5 * np.exp(x / 10)),
            0.06,
        ),
        (
            range(13),
            [0, 2, 6],
            lambda x: (0.05 * np.log(x + 2), 0.05 / (x + 2), -0.05 / (x + 2) ** 2),
            0.02,
        ),
    ],
    ids=["constant", "old age", "whole life", "falling"],
)
def test_a_known_cohort_in_any_unit(unit, breaks, at, baseline, tolerance):
    frailties, at = np.array([1, 4]), np.array(at, dtype=float)
    table = from_cumulative(
        np.array(breaks) * unit,
        frailties,
        lambda x: baseline(np.ravel(x) / unit)[0].reshape(np.shape(x)),
    )
    cumulative, hazard, slope = baseline(at)
    alive = np.exp(-np.outer(cumulative - baseline(np.array(breaks[:1]))[0], frailties))
    mean, square = (alive @ frailties**power / alive.sum(axis=1) for power in (1, 2))
    selection = -(hazard**2) * (square - mean**2)
    rows = by_spline(table, at=at * unit).to_frame()
    assert_allclose(rows["hazard"] * unit, hazard * mean, rtol=tolerance)
    assert_allclose(rows["selection"] * unit**2, selection, rtol=2 * tolerance)
    assert_allclose(rows["direct"] * unit**2, slope * mean, rtol=3 * tolerance, atol=1e-6)


def test_constant_hazards_give_back_themselves_and_all_selection():
    table = with_constant_hazards([9e5, 1e5], [1e-3, 0.1], np.linspace(0, 6, 13))
    rows = by_spline(table, at=[0.25, 1, 3.3]).to_frame()
    alive = np.array([0.9, 0.1]) * np.exp(-np.outer(rows["age"], [1e-3, 0.1]))
    assert_allclose(rows["hazard"], alive @ [1e-3, 0.1] / alive.sum(axis=1), rtol=1e-4)
    assert_allclose(rows["share"], 100, atol=0.1)


def test_a_plunge_inside_the_first_group_is_warned_of():
    def warned(**options):
        return any("unreliable" in note for note in by_spline(NEONATAL, **options).notes)

    assert warned(breaks="0,1,7,14,28", at=[0, 1])
    assert not warned(breaks="0,1,7,14,28", at=[1, 7])


def test_a_flattened_hazard_is_flagged_and_not_printed():
    result = by_spline(from_deaths([1e5, 1e5], [[90, 80, 0, 70, 60]] * 2), at=[0, 3, 4])
    assert result.to_frame()["hazard"].isna().tolist() == [False, True, False]
    assert any("flattens survival at 3 days" in note for note in result.notes)


def test_a_stratum_that_dies_out_drops_away():
    table = from_deaths([1000, 4], [[9, 8, 7, 6], [3, 1, 0, 0]])
    rows = by_spline(table, at=[0, 2, 3]).to_frame()
    assert rows["selection"][0] < 0
    assert_allclose(rows["selection"][1:], 0, atol=1e-200)
    assert np.isfinite(rows["hazard"]).all()


def test_it_is_no_model_to_fit():
    with pytest.raises(neomort.NeomortError, match="spline has no parameters"):
        neomort.fit(NEONATAL, "spline")
