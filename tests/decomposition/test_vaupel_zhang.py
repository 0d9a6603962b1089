from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort.decomposition.vaupel_zhang import Mixture, vaupel_zhang
from neomort.hazards.frailty import Hougaard
from tests.cohorts import NEONATAL, from_deaths, with_constant_hazards


def decompose(data=NEONATAL, **options):
    return neomort.decompose(data, "vaupel-zhang", **options).to_frame()


@pytest.fixture
def on_authors_coefficients(observed, reference):
    table = neomort.load(NEONATAL)
    rows = reference("strata-coefficients").set_index(list(table.factors))
    fit = replace(
        neomort.fit(table, "multilevel"), values=rows.loc[table.strata.labels()].to_numpy()
    )

    def run(ages=(0, 1, 7, 14, 21, 27), weights="exposure", **frailty):
        ages = np.array(ages, dtype=float)
        mixture = Mixture.of(table, ages, fit.curves(ages, since=0), weights)
        return vaupel_zhang(mixture, Hougaard(**frailty))

    return run


def test_the_authors_coefficients_give_his_results(on_authors_coefficients, reference):
    published = reference("vaupel-zhang")
    ours = on_authors_coefficients(published["age"])
    assert_allclose(ours[published.columns], published, rtol=5e-6)


@pytest.mark.parametrize(
    ("options", "shares"),
    [
        ({"weights": "births"}, [25.25, 5.05, 3.01, 4.00, 5.97, 9.84]),
        ({"variance": 1}, [46.99, 9.24, 5.92, 7.31, 9.55, 13.21]),
        ({"variance": 1, "index": 0.5}, [46.99, 8.24, 5.54, 6.75, 8.64, 11.69]),
    ],
)
def test_known_shares(on_authors_coefficients, options, shares):
    assert_allclose(on_authors_coefficients(**options)["share"], shares, atol=0.005)
    assert_allclose(decompose(**options)["share"], shares, atol=0.1)


def test_our_own_fit_gives_the_published_results(observed, reference):
    ours = decompose()
    published = reference("vaupel-zhang").set_index("age").loc[[0, 1, 7, 14, 21, 27]]
    assert_allclose(ours["share"], published["share"], atol=0.1)
    assert_allclose(ours["tipping_point"][:3], [1.13, 9.8, 15.7], rtol=2e-3)
    last = ours.iloc[-1]
    assert last["hazard_fixed_composition"] / last["hazard"] == pytest.approx(1.143, abs=5e-4)


def test_two_constant_hazards_fall_by_selection_alone():
    table = with_constant_hazards([990_000, 10_000], [1e-4, 0.1], np.arange(29.0))
    found = decompose(table, model="log-quadratic", at=[0, 7, 28])
    assert_allclose(found["hazard"], [0.001099, 0.000599, 0.000161], atol=5e-7)
    assert_allclose(found["share"], 100, atol=0.01)
    assert_allclose(found["hazard_fixed_composition"], 0.001099, rtol=1e-5)


@pytest.mark.parametrize(
    ("data", "age"), [(NEONATAL, 2), ("us-infant-by-apgar", 40), ("us-fetal-infant", 30)]
)
def test_the_slope_is_the_hazards_derivative(data, age):
    found = decompose(data, at=[age - 1e-4, age, age + 1e-4], variance=0.5, index=0.3)
    assert found["slope"][1] == pytest.approx(np.gradient(found["hazard"], 1e-4)[1], rel=1e-6)
    assert_allclose(found["direct"] + found["selection"], found["slope"])


@pytest.mark.parametrize("index", [-0.5, 0, 0.5])
def test_in_one_stratum_direct_is_the_individuals_slope_among_survivors(index):
    found = decompose(by=(), at=[3 - 1e-4, 3, 3 + 1e-4], variance=40, index=index)
    mean_frailty = found["hazard"] / found["hazard_individual"]
    slope = np.gradient(found["hazard_individual"], 1e-4)
    assert found["direct"][1] == pytest.approx(slope[1] * mean_frailty[1], rel=1e-6)


def test_cutting_young_ages_keeps_the_composition_and_frailty_of_birth():
    table = with_constant_hazards([9e5, 1e5], [1e-3, 0.05], np.arange(29.0))
    options = {"model": "log-quadratic", "at": [7, 20], "variance": 2, "index": 0.5}
    columns = ["hazard", "selection", "hazard_fixed_composition", "hazard_individual"]
    whole, later = (decompose(table, ages=ages, **options)[columns] for ages in (None, "7-28"))
    assert_allclose(later, whole, rtol=1e-4)


def test_gestational_hazards_are_per_week():
    table = neomort.load("us-fetal-infant", ages="55-70", by=())
    assert decompose(table, at=[60])["hazard"][0] == pytest.approx(table.rates[0, 5], rel=0.02)


@pytest.mark.parametrize("model", ["gamma-gompertz", "competing-risks", "two-point-mixture"])
def test_a_stand_in_is_the_pooled_hazard_scaled_to_the_stratums_deaths(model):
    thick = neomort.load("us-infant-2005-2010", breaks=range(366)).deaths[0].round()
    table = from_deaths([2.5e7, 50, 40], [thick, 0 * thick, 2 * (np.arange(365) == 0)])
    fit = neomort.fit(table, model, timing="start")
    assert fit.failed.tolist() == [False, True, True]
    hazards = fit.curves(table.starts, since=0).hazard
    assert_allclose((hazards * table.exposure).sum(axis=1)[1:], [0, 2])
    assert decompose(table, model=model, timing="start")["share"].notna().all()


def test_strata_too_thin_for_a_law_take_the_pooled_shape(observed):
    result = neomort.decompose(NEONATAL, "vaupel-zhang", model="log-quadratic")
    assert "49 of 252 strata" in result.notes[-1]
    assert result.to_frame()["share"][0] == pytest.approx(23.5, abs=0.5)
