import io
import shutil

import pandas as pd
import pytest

from neomort.cli import main
from neomort.datasets import find, store
from neomort.papers import replication
from neomort.papers.replication.published import last_digit


def replicate(capsys):
    with pytest.raises(SystemExit) as ended:
        main(["replicate", "--format", "csv"])
    return ended.value.code, capsys.readouterr()


def test_nothing_differs_and_every_misprint_has_its_reason(observed, capsys):
    code, printed = replicate(capsys)
    rows = pd.read_csv(io.StringIO(printed.out), dtype={"published": str})
    assert (code, set(rows["exhibit"])) == (0, set(replication.EXHIBITS))
    assert rows["verdict"].tolist() == replication.stored()["verdict"].tolist()
    assert rows.loc[rows["verdict"] != "matches", "reason"].notna().all()

    cells = rows.set_index(["exhibit", "row", "column"]).sort_index()
    repeated = cells.loc["heterogeneity-table-4", "0 to 1", "share"]
    assert [repeated["published"], round(repeated["ours"], 2)] == ["21.3", 24.81]
    assert repeated["verdict"] == "misprint"
    assert set(cells.loc["power-exponential-table-3", "verdict"]) == {"matches"}
    assert rows.loc[rows["verdict"] == "boundary", "row"].str.contains("Regular 9").all()
    assert rows.loc[rows["exhibit"].str.contains("draft"), "reason"].str.contains("microdata").all()


@pytest.mark.parametrize(
    ("data", "times", "exhibits"),
    [
        ("us-neonatal-2008-2012", 0.9, ["heterogeneity-table-1", "heterogeneity-table-3"]),
        ("us-infant-by-origin", 0.7, ["power-exponential-table-3", "power-exponential-table-7"]),
        ("us-conception-infant", 0.99, ["gestational-age-figure-1"]),
    ],
)
def test_altered_counts_exit_with_1(observed_home, home, capsys, data, times, exhibits):
    shutil.copytree(observed_home, home)
    counts = store.read_counts(find(data))
    counts.deaths[:, :2] *= times
    store.write(store.folder(), find(data), counts)
    code, printed = replicate(capsys)
    assert code == 1
    assert [name for name in exhibits if name in printed.err] == exhibits


def test_without_the_observed_tables_it_says_how_to_get_them(capsys):
    code, printed = replicate(capsys)
    assert (code, printed.out) == (2, "")
    assert "`neomort fetch`" in printed.err


@pytest.mark.parametrize(
    ("text", "unit"), [("2.5e-3", 1e-4), ("-90.4", 0.1), ("9,981", 1), ("0", 1)]
)
def test_one_unit_of_the_last_digit(text, unit):
    assert last_digit(text) == pytest.approx(unit)
