import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import neomort
from neomort import NeomortError
from tests.cohorts import NEONATAL, from_deaths, tables, with_constant_hazards


def kitagawa(data, **options):
    return neomort.decompose(data, **options).to_frame().select_dtypes("number")


@pytest.mark.parametrize("measure", ["mean", "variance", "mean-mode"])
def test_the_authors_results_to_six_digits(observed, reference, measure):
    published = reference("kitagawa").query("measure == @measure").drop(columns="measure")
    assert_allclose(kitagawa(NEONATAL, measure=measure)[published.columns], published, rtol=1e-6)


@pytest.mark.parametrize(
    ("options", "shares"),
    [
        ({"variance": 1}, [33.98, 8.71, 7.44, 6.62, 4.24]),
        ({"variance": 1, "index": 0.5}, [28.51, 7.41, 6.59, 5.87, 3.80]),
        ({"by": "apgar", "at": "0,1"}, [11.78]),
        ({"by": "birthweight", "at": "0,1"}, [5.31]),
        ({"by": "gestation", "at": "0,1"}, [4.88]),
        ({"breaks": "finest", "at": "0,1h,1"}, [22.20, 21.18]),
        ({"variance": 1, "ages": "7-28"}, [7.44, 6.62, 4.24]),
    ],
)
def test_known_shares(observed, options, shares):
    assert_allclose(kitagawa(NEONATAL, **options)["share"], shares, atol=0.005)


def test_selection_between_and_within(observed):
    first = kitagawa(NEONATAL, variance=1).iloc[0]
    parts = 100 * first[["selection_between", "selection_within"]] / first["total"]
    assert_allclose(parts, [21.28, 12.69], atol=0.005)


@given(tables(), st.floats(0.01, 3), st.sampled_from([-0.2, 0.3, 0.5]))
def test_hidden_frailty_is_the_plain_formula_on_reweighted_strata(table, variance, index):
    cumulative = -np.log(table.exposure / table.births[:, None] / np.diff(table.breaks))
    z = (1 + index * cumulative * variance / (1 - index)) ** ((index - 1) / index)
    weights, rates = table.exposure / table.exposure.sum(axis=0) * z, table.rates / z
    direct = ((weights[:, 1:] + weights[:, :-1]) / 2 * np.diff(rates)).sum(axis=0)
    selection = ((rates[:, 1:] + rates[:, :-1]) / 2 * np.diff(weights)).sum(axis=0)
    found = kitagawa(table, at=table.starts, variance=variance, index=index)
    assert_allclose(found[["direct", "selection"]].T, [direct, selection], rtol=1e-7, atol=1e-14)


@given(tables(), st.sampled_from(["mean", "variance"]))
def test_the_order_of_factors_changes_nothing(table, measure):
    assert_allclose(*(kitagawa(table, by=by, measure=measure) for by in ("a,b", "b,a")), rtol=1e-6)


@given(tables(), st.sampled_from([0, 0.5]))
def test_selection_explains_half_at_the_tipping_point(table, index):
    for step, row in kitagawa(table, index=index).query("tipping_point > 0").iterrows():
        share = kitagawa(table, variance=row["tipping_point"], index=index, at=row[:2])["share"]
        assert share[0] == pytest.approx(50), step


def test_constant_hazards_make_all_of_it_selection():
    table = with_constant_hazards([9900, 100], [1e-4, 0.1], np.arange(29.0))
    assert_allclose(kitagawa(table)["share"], 100)


def test_identical_strata_and_one_stratum_show_none():
    assert_allclose(kitagawa(from_deaths([100, 200], [[9, 4], [18, 8]]))["share"], 0, atol=1e-12)
    result = neomort.decompose(from_deaths(100, [9, 4]))
    assert result.to_frame()["selection"][0] == 0
    assert any("only one stratum" in note for note in result.notes)


def test_no_change_has_no_share():
    result = neomort.decompose(with_constant_hazards([100], [0.01], np.arange(3.0)))
    assert np.isnan(result.to_frame()["share"][0])
    assert "Nothing changes, so there is no share" in result.notes[0]


def test_a_stratum_that_dies_out_is_all_selection_and_flagged():
    result = neomort.decompose(from_deaths([1000, 10], [[0, 0], [10, 0]]), variance=1)
    assert result.to_frame()["share"][0] == pytest.approx(100)
    assert any("g1" in note for note in result.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"variance": 5, "index": -1}, "Keep the variance below"),
        ({"variance": 1e6}, "too large to compute"),
        ({"variance": 1, "measure": "variance"}, "for the mean only"),
        ({"at": "0"}, "only one"),
        ({"at": "0,28"}, "the last starts at 27"),
        ({"at": "0,2.5"}, "inside the interval 2-3"),
    ],
)
def test_impossible_questions(options, message):
    with pytest.raises(NeomortError, match=message):
        kitagawa(NEONATAL, **options)


def test_a_modal_stratum_without_deaths_and_a_cohort_that_dies_out():
    with pytest.raises(NeomortError, match="largest stratum has no deaths at age 1"):
        kitagawa(from_deaths([1000, 10], [[1, 0], [2, 1]]), measure="mean-mode")
    with pytest.raises(NeomortError, match="Nobody in this selection is at risk in day 1"):
        kitagawa(from_deaths(3, [3, 0]), at="0,1")
