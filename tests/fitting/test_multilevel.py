from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag
from scipy.stats import poisson

import neomort
from neomort import LifeTable, NeomortError
from neomort.fitting import fit_model
from neomort.fitting.likelihood import likelihood_of
from neomort.fitting.multilevel import newton
from neomort.fitting.multilevel.laplace import Laplace
from neomort.fitting.multilevel.tree import nest
from neomort.hazards import LOG_QUADRATIC
from tests.cohorts import NEONATAL, from_deaths

FIXED = np.array([-5, -1.2, 0.1])
LOADING = np.array([[0.6, 0, 0], [-0.2, 0.2, 0], [0.02, -0.03, 0.04]])


def simulate(sizes, seed, timing="start", days=14, exposure=2e4):
    """Poisson deaths from the model, with LOADING on the innermost level and less above it."""
    rng = np.random.default_rng(seed)
    truth = FIXED[None]
    for depth, size in enumerate(sizes, start=1):
        truth = np.repeat(truth, size, axis=0)
        truth = truth + rng.normal(size=truth.shape) @ LOADING.T * depth / len(sizes)
    # Hazards are so low that an interval's rate is the mean of its hazard.
    within = np.array([0]) if timing == "start" else (np.arange(50) + 0.5) / 50
    log_age = np.log1p(np.arange(days)[:, None] + within)
    rates = np.exp(np.polynomial.polynomial.polyval(log_age, truth.T)).mean(axis=2)
    exposures = np.full(rates.shape, exposure)
    levels = np.array(list(product(*map(range, sizes)))).T
    table = LifeTable.from_counts(
        range(days + 1),
        at_risk=exposures,
        deaths=rng.poisson(rates * exposure),
        exposure=exposures,
        strata=dict(zip("abcdef", levels, strict=False)),
    )
    return table, truth


def laplace_of(table, timing):
    likelihood = likelihood_of(table, LOG_QUADRATIC, timing)
    return Laplace(likelihood, nest(table.strata), np.tile(FIXED, (len(table.strata), 1)))


@pytest.mark.parametrize("timing", ["start", "interval"])
def test_simulated_parameters_are_recovered(timing):
    table, truth = simulate([40, 10], seed=3, timing=timing, exposure=2e5)
    fit = neomort.fit(table, "multilevel", timing=timing)
    assert (np.abs(fit.hierarchy.fixed - FIXED) < 3 * fit.hierarchy.fixed_errors).all()
    covariance = LOADING @ LOADING.T
    scale = np.sqrt(np.outer(*[np.diag(covariance)] * 2))
    assert_allclose(fit.hierarchy.covariances["b"] / scale, covariance / scale, atol=0.2)
    assert_allclose(4 * fit.hierarchy.covariances["a"] / scale, covariance / scale, atol=0.65)
    assert 0.93 < ((fit.low < truth) & (truth < fit.high)).mean() < 0.97


