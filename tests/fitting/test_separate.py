import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

import neomort
from neomort import LifeTable, NeomortError
from neomort.fitting import fit_model
from neomort.hazards import LAWS
from tests.cohorts import NEONATAL, expected_counts, from_deaths

DAYS = np.arange(60.0)


@pytest.fixture
def cohort():
    rng = np.random.default_rng(1)
    return from_deaths(5e5, rng.poisson(5e5 * 3e-4 * (DAYS + 0.05) ** -0.6 * np.exp(-0.01 * DAYS)))


def glm(table, *columns):
    design = np.column_stack([np.ones(len(DAYS)), *columns])
    poisson = sm.families.Poisson()
    return sm.GLM(table.deaths[0], design, poisson, exposure=table.exposure[0]).fit(tol=1e-12)


def test_log_quadratic_equals_statsmodels(cohort):
    ours = neomort.fit(cohort, "log-quadratic", timing="start").to_frame()
    peer = glm(cohort, np.log1p(DAYS), np.log1p(DAYS) ** 2)
    assert_allclose(ours["estimate"], peer.params, rtol=1e-5)
    assert_allclose(ours[["low", "high"]], peer.conf_int(), rtol=1e-5)
    assert_allclose(
        ours.loc[0, ["deviance", "log_likelihood"]].astype(float), [peer.deviance, peer.llf]
    )


def test_power_exponential_equals_a_profile_over_statsmodels(cohort):
    def given(log_c):
        return glm(cohort, -np.log(DAYS + np.exp(log_c)), -DAYS)

    log_c = minimize_scalar(lambda c: given(c).deviance, bounds=(-10, 2), options={"xatol": 1e-8}).x
    log_a, p, b = given(log_c).params
    ours = neomort.fit(cohort, "power-exponential", timing="start")
    assert ours.status == ("ok",)
    assert_allclose(ours.values[0], [np.exp(log_a), p, np.exp(log_c), b], rtol=1e-4)


@pytest.mark.parametrize("breaks", [range(29), [0, 1 / 24, 1, 7, 28, 91, 365]])
@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("log-quadratic", (-5.5, -2, 0.15)),
        ("log-quadratic", (1.6, -4, 0.3)),  # 80% die on the first day
        ("power-exponential", (5e-4, 0.9, 0.0025, 0.003)),
        ("power-exponential", (0.3, 1.1, 0.01, 0.02)),
    ],
)
def test_interval_timing_recovers_the_truth_from_exact_counts(name, truth, breaks):
    counts = expected_counts(lambda x: np.exp(LAWS[name].log_hazard(x, *truth)), 1e8, list(breaks))
    fit = neomort.fit(LifeTable.from_counts(breaks, **counts), name)
    assert fit.timing == "interval"
    assert_allclose(fit.values[0], truth, rtol=2e-4)


def test_parameters_are_on_age_since_birth_when_young_ages_are_cut():
    truth = -6, -1, 0.1
    counts = expected_counts(
        lambda x: np.exp(LAWS["log-quadratic"].log_hazard(x, *truth)), 1e8, DAYS
    )
    fit = neomort.fit(LifeTable.from_counts(DAYS, **counts), "log-quadratic", ages="7-28")
    assert_allclose(fit.values[0], truth, rtol=1e-4)


@pytest.mark.parametrize("timing", ["start", "interval"])
@pytest.mark.parametrize("name", ["gompertz", "log-quadratic", "power-exponential"])
def test_strata_without_a_finite_estimate_say_so(name, timing):
    deaths = [[90, 30, 22, 15, 14, 11], [0] * 6, [7, 0, 0, 0, 0, 0]]
    fit = neomort.fit(from_deaths([1e4] * 3, deaths), name, timing=timing)
    assert fit.failed.tolist() == [False, True, True]
    assert "no deaths" in fit.detail[1]
    assert "finite estimate" in fit.detail[2]
    assert fit.to_frame().query("status == 'failed'")["estimate"].isna().all()
    hazards = fit.curves(np.arange(6.0), since=0).hazard
    assert (hazards[1] == 0).all()
    assert np.isfinite(hazards).all()


def test_too_few_intervals_and_no_deaths():
    fit = neomort.fit(from_deaths(100, [9, 4, 2]), "power-exponential")
    assert fit.detail == ("it needs 4 or more age intervals",)
    with pytest.raises(NeomortError, match="no deaths among the 100 births"):
        neomort.fit(from_deaths(100, [0, 0, 0]), "log-quadratic")


def test_a_rising_hazard_ends_on_the_power_exponentials_boundary():
    table = from_deaths(1e4, [5, 8, 12, 20, 30])
    fit = neomort.fit(table, "power-exponential", timing="start")
    assert fit.status == ("boundary",)
    assert fit.values[0, [1, 3]].tolist() == [0, 0]
    assert fit.values[0, 0] == pytest.approx(table.deaths.sum() / table.exposure.sum())


def test_a_parameter_that_the_data_cannot_see_is_not_called_ok():
    # From day 30 on, an offset of minutes leaves no trace.
    counts = expected_counts(lambda x: 3e-4 * (x + 0.002) ** -0.6, 1e7, np.arange(366.0))
    fit = neomort.fit(LifeTable.from_counts(range(366), **counts), "shifted-power", ages="30-365")
    assert (fit.status[0], fit.detail[0]) == ("boundary", "c not identified")
    assert np.isnan(fit.high[0]).tolist() == [False, False, True]


def test_the_published_power_exponential(observed):
    table = neomort.load("us-infant-2005-2010")
    start = fit_model(table, "power-exponential", "start")
    assert start.deviance[0] == pytest.approx(1142.84, abs=0.005)
    assert_allclose(start.values[0], [2.4571e-4, 0.61366, 6.302e-4, 4.2383e-3], rtol=5e-5)
    interval = fit_model(table, "power-exponential", "interval")
    assert_allclose(interval.values[0], [5.321e-4, 0.8949, 2.475e-3, 7.64e-4], rtol=1e-3)

    a, p, c, b = interval.values[0]
    exact = expected_counts(lambda x: a * (x + c) ** -p * np.exp(-b * x), 1, table.breaks)
    expected = exact["deaths"] / exact["exposure"] * table.exposure[0]
    deviance = sm.families.Poisson().deviance(table.deaths[0], expected)
    assert interval.deviance[0] == pytest.approx(deviance, abs=0.01)


@pytest.mark.parametrize("factor", ["apgar", "gestation", "origin", "education"])
def test_the_56_populations_lie_in_their_published_intervals(observed, reference, factor):
    fit = fit_model(neomort.load(f"us-infant-by-{factor}"), "power-exponential", "start")
    published = reference("power-exponential-56").set_index(["cohort", "sex", "level"])
    published = published.loc[fit.strata.labels()]
    for name, values in zip(fit.law.names, fit.values.T, strict=True):
        assert (published[f"{name}_low"] < values).all()
        assert (values < published[f"{name}_high"]).all()


def test_fitting_strata_together_equals_fitting_them_alone():
    together = neomort.fit(NEONATAL, "power-exponential", by="gestation")
    alone = neomort.fit(NEONATAL, "power-exponential", where="gestation=Very preterm")
    assert_allclose(together.values[1], alone.values[0], rtol=1e-6)
