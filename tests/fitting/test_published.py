"""The papers' fits, from the observed counts and never from the stored results."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort.fitting import fit_model
from neomort.fitting.posterior import posterior
from neomort.papers import studies

pytestmark = pytest.mark.usefixtures("observed")


def fit_to(data, model, timing="start", **options):
    return fit_model(neomort.load(data, **options), model, timing)


@pytest.mark.parametrize(
    ("model", "deviance", "values"),
    [
        ("negative-gompertz", 403003.4, [1.4661e-4, 0.022834]),
        ("unity-shifted-power", 115978.1, [1.5759e-3, 1.1873]),
        ("pareto", 76072.5, [6.1077e-4, 0.18704]),
        ("shifted-power", 9961.9, [2.1574e-4, 0.69280, 1.2221e-3]),
        ("hougaard-negative-gompertz", 1104.61, [2.4498e-4, 0.61498, 6.373e-4, 5.7749e-3]),
        ("competing-risks", 3044.30, [1.6690e-4, 0.75112, 1.4584e-3, 2.6572e-5, 0.017635]),
    ],
)
def test_the_laws_with_start_timing(model, deviance, values):
    fit = fit_to(studies.WHOLE_COHORT, model)
    assert (fit.status[0], fit.deviance[0]) == ("ok", pytest.approx(deviance, abs=0.05))
    assert_allclose(fit.values[0], values, rtol=1e-4)


def test_the_mixture_passes_its_local_optima():
    fit = fit_to(studies.WHOLE_COHORT, "two-point-mixture")
    assert fit.deviance[0] <= 19111.4
    assert fit.values[0, 1] > fit.values[0, 3]


def test_timing_reverses_the_ranking():
    laws = "power-exponential", "competing-risks"
    start, interval = (
        [fit_to(studies.WHOLE_COHORT, law, t) for law in laws] for t in ("start", "interval")
    )
    assert_allclose(
        interval[1].values[0], [4.457e-4, 1.146, 0.01619, 2.216e-5, 9.783e-3], rtol=1e-3
    )
    assert [neomort.compare(fits)["model"][0] for fits in (start, interval)] == list(laws)


def test_the_exponential_after_the_first_month():
    fit = fit_to(studies.WHOLE_COHORT, "negative-gompertz", ages="30-365")
    assert fit.hazards([30])["hazard"][0] == pytest.approx(2.089e-5, rel=3e-4)
    assert fit.values[0, 1] == pytest.approx(0.00926, abs=5e-6)
    assert fit.deviance_explained[0] == pytest.approx(97.8, abs=0.05)


def test_the_monthly_contest():
    rows = studies.monthly_contest()
    assert rows.notna().all(axis=None)
    wins = (
        rows[list(studies.RIVALS)].gt(rows["negative-gompertz"], axis=0).groupby(rows["sex"]).sum()
    )
    assert wins.to_numpy().tolist() == [[44, 59, 23], [54, 60, 41]]


@pytest.mark.slow
@pytest.mark.parametrize("timing", ["start", "interval"])
@pytest.mark.parametrize(
    ("data", "model", "count"),
    [("us-infant-by-month", "power-exponential", 120), ("us-fetal-infant", "gestational", 28)],
)
def test_every_table_fits(data, model, count, timing):
    assert fit_to(data, model, timing).failed.tolist() == [False] * count


@pytest.mark.parametrize(
    ("timing", "values", "deviance"),
    [
        ("start", [6.428e-4, 0.05307, 136.4, 1.707e-3, 12.99, 8.50], 210.0),
        ("interval", [6.899e-4, 0.05300, 136.8, 1.710e-3, 13.24, 7.96], 207.3),
    ],
)
def test_the_gestational_model(timing, values, deviance):
    fit = fit_to("us-fetal-infant", "gestational", timing, where="cohort=2009", by=())
    assert_allclose(fit.values[0], values, rtol=1e-3)
    assert fit.deviance[0] == pytest.approx(deviance, abs=0.06)


@pytest.mark.slow
def test_hougaard_gompertz_and_its_posterior():
    fit = fit_to("us-infant-2008-2012", "hougaard-gompertz")
    assert_allclose(fit.values[0], [2.4987e-3, -5.481e-3, 5.814e-5, 0.3719], rtol=2e-4)
    rows = posterior(fit, seed=1).to_frame()
    published = np.array(
        [
            [2.498e-3, 2.477e-3, 2.520e-3],
            [-5.47e-3, -5.64e-3, -5.30e-3],
            [5.85e-5, 5.41e-5, 6.30e-5],
            [0.371, 0.364, 0.379],
        ]
    )
    widths = published[:, 2:] - published[:, 1:2]
    assert (np.abs(rows[["estimate", "low", "high"]].to_numpy() - published) < 0.06 * widths).all()
    assert (rows["r_hat"] < 1.01).all()
    assert (rows["ess"] > 1000).all()

    interval = fit_to("us-infant-2008-2012", "hougaard-gompertz", "interval")
    assert (interval.status[0], interval.detail[0]) == ("boundary", "theta at its limit")


@pytest.mark.slow
def test_the_56_bootstraps(reference):
    ours = studies.populations().astype({"cohort": str, "sex": str, "level": str})
    explained = ours["deviance_explained"].dropna()
    assert (explained.min().round(1), explained.max().round(1)) == (94.5, 99.8)
    published = reference("power-exponential-56").set_index(["cohort", "sex", "level"])
    for parameter in "abp":
        rows = ours[ours["parameter"] == parameter].set_index(["cohort", "sex", "level"])
        ends = published.loc[rows.index, [f"{parameter}_low", f"{parameter}_high"]].to_numpy()
        assert len(rows) == 56
        assert (np.abs(rows[["low", "high"]].to_numpy() - ends) < np.diff(ends) / 4).all(), (
            parameter
        )


@pytest.mark.parametrize(("breaks", "a0"), [("0,1,7,28,91,182,365", 44.0), ("0,1,7,28,365", 50.9)])
def test_the_mean_age_at_death_from_wide_groups(breaks, a0):
    result = neomort.graduate(studies.WHOLE_COHORT, breaks=breaks)
    assert result.mean_age_at_death[0] == pytest.approx(a0, abs=0.1)
    assert "widest group" in result.notes[-1]
