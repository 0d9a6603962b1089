"""Against statsmodels' Kaplan-Meier, and life tables worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.duration.survfunc import SurvfuncRight

import neomort
from neomort.errors import DataError
from tests.readers.made_up import read, written

BREAKS = 0, 1, 7, 28


def followed(late, count=800):
    rng = np.random.default_rng(3)
    entry = rng.integers(0, 10, count) * (rng.random(count) < 0.5) * late
    death, loss = entry + rng.integers(0, 60, count), entry + rng.integers(1, 40, count)
    return pd.DataFrame(
        {
            "clinic": rng.integers(0, 25, count),
            "entry": entry,
            "age": np.where(death < loss, death + 0.5, loss),
            "died": (death < loss) * 1,
            "weight": rng.uniform(0.2, 3, count),
        }
    )


@pytest.mark.parametrize("variation", ["weight", "entry"])
def test_pooled_strata_agree_with_kaplan_meier(variation):
    late = variation == "entry"
    records = followed(late).drop(columns="weight" if late else "entry")
    more = {"entry": records.entry} if late else {"freq_weights": records.weight}
    peer = SurvfuncRight(records.age, records.died, **more)
    neomort.import_data(records, "own")
    table = neomort.load("own", by=())
    days = peer.surv_times.astype(int)
    assert table.at_risk[0, days] == pytest.approx(peer.n_risk)
    assert table.deaths[0, days] == pytest.approx(peer.n_events)
    assert table.survival[0, days + 1] == pytest.approx(peer.surv_prob)
    time = (records.age - records.get("entry", 0)) * records.get("weight", 1)
    assert table.exposure.sum() == pytest.approx(time.sum())
    wide = read(records, by=(), breaks=BREAKS)
    assert wide.survival[0] == pytest.approx(table.survival[0, list(BREAKS)])


def test_a_negative_age_is_refused_alike_everywhere_and_day_0_is_the_first(tmp_path):
    path = written(tmp_path, "age,died\n-1,1\n0,1\n3,1\n")
    for entry_point in neomort.load, neomort.decompose, lambda p: neomort.fit(p, "weibull"):
        with pytest.raises(DataError, match=r"own.csv, row 2, column 'age': '-1' is negative"):
            entry_point(path)
    table = read(written(tmp_path, "age,died\n0,1\n3,1\n"))
    assert table.deaths.tolist() == [[1, 0, 0, 1]]
    assert table.exposure.tolist() == [[1.5, 1, 1, 0.5]]


def test_the_time_lived_by_those_who_die(tmp_path):
    text = "age_start,age_end,deaths,ax\n0,1,20,0.2\n1,7,10,3\n7,28,5,10.5\n"
    table = read(written(tmp_path, text), births=1000)
    assert (table.exposure[0, 0], table.rates[0, 0]) == pytest.approx((984, 20 / 984))
    assert table.deaths[0, -1] / table.at_risk[0, -1] == 5 / 970
    assert table.survival[0, -1] == pytest.approx(0.965)


def test_intervals_past_the_last_child_stay_empty(tmp_path):
    table = read(written(tmp_path, "age,died\n0.5,1\n3,1\n" + "5,0\n" * 8), breaks=BREAKS)
    assert table.exposure.tolist() == [[9.5, 34, 0]]
    assert table.rates[0] == pytest.approx([1 / 9.5, 1 / 34, np.nan], nan_ok=True)


def test_the_only_death_is_the_longest_time(tmp_path):
    path = written(tmp_path, "age,died\n27,1\n5,0\n10,0\n14,0\n20,0\n")
    file = neomort.File(path, age_kind="exact")
    assert neomort.fit(file, "constant").values[0, 0] == pytest.approx(1 / 76)
    assert neomort.fit(file, "weibull").status == ("failed",)


def test_follow_up_by_dates(tmp_path):
    text = """birth_date,death_date,end_date
2020-01-01,2020-01-03,
2020-01-01,,
2020-01-01,2021-06-01,
2020-01-01,,2020-01-11
"""
    path = written(tmp_path, text)
    assert (read(path).deaths.sum(), read(path).exposure.sum()) == (1, 2.5 + 365 + 365 + 10)
    assert read(path, until="2020-01-31").exposure.sum() == 2.5 + 31 + 31 + 10
    timed = written(
        tmp_path, "dob,dod\n2020-01-01 23:50,2020-01-02T00:20:00\n2020-01-01 8:00 am,\n"
    )
    table = read(timed, breaks="0,1h,1")
    assert (table.deaths.tolist(), "are exact" in str(table.receipt)) == ([[1, 0]], True)


def test_too_many_cells_widen_the_later_ages(monkeypatch):
    monkeypatch.setattr("neomort.readers.shapes.events.MAX_CELLS", 25 * 32)
    records = followed(late=False)
    table = read(records)
    assert table.breaks[:-1].tolist() == list(range(29))
    assert table.exposure.sum() == pytest.approx((records.age * records.weight).sum())
    assert "later ages are merged" in str(table.receipt)
