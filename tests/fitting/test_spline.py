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
    assert monotone_cubic(table.breaks, table.survival)(ages, 1).max() < 1e-14


def test_the_filter_caps_a_slope_at_three_times_the_gentler_secant():
    cubic = monotone_cubic(np.array([0.0, 1, 2, 3]), np.array([[1, 0.5, 0.49, 0.48]]))
    assert cubic(1, 1)[0] == pytest.approx(-0.03)


def test_constant_hazards_give_back_themselves_and_all_selection():
    table = with_constant_hazards([9e5, 1e5], [1e-3, 0.1], np.linspace(0, 6, 13))
    rows = by_spline(table, at=[0.25, 1, 3.3]).to_frame()
    alive = np.array([0.9, 0.1]) * np.exp(-np.outer(rows["age"], [1e-3, 0.1]))
    assert_allclose(rows["hazard"], alive @ [1e-3, 0.1] / alive.sum(axis=1), rtol=1e-4)
    assert_allclose(rows["share"], 100, atol=0.1)


def test_a_flattened_hazard_is_flagged_and_not_printed(observed):
    result = by_spline(NEONATAL, breaks="finest", at=[0, 1, 7])
    assert any("share at age 0 is unreliable" in note for note in result.notes)
    assert not any("unreliable" in note for note in by_spline(NEONATAL, at=[1, 7]).notes)
    assert result.to_frame()["hazard"].isna().tolist() == [False, True, False]
    assert "flattens survival at 1 day" in result.notes[-1]


def test_a_stratum_that_dies_out_drops_away():
    table = from_deaths([1000, 4], [[9, 8, 7, 6], [3, 1, 0, 0]])
    rows = by_spline(table, at=[0, 2, 3]).to_frame()
    assert rows["selection"][0] < 0
    assert_allclose(rows["selection"][1:], 0, atol=1e-200)
    assert np.isfinite(rows["hazard"]).all()


def test_it_is_no_model_to_fit():
    with pytest.raises(neomort.NeomortError, match="spline has no parameters"):
        neomort.fit(NEONATAL, "spline")
