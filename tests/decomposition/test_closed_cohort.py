"""Who was watched, and how widely ages are grouped, changes no share."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort import LifeTable
from tests.simulated import World

BREAKS = [0, 1, 7, 28]
# A tenth have H = 0.01·√x, and the rest 0.001·√x.
ROOTS = World(np.array([0.1, 0.9]), np.array([0.005, 0.0005]), np.array([0.5, 0.5]), shift=1e-12)


def records(flaw, births=200_000):
    random = np.random.default_rng(0)
    frail = random.random(births) < 0.1
    death = (random.exponential(size=births) / np.where(frail, 0.01, 0.001)) ** 2
    end, entry = np.full(births, 28.0), np.zeros(births)
    if flaw == "loss":
        end = np.where(frail, end, np.minimum(end, random.exponential(5, births)))
    else:
        entry = np.where(frail | (random.random(births) < 0.3), 0, random.uniform(0, 10, births))
    age = np.minimum(death, end)
    frame = pd.DataFrame({"entry": entry, "age": age, "died": (death < end) * 1, "frail": frail})
    return frame[entry < age]


def without_exposure(table):
    strata = {"stratum": range(len(table.strata))}
    return LifeTable.from_counts(
        table.breaks, at_risk=table.at_risk, deaths=table.deaths, strata=strata
    )


@pytest.mark.parametrize("flaw", ["loss", "late entry"])
def test_records_whose_strata_are_watched_differently(flaw):
    table = neomort.load(records(flaw), breaks=BREAKS)
    by_regression = neomort.decompose(table, "regression").to_frame()
    for rows in neomort.decompose(table).to_frame(), by_regression.query("coefficients == 'mean'"):
        assert_allclose(rows["share"], [0.4, 1.1], atol=0.2)
        assert set(rows["status"]) == {"ok"}


@pytest.mark.parametrize("method", ["kitagawa", "regression"])
@pytest.mark.parametrize("loss", [(0, 0.2), (0.2, 0), (0.05, 0.05)])
@pytest.mark.parametrize("breaks", [BREAKS, range(29)])
def test_expected_counts_with_losses_give_the_closed_cohorts_shares(method, loss, breaks):
    table = ROOTS.table(1e9, breaks, loss=loss)
    shares = neomort.decompose(table, method).to_frame()["share"]
    # No table shows when on the first day its losses fell, which is worth a tenth of a point.
    assert_allclose(shares, ROOTS.true_steps(table, method), atol=0.15)


def test_populations_are_compared_at_the_ages_that_both_reach():
    random, births = np.random.default_rng(0), 40_000
    death = (random.exponential(size=births) / 0.006) ** 2
    study = random.choice(["long", "short"], births)
    end, sex = np.where(study == "long", 365, 28), random.choice(["f", "m"], births)
    frame = {"age": np.minimum(death, end), "died": (death < end) * 1, "study": study, "sex": sex}
    result = neomort.decompose(pd.DataFrame(frame), between="study")
    (row,) = result.to_frame().itertuples()
    assert_allclose([row.value_from, row.value_to], -np.expm1(-0.006 * 28**0.5), atol=0.003)
    assert row.status == "chance"
    assert any("only one population reaches" in note for note in result.notes)


@pytest.mark.parametrize(
    ("data", "by", "breaks", "truth"),
    [
        ("us-infant-by-gestation", "gestation", [*range(0, 331, 30), 365], 2.4),
        ("us-infant-by-gestation", "gestation", [0, 28, 365], 3.2),
        ("us-neonatal-2008-2012", None, [0, 7, 28], 8.2),
        ("us-neonatal-2008-2012", None, BREAKS, 21.3),
    ],
)
def test_wide_groups_without_exposure_give_a_near_share_and_a_range(data, by, breaks, truth):
    table = neomort.load(data, by=by, breaks=breaks)
    known, guessed = (
        neomort.decompose(each, at=breaks[:2]).to_frame().iloc[0]
        for each in (table, without_exposure(table))
    )
    assert (round(known["share"], 1), known["status"]) == (truth, "ok")
    assert guessed["share"] == pytest.approx(truth, rel=0.2)
    assert guessed["share_min"] < truth < guessed["share_max"]
    assert guessed["status"] == "assumed"


@pytest.mark.parametrize("breaks", [[0, 1, 7, 28, 365], [0, 30, 60, 200]])
def test_constant_hazards_in_wide_groups_are_all_selection(breaks):
    world = World(np.array([0.02, 0.98]), np.array([0.03, 1e-4]), np.ones(2))
    table = world.table(1e9, breaks, exposure=False)
    assert_allclose(neomort.decompose(table).to_frame()["share"], 100, atol=0.5)
