"""A status is earned both ways: ok shares are near the truth, and clean cohorts get ok."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import neomort
from benchmarks.statuses import simulate
from neomort import LifeTable
from tests import surveys
from tests.simulated import World

NEONATAL = "us-neonatal-2008-2012"
WORLD = World(np.array([0.01, 0.99]), np.array([0.1, 0.001]), np.array([0.4, 0.4]))
WAYS = [
    {"method": "kitagawa"},
    {"method": "regression"},
    {"method": "vaupel-zhang", "by": "gestation"},
    {"method": "vaupel-zhang", "model": "spline", "by": "gestation"},
    {"between": "birthweight"},
]


def rows_of(*arguments, **options):
    return neomort.decompose(*arguments, **options).to_frame()


@pytest.mark.parametrize("options", WAYS)
def test_every_decomposition_ends_with_its_status_and_any_reason(options):
    rows = rows_of(NEONATAL, **options)
    assert list(rows.columns[-4:]) == ["status", "detail", "share_min", "share_max"]
    assert ((rows["status"] == "ok") == (rows["detail"] == "")).all()


@pytest.mark.parametrize("method", ["kitagawa", "vaupel-zhang"])
def test_the_papers_first_shares_are_ok(method):
    assert set(rows_of(NEONATAL, method, at=[0, 1, 7])["status"]) == {"ok"}


def test_hidden_frailty_is_an_assumption_whose_range_starts_from_none():
    plain, frail = (rows_of(NEONATAL, variance=v).iloc[0] for v in (0, 1))
    assert frail["status"] == "assumed"
    assert_allclose([frail["share_min"], frail["share_max"]], [plain["share"], frail["share"]])


@pytest.mark.parametrize("method", ["kitagawa", "regression"])
@pytest.mark.parametrize(("seed", "factors"), [(0, "abcdef"), (1, "abcde"), (2, "abcdefghij")])
def test_factors_of_pure_noise_never_give_a_large_ok_share(method, seed, factors):
    random, births = np.random.default_rng(seed), 2000
    death = (random.exponential(size=births) / 0.014) ** (1 / 0.3)
    frame = pd.DataFrame({"age": death.clip(max=28), "died": (death < 28) * 1})
    for name in factors:
        frame[f"trait_{name}"] = random.choice(["w", "x", "y", "z"], births)
    result = neomort.decompose(frame, method)
    rows = result.to_frame()
    assert set(rows.loc[rows["share"].abs() > 3, "status"]) <= {"chance"}
    if method == "kitagawa":
        assert rows["share"][0] > 5
        assert "Fewer strata would settle it" in result.notes[0]


def test_one_stratum_cannot_show_selection():
    assert set(rows_of(NEONATAL, by="none")["status"]) == {"unidentified"}


def test_a_slope_at_birth_that_wide_groups_cannot_show_is_unidentified():
    known = neomort.load("us-infant-by-gestation", by="gestation", breaks=[0, 1, 7, 28, 365])
    strata = {"stratum": range(len(known.strata))}
    table = LifeTable.from_counts(
        known.breaks, at_risk=known.at_risk, deaths=known.deaths, strata=strata
    )
    rows = rows_of(table, "vaupel-zhang")
    assert rows["status"].tolist() == ["unidentified", "ok", "ok", "ok"]
    assert "first step" in rows["detail"][0]


def test_a_slope_that_the_model_misses_is_assumed():
    world = World(np.array([0.02, 0.98]), np.array([0.08, 0.0005]), np.array([0.45, 0.45]), 0.01)
    rows = rows_of(world.table(1e7, range(29), np.random.default_rng(0)), "vaupel-zhang")
    truth = world.true_slopes(rows["age"])
    far = (rows["share"] - truth).abs() > np.maximum(3, truth / 5)
    assert far.iloc[-1]
    assert "ok" not in set(rows.loc[far, "status"])
    assert "follows the pooled rates better" in rows["detail"].iloc[-1]
    assert "ok" in set(rows["status"])


@pytest.mark.parametrize("method", ["kitagawa", "regression", "vaupel-zhang"])
def test_the_scale_of_survey_weights_changes_no_status(method):
    sample = surveys.records(0, clusters=60, size=40, clustered=False)
    small, large = (
        rows_of(surveys.tabulate(sample.assign(weight=sample["weight"] * times)), method)
        for times in (1, 1000)
    )
    assert "chance" in set(small["status"])
    assert small["detail"].tolist() == large["detail"].tolist()


def test_a_small_cohort_gets_steps_that_have_deaths():
    small, large = (WORLD.table(n, range(29), np.random.default_rng(0)) for n in (3000, 10**7))
    assert rows_of(small)["age_to"].tolist() == [1, 7]
    assert rows_of(large)["age_to"].tolist() == [1, 7, 14, 21, 27]


def test_the_first_hour_is_not_taken_for_the_first_day():
    by_hour, by_day = (WORLD.table(1e8, [0, *first, *range(1, 29)]) for first in ([1 / 24], []))
    assert_allclose(rows_of(by_hour)["share"], rows_of(by_day)["share"], rtol=1e-3)


def test_a_survey_in_months_opens_on_a_fall():
    first = rows_of(WORLD.table(20_000, 30.4375 * np.arange(61), np.random.default_rng(0))).iloc[0]
    assert first["value_to"] < first["value_from"] / 2


@pytest.mark.slow
def test_a_small_cohorts_intervals_cover_the_truth_on_its_default_steps():
    covered = []
    for seed in range(150):  # coverage is then measured with a standard error of 2 points
        table = WORLD.table(2000, range(29), np.random.default_rng(seed))
        rows, truth = rows_of(table, bootstrap=200), WORLD.true_steps(table)
        covered += list((rows["share_low"] <= truth) & (truth <= rows["share_high"]))
    assert np.mean(covered) > 0.85


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "cohorts"), [("kitagawa", 100), ("regression", 100), ("vaupel-zhang", 40)]
)
def test_over_random_cohorts_ok_shares_are_near_the_truth_and_clean_ones_are_ok(method, cohorts):
    rows = simulate(method, cohorts)
    ok = rows["status"] == "ok"
    assert rows.loc[ok, "far"].mean() < 0.03 < rows.loc[~ok, "far"].mean()
    assert ok[rows["clean"]].mean() > 0.7


def test_the_sample_files(files):
    constant, noise = (
        rows_of(files / "cases" / f"{name}.csv") for name in ("wide-constant", "irrelevant-factors")
    )
    assert_allclose(constant["share"], 100, atol=0.3)
    assert set(noise["status"]) == {"chance"}
