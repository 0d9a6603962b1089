"""Programs, links and stored data that were made with release 0.1.0 give the same results today.

The release itself comes from git's history. It stores the data and gives the expected results.
Later releases may add columns, names and flags, so only the released ones are compared.
"""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort import paths
from tests.released import program

pytestmark = pytest.mark.slow

RELEASE = "a6e03ea7c8abe505ea74c6528a0edeea816fd1fb"
ROOT = paths.PACKAGE.parent
# Fits stop within about this of their maximum, wherever their search began.
TOLERANCE = 1e-4
# Covariances among three groups lie on a flat ridge. The strata's own estimates are held tightly.
LOOSER = {program.HIERARCHY: 1e-2}
_WORDING = {"detail"}


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    if not shutil.which("git"):
        pytest.skip("git is not on the PATH")
    parts = "neomort", "assets", "precomputed", "docs/reference.md"
    archive = subprocess.run(["git", "archive", RELEASE, *parts], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("this copy lacks the release's history; `git fetch --unshallow` gets it")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(folder, filter="data")
    return folder


def run_program(code, stage, scenario, folder, sources):
    environment = os.environ | {
        "PYTHONPATH": str(code),
        "NEOMORT_HOME": str(folder / "home"),
        "NEOMORT_FETCH_FROM": str(sources),
    }
    command = [sys.executable, program.__file__, stage, scenario, "seen.json"]
    ended = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    seen = json.loads((folder / "seen.json").read_text())
    assert Path(seen["package"]).parents[1].samefile(code)
    return seen


def then_and_now(release, scenario, folder, sources):
    """Today's code gets the folder as the release left it, with its cache."""
    run_program(release, "store", scenario, folder, sources)
    return [run_program(code, "use", scenario, folder, sources) for code in (release, ROOT)]


def assert_same_columns(then, now, tolerance=TOLERANCE):
    assert then.get("error") is None
    assert now.get("error") is None
    assert [name for name in now if name in then] == list(then)
    for name in then.keys() - _WORDING:
        (words, numbers), (words_now, numbers_now) = split(then[name]), split(now[name])
        assert words_now == words, name
        assert_allclose(numbers_now, numbers, rtol=tolerance, atol=1e-12, err_msg=name)


def split(cells):
    numbers = pd.to_numeric(pd.Series(cells), errors="coerce")
    return pd.Series(cells)[numbers.isna()].to_dict(), numbers.to_numpy(float)


def check_results(scenario, then, now, subtests):
    for step in *program.PYTHON[scenario], *program.COMMANDS[scenario]:
        with subtests.test(step):
            assert_same_columns(then[step], now[step], LOOSER.get(step, TOLERANCE))
    # This chart is of US deaths, for which the release had only a stand-in until a fetch.
    left_out = {"observed"} if scenario == "own" else set()
    for link in program.LINKS[scenario]:
        with subtests.test(link):
            assert_opens(then[link], now[link])
        for chart in then[link].keys() - {"notices", "problem"} - left_out:
            with subtests.test(link, chart=chart):
                assert_same_columns(then[link][chart], now[link][chart])


def assert_opens(*pages):
    """A key or a value that a page does not know would give a notice."""
    for page in pages:
        assert (page.get("error"), page.get("notices"), page.get("problem")) == (None, [], "")


def check_names(release, then, now, subtests):
    manual = (release / "docs" / "reference.md").read_text("utf-8")
    members = [
        f"{kind}.{member}"
        for kind, listed in re.findall(r"^\| `([A-Z]\w+)` \| (.*)", manual, re.M)
        for member in re.findall(r"`(\w+)", listed)
    ]
    assert len(members) > 40
    for name in *(name for name in then["python"] if "." not in name), *members:
        with subtests.test(name):
            assert name in now["python"]
            assert_accepts_the_same(then["python"][name], now["python"][name])
    for command, flags in then["flags"].items():
        with subtests.test(command):
            assert set(flags) <= set(now["flags"][command])
    for kind in "routes", "pages", "models":
        with subtests.test(kind):
            assert set(then[kind]) <= set(now[kind])
    assert then["pages"] == program.PAGES

    own = {"files", "--name", "--by", "--breaks", "--replace"}
    keywords = [flag[2:].replace("-", "_") for flag in then["flags"]["import"] if flag not in own]
    neomort.File(pd.DataFrame(), **dict.fromkeys(keywords))


def assert_accepts_the_same(then, now):
    def positional(parameters):
        return [p["name"] for p in parameters if p["kind"] == "POSITIONAL_OR_KEYWORD"]

    def required(parameters):
        return {p["name"] for p in parameters if not (p["optional"] or "VAR" in p["kind"])}

    assert positional(now)[: len(positional(then))] == positional(then)
    assert {p["name"] for p in then} <= {p["name"] for p in now}
    assert required(now) <= required(then)


# One test for each scenario, so that parallel workers do not repeat its runs.
def test_imported_data_and_the_public_names(release, tmp_path, subtests):
    then, now = then_and_now(release, "own", tmp_path, tmp_path)
    check_results("own", then, now, subtests)
    check_names(release, then["offered"], now["offered"], subtests)
    for link in program.SETTINGS_ONLY:
        with subtests.test(link):
            assert_opens(then[link], now[link])
    assert_same_columns(then["export"], now["export"])
    assert set(then["receipt"]) <= set(now["receipt"])


def test_fetched_tables(release, files, tmp_path, subtests):
    then, now = then_and_now(release, "observed", tmp_path, files / "data")
    check_results("observed", then, now, subtests)
    for name, row in then["datasets"].items():
        with subtests.test(name):
            assert row["counts"] == "observed"
            assert {column: now["datasets"][name][column] for column in row} == row
