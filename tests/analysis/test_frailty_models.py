"""One contract for every baseline with every frailty, and inversion of tables."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import neomort
from neomort import LifeTable, NeomortError
from neomort.fitting import fit_model
from neomort.hazards import BASELINES, FRAILTIES, MIXED
from tests.cohorts import NEONATAL, counts_from, expected_counts, from_deaths

FRAILTY_VALUES = {
    "gamma": {"variance": 40},
    "inverse-gaussian": {"variance": 500},
    "hougaard": {"variance": 30, "index": -0.6},
    "two-groups": {"share": 0.01, "ratio": 300},
}
AGES = np.array([0.01, 1, 7, 100])
pairs = pytest.mark.parametrize(("baseline", "frailty"), list(product(BASELINES, FRAILTIES)))


def population(baseline, frailty, invert=False, **changes):
    typical = {p.name: p.typical for p in BASELINES[baseline].parameters}
    values = typical | FRAILTY_VALUES[frailty] | changes
    return neomort.population(baseline, frailty, invert=invert, **values)


def derivative(model, column):
    up, down = (column(model.to_frame(AGES * (1 + h))) for h in (1e-5, -1e-5))
    return (up - down) / (2e-5 * AGES)


@pairs
@pytest.mark.parametrize("invert", [False, True])
def test_survival_hazard_and_slope_agree(baseline, frailty, invert):
    model = population(
        baseline, frailty, invert, **{"variance": 5} if invert and frailty != "two-groups" else {}
    )
    at_birth, rows = model.to_frame([0]).iloc[0], model.to_frame(AGES)
    assert (at_birth["survival"], at_birth["mean_frailty"]) == (1, pytest.approx(1))
    for whose in "", "individual_":
        slope = derivative(model, lambda rows, whose=whose: -np.log(rows[f"{whose}survival"]))
        assert_allclose(slope, rows[f"{whose}hazard"], rtol=1e-5)
    slope = derivative(model, lambda rows: rows["hazard"])
    assert_allclose(rows["direct"] + rows["selection"], slope, rtol=1e-5, atol=1e-13)
    own_slope = derivative(model, lambda rows: rows["individual_hazard"])
    assert_allclose(rows["direct"], own_slope * rows["mean_frailty"], rtol=1e-5, atol=1e-13)
    assert_allclose(rows["selection"], -rows["frailty_variance"] * rows["individual_hazard"] ** 2)
    steps = model.kitagawa(AGES)
    assert_allclose(steps["direct"] + steps["selection"], np.diff(rows["hazard"]), atol=1e-15)


@pairs
def test_inversion_undoes_mixing_and_the_fitted_law_is_the_same_model(baseline, frailty):
    model = population(baseline, frailty)
    mixed = model.frailty.mix(model.law.cumulative(AGES, np.array([model.values]))[0])
    assert_allclose(model.frailty.unmix(mixed.cumulative), mixed, rtol=1e-9, atol=1e-15)

    law, rows = MIXED[f"{baseline}+{frailty}"], model.to_frame(AGES)
    values = np.array([[*model.values, *FRAILTY_VALUES[frailty].values()]])
    assert_allclose(law.hazard(AGES, values)[0], rows["hazard"])
    assert_allclose(law.slope(AGES, values)[0], rows["slope"])


@pairs
@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize("tiny", [0, 1e-17, 1e-12])
def test_no_variance_gives_the_homogeneous_limit(baseline, frailty, invert, tiny):
    alike = {"ratio": 1 + tiny} if frailty == "two-groups" else {"variance": tiny}
    model = population(baseline, frailty, invert, **alike)
    rows, values = model.to_frame(AGES), np.array([model.values])
    assert_allclose(rows["hazard"], model.law.hazard(AGES, values)[0], rtol=1e-11)
    assert_allclose(rows["survival"], np.exp(-model.law.cumulative(AGES, values)[0]), rtol=1e-11)
    assert_allclose(rows["individual_survival"], rows["survival"], rtol=1e-11)


@pytest.mark.parametrize("baseline", BASELINES)
@pytest.mark.parametrize("index", [1e-12, -1e-12, 0])
def test_an_index_near_zero_gives_the_gamma(baseline, index):
    near = population(baseline, "hougaard", variance=40, index=index).to_frame(AGES)
    assert_allclose(near, population(baseline, "gamma").to_frame(AGES), rtol=1e-9)


def test_textbook_cases():
    gamma = neomort.population("constant", a=0.02, variance=0.5).to_frame([1])
    assert gamma["survival"][0] == pytest.approx(0.98029605, abs=5e-9)
    groups = neomort.population("constant", "two-groups", a=0.001099, share=0.01, ratio=1000)
    assert_allclose(
        groups.to_frame([0, 7, 28])["hazard"], [0.001099, 0.000599, 0.000161], atol=5e-7
    )
    # A flat population hazard can hide a Gompertz.
    flat = neomort.population("constant", invert=True, a=0.01, variance=3).to_frame(AGES)
    assert_allclose(flat["individual_hazard"], 0.01 * np.exp(0.03 * AGES))


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("gompertz+gamma", (0.004, -0.02, 300)),
        ("constant+two-groups", (0.004, 0.003, 2000)),
        ("gompertz+hougaard", (0.01, -0.005, 2000, 0.4)),
        ("weibull+inverse-gaussian", (0.01, 0.7, 200)),
    ],
)
def test_mixed_laws_are_recovered_from_exact_counts(name, truth):
    breaks = [0, 1 / 24, 0.5, 1, 2, 4, 7, 14, 28, 60, 120, 365]
    values = np.array([truth])
    counts = counts_from(lambda x: MIXED[name].cumulative(x, values)[0], 1e9, breaks)
    assert_allclose(
        neomort.fit(LifeTable.from_counts(breaks, **counts), name).values, values, rtol=2e-3
    )


def test_the_papers_hougaard_gompertz_fit(observed):
    fit = fit_model(neomort.load("us-infant-2008-2012"), "gompertz+hougaard", "start")
    a, b, variance, index = fit.values[0]
    assert fit.deviance[0] == pytest.approx(801.65, abs=0.005)
    assert_allclose(
        [a, b, (1 - index) / variance, index], [2.4987e-3, -5.481e-3, 5.814e-5, 0.3719], rtol=2e-4
    )
    model = neomort.population("gompertz", "hougaard", a=a, b=b, variance=variance, index=index)
    assert model.to_frame([0])["share"][0] == pytest.approx(99.98, abs=0.005)


def test_the_crossover_of_us_males_in_2002(files):
    alive = np.loadtxt(files / "samples" / "us-males-2002-white-black.dat")[:, 1:].T
    table = from_deaths(alive[:, 0], -np.diff(alive), strata={"race": ["White", "Black"]})
    assert neomort.invert(table, variance=1).crossovers() == {"population": 88, "individual": 98}


def test_inverting_a_table_finds_the_constant_hazard_behind_it():
    breaks = np.arange(0, 28.1, 0.25)
    counts = expected_counts(lambda x: 0.002 / (1 + 50 * 0.002 * x), 1e6, breaks)
    rows = neomort.invert(LifeTable.from_counts(breaks, **counts), variance=50).to_frame()
    assert_allclose(rows["individual_rate"], 0.002, rtol=1e-4)
    never = neomort.invert("us-infant-by-gestation", by="sex", breaks="0,28,365", variance=1)
    assert never.crossovers() == {"population": None, "individual": None}


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: neomort.population("gomperts"), "Did you mean 'gompertz'"),
        (lambda: neomort.population("constant", a=1), "Give a value for variance"),
        (lambda: neomort.population("constant", a=1, variance=1, b=2), "Unknown parameter 'b'"),
        (
            lambda: neomort.population("constant", a=-1, variance=1),
            "a must be a number from 0, not",
        ),
        (lambda: population("constant", "gamma").to_frame([-1]), "not an age"),
        (lambda: population("constant", "hougaard", True).to_frame([100]), "never at risk"),
        (lambda: neomort.invert(NEONATAL, variance=1).crossovers(), "this table has 252"),
    ],
)
def test_mistakes_are_named(ask, message):
    with pytest.raises(NeomortError, match=message):
        ask()


@pytest.mark.parametrize("frailty", ["gamma", "inverse-gaussian"])
def test_the_survivors_density_is_that_at_birth_thinned_by_death(frailty):
    model = neomort.population("constant", frailty, a=0.05, variance=2)
    born, left = model.distribution(0), model.distribution(7)
    peer = stats.gamma(0.5, scale=2) if frailty == "gamma" else stats.invgauss(2, scale=0.5)
    z = born["frailty"]
    assert_allclose(born["density"], z * peer.pdf(z), rtol=1e-9, atol=1e-200)
    thinned = born["density"] * np.exp(-0.35 * z) / model.to_frame([7])["survival"][0]
    assert_allclose(left["density"], thinned, rtol=1e-9, atol=1e-200)


def test_holding_a_frailty_and_inverting_with_the_same_gives_the_baseline_back():
    rows = neomort.population("constant", held="gamma,30", a=0.01, variance=30).to_frame([0, 9])
    assert_allclose(rows["individual_hazard"], 0.01)
    assert_allclose(rows["hazard"], [0.01, 0.01 / (1 + 30 * 0.09)])


def test_any_law_can_stand_alone_and_run_on_gestational_weeks():
    rows = neomort.population("pareto", "none", a=0.001, c=7).to_frame([23, 24], gestational=True)
    assert_allclose(rows["hazard"], [0.001, 0.0005])
    assert_allclose(rows["slope"], [-0.001, -0.00025])
