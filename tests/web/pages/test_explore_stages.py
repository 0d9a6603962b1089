"""The rates and Kitagawa never wait for a fit."""

import threading

import pytest

from neomort.web import jobs
from neomort.web.jobs import visitors
from neomort.web.pages.explore.callbacks import show
from tests.harness import wait_for

QUERY = "data=us-infant-by-apgar&ages=0-40&model=gompertz"


@pytest.fixture
def release(client, monkeypatch):
    """Holds every fit back until it is set."""
    release, fit_model = threading.Event(), jobs.fit_model
    monkeypatch.setattr(jobs, "fit_model", lambda *given: release.wait(60) and fit_model(*given))
    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 0)
    yield release
    release.set()


def test_the_curves_join_the_rates_and_kitagawa(client, release):
    first = client.scene(QUERY)
    assert (first["mixture"], list(first["figures"])) == (None, ["kitagawa"])
    release.set()
    wait_for(lambda: not client.get(f"/jobs/{first['meanwhile']}").json["running"])
    whole = client.scene(QUERY)
    assert whole["mixture"]
    assert "meanwhile" not in whole
    assert whole["steps"] == first["steps"]


def test_a_refused_fit_leaves_the_rest_and_says_why(client, release, monkeypatch):
    monkeypatch.setattr(visitors, "MAX_JOBS", 0)
    scene = client.scene(QUERY)
    assert scene["steps"]["total"]
    assert scene["unfinished"]
    assert "the most for one visitor" in scene["noFit"]


def test_blocking_gives_the_whole_scene_at_once(client, monkeypatch):
    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 0)
    with client.application.app_context(), jobs.blocking():
        assert show(QUERY)["scene"]["mixture"]
