import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from shlex import split
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import neomort
from neomort.cli import main
from neomort.datasets import imported
from tests.readers.made_up import children, life_table

RECORDS = children()


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    RECORDS.to_csv("kids.csv", index=False)

    def run(line, code=0):
        with pytest.raises(SystemExit) as ended:
            main(split(line))
        out, err = capsys.readouterr()
        assert ended.value.code == code, err
        return SimpleNamespace(out=out, err=err)

    return run


def test_labels_are_written_as_utf8_whatever_the_locale(tmp_path):
    path = tmp_path / "cities.csv"
    path.write_text("city,age,deaths,births\nКиїв,0,1,10\nŁódź,0,2,12\n", encoding="utf-8")
    command = [sys.executable, "-m", "neomort", "table", path, "--by", "city", "--format", "csv"]
    windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.run(command, env=windows, capture_output=True, check=True).stdout
    assert set(pd.read_csv(io.BytesIO(printed))["city"]) == {"Київ", "Łódź"}


def test_import_list_export_and_delete(run, home):
    receipt = run("import kids.csv --name Kids --breaks 0,1,7,28").out
    assert f"Births:    600\nDeaths:    {RECORDS.died.sum()}\n" in receipt
    assert "completed days" in receipt
    assert f"kids,observed,600,{RECORDS.died.sum()}," in run("datasets --format csv").out
    exported = pd.read_csv(io.StringIO(run("table kids --by sex,region --format csv").out))
    expected = life_table(RECORDS)
    pd.testing.assert_frame_equal(exported[list(expected)], expected, check_dtype=False)
    run("delete kids")
    assert list((home / "imported").iterdir()) == []
    assert "Unknown data set" in run("table kids", 2).err


@pytest.mark.parametrize(
    "line",
    [
        "table {} --by region --where sex=male --ages 1-7",
        "fit {} --model weibull,constant",
        "fit {} --model multilevel",
        "graduate {} --breaks 0,1,7,28 --model weibull",
        "decompose {} --by sex --at 0,1,7",
        "decompose {} --between sex",
        "risk {}",
    ],
)
def test_every_command_takes_a_file_as_it_takes_its_import(run, line):
    run("import kids.csv --name kids")
    direct = run(line.format("kids.csv"))
    assert direct.out == run(line.format("kids")).out
    assert "Births:    600" in direct.err


def test_reading_options_go_with_files(run):
    weeks = run("table kids.csv --age-unit weeks --format json").out
    assert json.loads(weeks)[-1]["age_end"] == 28 * 7
    assert "is for reading a file" in run("table us-infant-2005-2010 --age-unit weeks", 2).err
    assert "absent.csv is not there" in run("table absent.csv", 2).err


def test_own_data_are_fitted_over_the_interval(run):
    run("import kids.csv --name kids")
    assert neomort.fit("kids", "gompertz").timing == "interval"


@pytest.mark.parametrize("name", ["../up", "a.b", "us-infant-2005-2010", "nul", "x" * 65, "''"])
def test_names_that_cannot_be_used(run, home, name):
    assert "name" in run(f"import kids.csv --name {name}", 2).err
    assert not home.exists()


def test_a_name_in_use_is_replaced_only_when_asked(run):
    run("import kids.csv --name kids")
    assert "--replace" in run("import kids.csv --name kids --by sex", 2).err
    with pytest.raises(neomort.NeomortError, match="in use"):  # taken while the file was read
        imported.write("kids", neomort.load("kids", by=()), replace=False)
    assert neomort.load("kids").factors == ("sex", "region")
    run("import kids.csv --name kids --by sex --replace")
    assert neomort.load("kids").factors == ("sex",)


@pytest.mark.parametrize(
    ("failure", "code"), [(OSError(errno.ENOSPC, "No space left"), 2), (KeyboardInterrupt(), 130)]
)
def test_a_failed_import_leaves_nothing_and_harms_nothing(run, home, monkeypatch, failure, code):
    run("import kids.csv --name kids")
    before = {path: path.read_bytes() for path in (home / "imported").iterdir()}

    def fail(file, **_):
        file.write(b"half")
        raise failure

    monkeypatch.setattr(np, "savez_compressed", fail)
    run("import kids.csv --name kids --by sex --replace", code)
    run("import kids.csv --name other", code)
    assert {path: path.read_bytes() for path in (home / "imported").iterdir()} == before


def test_a_damaged_data_set_is_named_and_can_be_deleted(run, home):
    run("import kids.csv --name kids")
    (home / "imported" / "kids.npz").write_bytes(b"PK\3\4")
    assert "kids is damaged" in run("datasets").err
    assert "kids is damaged" in run("table kids", 2).err
    run("delete kids")


def test_labels_stay_text_in_a_spreadsheet_and_a_terminal(run):
    labels = ["=cmd()", "+1+1", "@x", "-5", "'=kept", "\x1b[31mred"]
    pd.DataFrame({"group": labels, "age": 0, "died": 1}).to_csv("odd.csv", index=False)
    out = run("table odd.csv --by group --format csv").out
    found = {line.split(",")[0] for line in out.splitlines()[1:]}
    assert found == {"'=cmd()", "'+1+1", "'@x", "-5", "'=kept", "[31mred"}


def test_format_1_still_opens(home):
    """The file was made by importing `children(40)` with the breaks 0,1,7,28."""
    (home / "imported").mkdir(parents=True)
    (home / "imported" / "old.npz").write_bytes(
        Path(__file__).with_name("format-1.npz").read_bytes()
    )
    table, expected = neomort.load("old"), life_table(children(40))
    assert table.to_frame()[list(expected)].to_numpy().tolist() == expected.to_numpy().tolist()
    assert table.receipt.facts["Births"] == "40"
