from itertools import islice

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import linregress

import neomort
from neomort import LifeTable
from neomort.decomposition import simulation
from tests.cohorts import NEONATAL, from_deaths, with_constant_hazards

BIRTHS, RISKS = np.array([20_000, 1500]), np.array([[0.004, 0.002], [0.2, 0.03]])


def two_strata(draw):
    first = draw(BIRTHS, RISKS[:, 0])
    return from_deaths(BIRTHS, np.column_stack([first, draw(BIRTHS - first, RISKS[:, 1])]))


def test_factors_alone_and_added(observed):
    rows = neomort.decompose(NEONATAL, at=[0, 1]).factors()
    assert_allclose(rows["share"][:3], [4.88, 5.31, 11.78], atol=0.005)
    assert rows["strata"].tolist() == [5, 5, 12, 5, 21, 252]
    assert_allclose(rows["share"][[3, 5]], [4.88, 21.28], atol=0.005)


def test_every_method_on_one_question(observed):
    rows = neomort.decompose(NEONATAL, at=[0, 1]).methods().set_index("convention")["share"]
    expected = {"mean": 21.28, "variance": 24.81, "mean-mode": 23.44}
    expected |= {"start timing, exposure weights": 23.47, "start timing, births weights": 25.25}
    assert_allclose(rows[list(expected)], list(expected.values()), atol=0.03)
    assert rows.notna().all()


def test_with_constant_hazards_every_method_of_the_mean_says_all_selection():
    table = with_constant_hazards([9e5, 1e5], [1e-3, 0.1], np.linspace(0, 6, 13))
    rows = neomort.decompose(table, "vaupel-zhang", model="constant", at=[0, 2]).methods()
    assert_allclose(rows.loc[rows["convention"] != "variance", "share"], 100, atol=0.2)


@pytest.mark.slow
def test_bootstrap_intervals_cover_the_truth_95_times_in_100():
    truth = neomort.decompose(two_strata(np.multiply)).to_frame()["share"][0]
    draw = np.random.default_rng(1).binomial
    rows = [
        neomort.decompose(two_strata(draw), bootstrap=120, seed=i).to_frame() for i in range(120)
    ]
    covered = [row["share_low"][0] < truth < row["share_high"][0] for row in rows]
    assert 0.88 < np.mean(covered) < 0.995
    widths = [row["share_high"][0] - row["share_low"][0] for row in rows]
    assert np.mean(widths) == pytest.approx(3.92 * np.std([r["share"][0] for r in rows]), rel=0.2)


@pytest.mark.parametrize(
    "options",
    [
        {"measure": "mean-mode", "at": [0, 1, 7]},
        {"variance": 1},
        {"method": "regression"},
        {"method": "vaupel-zhang", "model": "log-quadratic", "at": [0, 7]},
        {"method": "vaupel-zhang", "model": "spline", "at": [0, 7]},
        {"between": "gestation", "by": "birthweight"},
    ],
)
def test_every_share_has_a_seeded_interval(options):
    def ends(seed):
        rows = neomort.decompose(NEONATAL, **{"by": "gestation"} | options, bootstrap=40, seed=seed)
        return rows.to_frame()[["share_low", "share", "share_high"]].to_numpy()

    assert (np.diff(ends(1)) > 0).all()
    assert (ends(1) == ends(1)).all()
    assert (ends(1) != ends(2)).any()


def test_simulated_cohorts_keep_censoring_and_late_entry():
    counts = {
        "at_risk": [[5000, 3000, 4000]],
        "deaths": [[100, 30, 20]],
        "censored": [[1900, 0, 0]],
    }
    table = LifeTable.from_counts([0, 1, 3, 9], exposure=[[4100, 7000, 23_000]], **counts)
    cohorts = list(islice(simulation.resampled(table, 0), 400))
    for name in "at_risk", "deaths", "exposure", "survival":
        mean = np.mean([getattr(cohort, name) for cohort in cohorts], axis=0)
        assert_allclose(mean, getattr(table, name), rtol=0.03 if name == "deaths" else 1e-3)


def test_noise_alone_is_recognised_in_thin_strata():
    draw, births = np.random.default_rng(0).binomial, np.full(3000, 5)
    first = draw(births, 0.1)
    thin = neomort.decompose(from_deaths(births, np.transpose([first, draw(births - first, 0.02)])))
    row = thin.noise().iloc[0]
    assert row["share"] > 5
    assert row["floor"] == pytest.approx(row["share"], rel=0.1)
    assert "differ by chance, and that looks like selection" in " ".join(thin.notes)

    thick = neomort.decompose(two_strata(np.multiply))
    assert not thick.noise()["matters"].any()
    assert thick.notes == ()


def test_the_distribution_of_risk(observed):
    risk = neomort.risk(NEONATAL)
    rows = risk.to_frame()
    first = rows.loc[0, ["variance", "mean_mode", "below_mean", "modal_share"]].astype(float)
    assert_allclose(first, [2.805e-3, 189.3, 97.8, 72.1], rtol=6e-4)

    law, peer = risk.taylor(), linregress(np.log(rows["mean"]), np.log(rows["variance"]))
    assert_allclose(law["estimate"], [2.457, 8.589], atol=5e-4)
    assert_allclose(law["standard_error"], [peer.stderr, peer.intercept_stderr])
    assert law["high"][0] - law["low"][0] == pytest.approx(2 * 2.0555 * peer.stderr, rel=1e-4)

    levels = risk.levels().set_index(["factor", "level"])["relative_frailty"]
    assert levels["birthweight", "Extremely low"] == pytest.approx(88.08, abs=0.005)
    pace = risk.pace()
    assert pace["hazard_first"].max() / pace["hazard_first"].min() == pytest.approx(244e3, rel=5e-3)


def test_the_distribution_of_two_constant_hazards():
    table = with_constant_hazards([9e5, 1e5], [1e-3, 0.1], np.arange(8))
    risk, frail = neomort.risk(table, model="constant"), 1 / (1 + 9 * np.exp(0.099 * 3))
    rows = risk.distribution(3, fitted=True)
    assert_allclose(rows[["rate", "cumulative"]], [[1e-3, 100 - 100 * frail], [0.1, 100]], 1e-6)
    assert risk.distribution("3.5")["age"].tolist() == [3, 3]
    left = risk.survivors().set_index(["group", "age"]).loc["g1", 3]
    assert_allclose(left, [100 * frail, frail / 0.1])
    assert_allclose(risk.pace()["fall"], 1)
    with pytest.raises(neomort.NeomortError, match="Taylor's law needs"):
        neomort.risk(table.pool()).taylor()
