import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.stats import chi2

import neomort
from neomort.fitting.diagnostics import loess
from neomort.fitting.posterior import split_r_hat
from neomort.fitting.search import search
from neomort.hazards import LAWS
from tests.cohorts import TRUTHS, from_deaths

DAYS = np.arange(60.0)


@pytest.fixture(scope="module")
def cohort():
    hazard = 3e-4 * (DAYS + 0.05) ** -0.6 * np.exp(-0.01 * DAYS)
    return from_deaths(1e6, np.random.default_rng(4).poisson(1e6 * hazard))


def glm(table, *columns, offset=0):
    design = np.column_stack([np.ones(len(DAYS)), *columns])
    offset = offset + np.log(table.exposure[0])
    return sm.GLM(table.deaths[0], design, sm.families.Poisson(), offset=offset).fit(tol=1e-12)


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("constant", []),
        ("gompertz", [DAYS]),
        ("negative-gompertz", [-DAYS]),
        ("unity-shifted-power", [-np.log1p(DAYS)]),
    ],
)
def test_log_linear_laws_equal_statsmodels(cohort, name, columns):
    fit, peer = neomort.fit(cohort, name, timing="start"), glm(cohort, *columns)
    assert_allclose(fit.working[0], peer.params, rtol=1e-5)
    assert_allclose([fit.aic[0], fit.null_deviance[0]], [peer.aic, peer.null_deviance])
    assert_allclose(fit.residuals()["residual"], peer.resid_pearson, atol=1e-3)
    band = peer.get_prediction(which="linear", offset=np.zeros(len(DAYS))).conf_int()
    assert_allclose(fit.hazards(DAYS)[["low", "high"]], np.exp(band), rtol=1e-4)


def test_the_profile_of_c_equals_statsmodels(cohort):
    for name, rest in (
        ("pareto", lambda t: glm(cohort, offset=-t)),
        ("shifted-power", lambda t: glm(cohort, -t)),
    ):
        fit = neomort.fit(cohort, name, timing="start")
        rows = fit.profile()
        assert rows["deviance"].min() == pytest.approx(fit.deviance[0])
        assert_allclose(
            rows["deviance"][::5],
            [rest(np.log(DAYS + c)).deviance for c in rows["c"][::5]],
            rtol=1e-6,
        )


def test_any_parameter_is_profiled_on_its_own_scale(cohort):
    fit = neomort.fit(cohort, "gompertz", timing="start")
    slopes, levels = fit.profile(), fit.profile("a")
    held = [glm(cohort, offset=b * DAYS).deviance for b in slopes["b"][::8]]
    assert_allclose(slopes["deviance"][::8], held, rtol=1e-6)
    for k, rows in enumerate([levels, slopes]):
        values = rows[fit.law.names[k]]
        assert values.min() < fit.low[0, k] < fit.high[0, k] < values.max()
        assert rows["deviance"].max() - fit.deviance[0] == pytest.approx(25, rel=0.15)
    with pytest.raises(neomort.NeomortError, match="Choose from: a, b"):
        fit.profile("c")


def test_loess_equals_rs():
    # predict(loess(y ~ x, span = 0.4, degree = 2, surface = "direct")) in R 4.2
    x = np.array([0, 1 / 24, *range(1, 39)])
    smooth = loess(x, np.sin(x / 3) + np.cos(7 * x) / 2)
    in_r = [0.4727451828, 0.4775013768, 0.6173161130, 0.7826536180, 0.2425587405]
    assert_allclose(smooth[[0, 1, 9, 24, 39]], in_r, atol=1e-9)


def test_only_nested_laws_are_tested(cohort):
    names = "shifted-power", "power-exponential", "negative-gompertz", "log-quadratic"
    fits = [neomort.fit(cohort, name, timing="start") for name in names]
    rows = neomort.compare(fits)
    assert rows["aic"].is_monotonic_increasing
    tests = rows.set_index("model").loc[list(names)]
    assert tests["tested_against"].tolist() == ["", "shifted-power", "", ""]
    expected = chi2.sf(fits[0].deviance[0] - fits[1].deviance[0], 1)
    assert tests["p_value"].iloc[1] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("simple", "general"), [(n, g) for n, law in LAWS.items() for g in law.within]
)
def test_a_law_fits_no_worse_than_one_that_it_contains(simple, general):
    expected = 1e7 * LAWS[simple].hazard(DAYS, np.array([TRUTHS[simple]]))[0]
    table = from_deaths(1e7, np.random.default_rng(1).poisson(expected))
    # The larger law's extra parameters may well have no estimate here, but its deviance has one.
    smaller, larger = (search(table, LAWS[name], "interval")[1] for name in (simple, general))
    assert larger.deviance[0] <= smaller.deviance[0] + 0.01


def test_derived_figures_and_their_intervals(cohort):
    wald, drawn = (
        neomort.fit(cohort, "power-exponential", timing="start", bootstrap=n) for n in (None, 1000)
    )
    _, p, c, b = wald.values[0]
    exact = [
        (1 + 7 / c) ** p * np.exp(7 * b),
        100 * (1 - 2**-p),
        100 * (1 - np.exp(-b)),
        np.log(2) / b,
    ]
    assert_allclose(drawn.derived()["estimate"], exact)
    assert_allclose(
        drawn.derived().loc[1, ["low", "high"]].astype(float),
        100 * (1 - 2 ** -np.array([drawn.low[0, 1], drawn.high[0, 1]])),
        rtol=1e-5,
    )
    assert_allclose(*(f.hazards([3, 20])[["low", "high"]] for f in (wald, drawn)), rtol=0.02)


def test_the_bootstrap_follows_its_seed(cohort):
    first, again, other = (
        neomort.fit(cohort, "pareto", bootstrap=50, seed=s).low for s in (1, 1, 2)
    )
    assert (first == again).all()
    assert (first != other).all()


def test_r_hat_tells_chains_that_disagree():
    chains = np.random.default_rng(0).normal(size=(4, 4000, 1))
    assert split_r_hat(chains) < 1.002
    chains[0] += 1
    assert split_r_hat(chains) == pytest.approx(np.sqrt(1 + 3 / 14), abs=0.01)
