"""Survival where many die in one age group, against the constant hazards behind the counts."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort import LifeTable
from neomort.datasets import imported
from neomort.lifetable.ages import YEAR

RATES, TRUTH = np.array([0.3, 0.6]), np.exp([0, -1.5, -4.5])


def period_table(ages=("80-84", "85-89")):
    rows = pd.DataFrame({"age": ages, "deaths": RATES * [900, 200], "exposure": [900, 200]})
    return neomort.File(rows, age_unit="years")


def test_rates_alone_give_the_survival_of_a_constant_hazard():
    table = neomort.load(period_table())
    assert_allclose(table.survival[0], TRUTH)
    assert_allclose(table.time_lived[0] / YEAR, -np.diff(TRUTH) / RATES)


@pytest.mark.parametrize("loss", [0, 1e-4, 0.02, 0.1, 1])
def test_losses_of_any_size_leave_survival_as_it_is(loss):
    leaving = RATES + loss
    alive = 1e4 * np.exp(-np.append(0, np.cumsum(5 * leaving)))
    exposure = -np.diff(alive) / leaving
    table = LifeTable.from_counts(
        [0, 5, 10], at_risk=alive[:-1], deaths=RATES * exposure, exposure=exposure
    )
    assert_allclose(table.survival[0], TRUTH, rtol=0.01 if loss == 1e-4 else 1e-9)


def test_one_censored_person_hardly_moves_a_steep_group():
    counts = {"at_risk": [1000, 499], "deaths": [500, 1], "exposure": [3600, 10_000]}
    table = LifeTable.from_counts([0, 7, 28], **counts, censored=[1, 0])
    assert table.survival[0, 1] == pytest.approx(0.5, abs=0.001)


def test_without_exposure_the_estimate_is_actuarial():
    table = LifeTable.from_counts([0, 5], at_risk=[100], deaths=[60], censored=[20])
    assert table.survival[0, 1] == pytest.approx(1 - 60 / 90)


def test_an_open_group_outlives_nobody_and_survives_storage_and_export():
    neomort.import_data(period_table(("80-84", "85+")), "own")
    table = neomort.load("own")
    assert table.open_ended
    assert_allclose(table.survival[0], [*TRUTH[:2], 0])
    assert table.time_lived[0, -1] / YEAR == pytest.approx(TRUTH[1] / 0.6)
    assert neomort.load(table.to_frame()).open_ended
    assert not table.keep_ages("80y", "85y").open_ended


def test_an_open_group_of_infants_ends_with_the_first_year():
    rows = pd.DataFrame({"age": ["0-27 days", "28+ days"], "deaths": [5, 3]})
    table = neomort.load(neomort.File(rows, births=1000))
    assert (table.open_ended, table.breaks[-1]) == (False, 365)


def test_a_data_set_stored_with_deaths_at_midpoints_is_corrected_as_it_opens():
    notes = [
        "The last age group has no end, and is closed at 90 years; --until gives another age.",
        "The numbers at risk, and so the births, are estimated from exposure and deaths.",
    ]
    about = {"format": 1, "title": "", "owner": "", "levels": {}, "open_cohort": True}
    about |= {"imputed_exposure": False, "receipt": {"facts": {}, "set_aside": [], "notes": notes}}
    fresh = neomort.load(period_table(("80-84", "85+")))
    imported.folder().mkdir(parents=True)
    np.savez(
        imported.path_of("old"),
        about=json.dumps(about),
        codes=fresh.strata.codes,
        **{name: getattr(fresh, name) for name in ("breaks", "deaths", "exposure")},
        at_risk=[[315.0, 120]],
        births=[315.0],
        survival=[[1, 1 / 7, 0]],
        time_lived=np.array([[900 / 315, 200 / 120 / 7]]) * YEAR,
    )
    old = neomort.load("old")
    assert old.open_ended
    for name in "at_risk", "deaths", "exposure", "births", "survival", "time_lived":
        assert_allclose(getattr(old, name), getattr(fresh, name))
