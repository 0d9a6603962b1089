import io
import shutil
from dataclasses import replace

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from neomort.cli import main
from neomort.datasets import find, store
from neomort.papers import replication
from neomort.papers.replication import draft
from neomort.papers.replication.published import corrected, last_digit
from neomort.papers.replication.recomputed import misprint
from neomort.papers.replication.verdicts import judged

TABLE_2 = "selection-draft-table-2"


def replicate(capsys):
    with pytest.raises(SystemExit) as ended:
        main(["replicate", "--format", "csv"])
    printed = capsys.readouterr()
    rows = pd.read_csv(io.StringIO(printed.out), dtype={"published": str})
    return ended.value.code, rows, printed.err


@pytest.fixture(scope="module")
def drafts_tables():
    return dict(draft.recompute())


@pytest.mark.slow
@pytest.mark.parametrize("fetched", [False, True])
def test_nothing_differs_and_the_rest_comes_down_to_a_few_findings(request, capsys, fetched):
    if fetched:
        request.getfixturevalue("observed")
    code, rows, messages = replicate(capsys)
    assert (code, set(rows["exhibit"])) == (0, set(replication.EXHIBITS))
    assert rows.loc[rows["verdict"] != "matches", "reason"].notna().all()
    assert replication.findings(rows)["verdict"].value_counts().to_dict() == {
        "misprint": 5,
        "unexplained": 2,
    }
    assert rows.loc[rows["verdict"] == "unexplained", "published"].tolist() == ["2.03", "99.6"]
    assert rows["stored"].sum() == 672
    skipped = rows.loc[rows["verdict"] == "skipped", "exhibit"].unique()
    assert len(skipped) == (0 if fetched else 3)
    assert all(name.startswith("gestational-age") and name in messages for name in skipped)

    cells = rows.set_index(["exhibit", "row", "column"]).sort_index()
    repeated = cells.loc["heterogeneity-table-4", "0 to 1", "share"]
    assert [repeated["published"], round(repeated["ours"], 2)] == ["21.3", 24.81]
    assert (repeated["verdict"], round(repeated["reproduced"], 2)) == ("misprint", 21.28)
    for exhibit in "heterogeneity-table-1", "power-exponential-table-6", "selection-draft-table-1":
        assert set(cells.loc[exhibit, "verdict"]) == {"matches"}
    assert set(cells.loc["selection-draft-table-3", "verdict"]) == {"compared"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "times", "exhibits"),
    [
        ("us-neonatal-2008-2012", 0.9, [f"heterogeneity-table-{number}" for number in (1, 3, 4)]),
        ("us-infant-by-origin", 0.7, ["power-exponential-table-3", "power-exponential-table-7"]),
        ("us-conception-infant", 0.99, ["gestational-age-figure-1"]),
    ],
)
def test_altered_counts_exit_with_1(observed_home, home, capsys, data, times, exhibits):
    shutil.copytree(observed_home, home)
    counts = store.read_counts(find(data))
    counts.deaths[:, :2] *= times
    store.write(store.folder(), find(data), counts)
    code, _, messages = replicate(capsys)
    assert code == 1
    assert [name for name in exhibits if name in messages.splitlines()[-1]] == exhibits


def test_the_drafts_mistake_predicts_every_number_of_its_table_2(drafts_tables):
    rows = pd.DataFrame(judged(TABLE_2, drafts_tables["table-2"]))
    assert rows["row"].str.partition(":")[0].nunique() == 13
    off = (rows["reproduced"] - rows["published"].astype(float)).abs()
    assert (off <= rows["published"].map(last_digit)).all()
    hazards = rows[rows["column"] == "hazard"]
    assert_allclose(hazards["reproduced"] / hazards["ours"], 1 / 3, rtol=0.2)


def test_an_excused_number_can_still_fail(drafts_tables):
    result, cell = drafts_tables["table-2"], ("apgar: 0 h", "hazard")

    def verdict(changed):
        rows = pd.DataFrame(judged(TABLE_2, changed)).set_index(["row", "column"])
        return rows.loc[cell, "verdict"]

    assert verdict(result) == "misprint"
    assert verdict(replace(result, ours=1.02 * result.ours)) == "differs"
    assert verdict(replace(result, excuses={cell: misprint("A wrong proof.", 6e-4)})) == "differs"
    assert verdict(replace(result, ours=result.ours * 0 + 5.4e-4)) == "matches"


def test_the_corrected_table_4_is_the_authors_own_stored_result(reference):
    theirs = reference("kitagawa").query("measure == 'variance'")
    ours = pd.Series(corrected("heterogeneity-table-4")).astype(float).unstack()
    steps = [f"{row.age_from} to {row.age_to}" for row in theirs.itertuples()]
    columns = ["total", "direct", "selection", "share"]
    assert_allclose(ours.loc[steps, columns], theirs[columns], rtol=5e-3)


@pytest.mark.parametrize(
    ("text", "unit"), [("2.5e-3", 1e-4), ("-90.4", 0.1), ("9,981", 1), ("0", 1)]
)
def test_one_unit_of_the_last_digit(text, unit):
    assert last_digit(text) == pytest.approx(unit)