@pytest.mark.parametrize("sizes", [[5], [3, 3], [2, 2, 3], [2, 2, 2, 2]])
def test_the_tree_equals_dense_linear_algebra(sizes):
    table, _ = simulate(sizes, seed=len(sizes), exposure=300)
    loadings = np.array([LOADING * (1 + depth / 2) for depth in range(len(sizes))])
    loadings[0, :, 2] = 0  # a singular covariance
    laplace = laplace_of(table, "start")
    mode = laplace.mode(FIXED, loadings)

    design = np.vander(np.log1p(table.starts), 3, increasing=True)
    count = len(table.strata)
    blocks = [
        block_diag(*[np.tile(design @ loading, (count // nodes, 1))] * nodes)
        for nodes, loading in zip(np.cumprod(sizes), loadings, strict=True)
    ]
    z, deaths = np.hstack(blocks), table.deaths.ravel()
    offset = np.log(table.exposure.ravel()) + np.tile(design @ FIXED, count)
    u = np.zeros(z.shape[1])
    for _ in range(60):
        mean = np.exp(offset + z @ u)
        hessian = z.T @ (mean[:, None] * z) + np.eye(len(u))
        u += 0.5 * np.linalg.solve(hessian, z.T @ (deaths - mean) - u)
    dense = -2 * poisson.logpmf(deaths, mean).sum() + u @ u + np.linalg.slogdet(hessian)[1]
    assert mode.deviance - 2 * laplace.likelihood.saturated().sum() == pytest.approx(
        dense, abs=1e-5
    )


@pytest.mark.parametrize("timing", ["start", "interval"])
def test_the_gradient_equals_finite_differences(timing):
    table, _ = simulate([3, 2, 3], seed=5, exposure=500)
    laplace, rng = laplace_of(table, timing), np.random.default_rng(0)
    fixed, loadings = FIXED + np.array([2, 0, 0]), np.array([LOADING] * 3)
    by_fixed, by_covariance = laplace.gradient(laplace.mode(fixed, loadings))
    for _ in range(4):
        a, b = rng.normal(size=3), rng.normal(size=loadings.shape)
        up, down = (laplace.mode(fixed + h * a, loadings + h * b).deviance for h in (1e-4, -1e-4))
        slope = by_fixed @ a + (2 * by_covariance @ loadings * b).sum()
        assert slope == pytest.approx((up - down) / 2e-4, rel=1e-3)


@pytest.mark.parametrize("by", ["d", "c,a", "b,d,a", "d,c,b,a"])
def test_any_factors_nest_in_any_order(by):
    fit = neomort.fit(simulate([2, 3, 2, 3], seed=2)[0], "multilevel", by=by, timing="start")
    assert not fit.failed.any()
    assert list(fit.hierarchy.covariances) == by.split(",")


def test_the_unit_of_exposure_only_shifts_the_level():
    table, _ = simulate([6], seed=4)
    years = LifeTable.from_counts(
        table.breaks,
        at_risk=table.at_risk,
        deaths=table.deaths,
        exposure=table.exposure / 365.25,
        strata=table.strata,
    )
    one, other = (fit_model(each, "multilevel", "start") for each in (table, years))
    assert_allclose(other.values, one.values + np.array([np.log(365.25), 0, 0]), atol=1e-4)
    assert_allclose(other.log_likelihood, one.log_likelihood)


def test_identical_strata_put_the_covariance_on_its_boundary():
    fit = neomort.fit(from_deaths([1e4] * 4, [[90, 30, 22, 15, 14]] * 4), "multilevel")
    assert (fit.status[0], fit.detail[0]) == ("boundary", "singular covariance: group")


def test_what_cannot_be_fitted_is_named():
    with pytest.raises(NeomortError, match="one stratum"):
        neomort.fit(from_deaths(100, [9, 4, 2]), "multilevel")
    with pytest.raises(NeomortError, match="at most 5 factors"):
        neomort.fit(simulate([2] * 6, seed=0)[0], "multilevel")
    fit = neomort.fit(from_deaths([100, 100], [[9, 0, 0], [3, 0, 0]]), "multilevel")
    assert "no estimate here: the deaths fall at too few ages" in fit.notes[0]


def test_the_252_strata_reach_the_best_known_optimum(observed):
    fit = fit_model(neomort.load(NEONATAL), "multilevel", "start")
    assert -2 * fit.log_likelihood[0] == pytest.approx(19062.13, abs=0.005)
    assert_allclose(fit.hierarchy.fixed, [-3.62, -2.10, 0.262], rtol=3e-3)


@pytest.mark.parametrize("timing", ["start", "interval"])
def test_an_age_without_deaths_still_has_an_estimate_and_a_warning(timing):
    table = from_deaths([300, 7000], [[0, 5, 7], [0, 3, 9]], [0, 1, 7, 28])
    fit = neomort.fit(table, "multilevel", timing=timing)
    assert fit.status == ("boundary", "boundary")
    assert any("Half a death" in note for note in fit.notes)
    expected = fit.residuals()["expected"].to_numpy().reshape(2, 3)
    assert_allclose(expected.sum(axis=0), [0.5, 8, 16], atol=0.6)
    assert_allclose(expected.sum(axis=1), [12, 12], atol=1.5)


@pytest.mark.parametrize("timing", ["start", "interval"])
def test_bfgs_finds_the_optimum_that_newtons_method_does(timing, monkeypatch):
    table, _ = simulate([3, 4], seed=6, timing=timing)
    by_newton = fit_model(table, "multilevel", timing)
    monkeypatch.setattr(newton, "_MAX_STEPS", 0)
    by_bfgs = fit_model(table, "multilevel", timing)
    assert_allclose(by_newton.log_likelihood, by_bfgs.log_likelihood, rtol=0, atol=1e-4)
    assert_allclose(by_newton.values, by_bfgs.values, atol=2e-3)
