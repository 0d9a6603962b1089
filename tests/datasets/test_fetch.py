"""Fetching, only ever from loopback or a folder."""

import json
import shutil
import socket

import numpy as np
import pytest

import neomort
from neomort import NeomortError
from neomort.datasets import fetch as fetching
from neomort.datasets import store
from neomort.datasets.catalogue import LIFETAB
from neomort.datasets.fetch import fetch
from tests.cohorts import NEONATAL


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def fetched(observed_home, home):
    shutil.copytree(observed_home / "observed", home / "observed")
    return snapshot(home)


def test_a_download_replaces_graduated_counts_and_reports_progress(files, file_server):
    assert neomort.load("us-conception-infant").counts == "graduated"
    reports = []
    with file_server(files / "data") as url:
        fetch(url, lambda stage, done: reports.append(done))
    assert neomort.load("us-conception-infant").deaths.sum() == 299_982
    assert reports == sorted(reports)
    assert len(set(reports)) > 20
    assert reports[-1] == 1


@pytest.mark.parametrize(
    ("tamper", "message"),
    [
        (lambda content: content[:50_000], "cut short"),
        (lambda content: content.replace(b"Male", b"Mule", 1), "wrong checksum"),
    ],
)
def test_a_bad_last_file_leaves_what_was_there(files, file_server, fetched, home, tamper, message):
    def last_only(name, content):
        return tamper(content) if name == "ilt_doc_sex.csv" else content

    with file_server(files / "data", last_only) as url, pytest.raises(NeomortError, match=message):
        fetch(url)
    assert snapshot(home) == fetched


def test_no_network(home):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(NeomortError, match=r"Cannot reach 127\.0\.0\.1.*Nothing was changed"):
            fetch(f"http://127.0.0.1:{closed.getsockname()[1]}")
    assert list(home.iterdir()) == []


def test_a_server_that_never_answers(monkeypatch):
    monkeypatch.setattr(fetching, "TIMEOUT_SECONDS", 0.2)
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(NeomortError, match="reach"),
    ):
        fetch(f"http://127.0.0.1:{silent.getsockname()[1]}")


def test_missing_files_and_folders_are_named(tmp_path, file_server):
    with file_server(tmp_path) as url, pytest.raises(NeomortError, match=r"404 for .*lifetab\.rds"):
        fetch(url)
    with pytest.raises(NeomortError, match=r"must hold lifetab\.rds, ilts\.Rdata"):
        fetch(str(tmp_path))
    with pytest.raises(NeomortError, match="neither a folder nor"):
        fetch(str(tmp_path / "nowhere"))
    with pytest.raises(NeomortError, match="not a valid address"):
        fetch("http://[")


def test_an_oversized_file_is_refused_without_reading_it_all(tmp_path):
    (tmp_path / LIFETAB.name).write_bytes(bytes(50 * LIFETAB.size))
    reports = []
    with pytest.raises(NeomortError, match="not the published file"):
        fetch(str(tmp_path), lambda *report: reports.append(report))
    assert len(reports) < 10


def test_a_home_that_cannot_be_written(home, tmp_path):
    home.write_text("a file, not a folder")
    with pytest.raises(NeomortError, match="Set NEOMORT_HOME"):
        fetch(str(tmp_path))


def test_a_damaged_table_is_reported_and_restored_from_the_kept_sources(fetched, monkeypatch):
    monkeypatch.setattr(fetching, "_download", lambda url: pytest.fail(f"asked for {url}"))
    path = store.folder() / f"{NEONATAL}.npz"
    path.write_bytes(fetched[path][:1000])
    with pytest.raises(NeomortError, match="Run `neomort fetch` to restore"):
        neomort.load(NEONATAL)
    fetch()
    assert neomort.load(NEONATAL).deaths.sum() == 82_562


def write_by_hand(version):
    store.folder().mkdir(parents=True)
    np.savez(
        store.folder() / "us-infant-by-month.npz",
        about=json.dumps({"format": version, "source_sha256": "", "levels": {"sex": ["F", "M"]}}),
        codes=[[0], [1]],
        breaks=[0.0, 1.0],
        at_risk=[[10.0], [20.0]],
        deaths=[[1.0], [4.0]],
        exposure=[[9.5], [18.0]],
        censored=[[0.0], [0.0]],
    )


def test_format_1_opens():
    write_by_hand(1)
    assert neomort.load("us-infant-by-month", where="sex=M").rates.item() == 4 / 18


def test_a_later_format_is_not_misread():
    write_by_hand(store.FORMAT + 1)
    with pytest.raises(NeomortError, match="later neomort"):
        neomort.load("us-infant-by-month")
