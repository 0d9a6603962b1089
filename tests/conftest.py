import os
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

from neomort.datasets.fetch import fetch
from tests.harness import chromium, chromium_path

BROWSER_TESTS = Path(__file__).parent / "web" / "browser"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail the run if a test is skipped")


def pytest_configure(config):
    # xdist's processes, which start after this, fill the cores already.
    if config.getoption("numprocesses", None):
        os.environ.setdefault("OMP_NUM_THREADS", "1")
        os.environ.setdefault("POLARS_MAX_THREADS", "2")


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(BROWSER_TESTS) or "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--no-skips") and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every test starts with no observed tables, and never sees the user's own."""
    monkeypatch.setenv("NEOMORT_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("NEOMORT_FETCH_FROM", str(tmp_path))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def files():
    folder = Path(os.environ.get("NEOMORT_TEST_FILES") or "no such folder")
    if not (folder / "data").is_dir():
        pytest.skip("NEOMORT_TEST_FILES names no folder with the observed tables")
    return folder


@pytest.fixture(scope="session")
def observed_home(files, tmp_path_factory):
    folder = tmp_path_factory.mktemp("observed")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NEOMORT_HOME", str(folder))
        fetch(str(files / "data"))
    return folder


@pytest.fixture
def observed(home, observed_home, monkeypatch):
    """Switches the test to the observed tables."""
    monkeypatch.setenv("NEOMORT_HOME", str(observed_home))


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        pytest.skip("Chromium is not on the PATH, and NEOMORT_CHROMIUM names none")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def reference(files):
    return lambda name: pd.read_csv(files / "reference" / f"{name}.csv", dtype={"apgar": str})


@pytest.fixture
def file_server():
    """Serves a folder on loopback. `tamper(name, content)` may change what is sent."""

    class Handler(SimpleHTTPRequestHandler):
        def copyfile(self, source, output):
            output.write(self.server.tamper(self.path.lstrip("/"), source.read()))

        def log_message(self, *_):
            pass

    @contextmanager
    def serve(folder, tamper=lambda name, content: content):
        with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
            server.tamper = tamper
            threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
            try:
                yield f"http://127.0.0.1:{server.server_port}"
            finally:
                server.shutdown()

    return serve
