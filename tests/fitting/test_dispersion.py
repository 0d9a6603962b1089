"""Scatter beyond Poisson, on cohorts with a known truth."""

import numpy as np
import pytest
import statsmodels.api as sm

import neomort
from neomort import LifeTable
from neomort.errors import Caveat
from neomort.hazards import LAWS

TRUTH = np.array([[3e-4, 0.65, 0.02, 0.004]])
NOISES = {
    "none": lambda rng, mean: rng.poisson(mean),
    "in the rate": lambda rng, mean: rng.poisson(mean * rng.gamma(1 / 0.0225, 0.0225, mean.shape)),
    "in clusters": lambda rng, mean: 3 * rng.poisson(mean / 3),
}


def cohorts(noise, count, births=3e6, days=120):
    exposure = np.full((count, days), births)
    mean = exposure * LAWS["power-exponential"].hazard(np.arange(days), TRUTH)
    return LifeTable.from_counts(
        range(days + 1),
        at_risk=exposure,
        deaths=NOISES[noise](np.random.default_rng(0), mean),
        exposure=exposure,
        strata={"run": range(count)},
    )


def fitted(table, model="power-exponential", **options):
    return neomort.fit(table, model, timing="start", **options)


def coverage(fit):
    return ((fit.low < TRUTH) & (fit.high > TRUTH)).mean(axis=0)


@pytest.mark.slow
@pytest.mark.parametrize("noise", NOISES)
def test_intervals_that_allow_for_dispersion_cover_the_truth(noise):
    table = cohorts(noise, 300)
    wald, allowing = fitted(table), fitted(table, dispersion=True)
    assert (coverage(allowing) > 0.91).all()
    assert (coverage(allowing) < 0.99).all()
    assert (coverage(wald).mean() > 0.9) == (noise == "none")
    assert any(isinstance(note, Caveat) for note in wald.notes) == (noise != "none")
    assert not any(isinstance(note, Caveat) for note in allowing.notes)
    assert (allowing.hazards([3])["high"] >= wald.hazards([3])["high"] * (1 - 1e-9)).all()


@pytest.mark.parametrize("births", [3e3, 3e4])
def test_sparse_counts_raise_no_false_alarm(births):
    assert fitted(cohorts("none", 100, births), "unity-shifted-power", ages="7-120").notes == ()


def test_the_dispersion_is_that_of_statsmodels():
    table = cohorts("in clusters", 1).keep_ages(7, 120)
    design = sm.add_constant(np.log1p(table.starts))
    model = sm.GLM(table.deaths[0], design, sm.families.Poisson(), exposure=table.exposure[0])
    ours = fitted(table, "unity-shifted-power").to_frame()
    assert ours["dispersion"][0] == pytest.approx(model.fit(scale="X2").scale)


def test_one_kind_of_interval_at_a_time():
    with pytest.raises(neomort.NeomortError, match="Choose one"):
        fitted(cohorts("none", 1), dispersion=True, bootstrap=100)
