import threading

import pytest

from neomort.errors import ChoiceError, NeomortError
from neomort.util import progress
from neomort.web import jobs
from neomort.web.cache import states
from tests.harness import wait_for


@pytest.fixture
def slow(server, monkeypatch):
    """Starts a job that runs until it is released, and gives its address."""
    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 0)
    release, runs = threading.Event(), []

    def work():
        runs.append(1)
        while not release.wait(0.01):
            progress.report("Counting", 0.5)
        return "done"

    for _ in range(2):
        with pytest.raises(jobs.Pending) as pending:
            jobs.result_of("key", work)
    yield f"/jobs/{pending.value.job}", release, runs
    release.set()


def test_a_slow_job_runs_once_reports_progress_and_is_cached(server, slow):
    address, release, runs = slow
    client = server.test_client()
    wait_for(
        lambda: client.get(address).json == {"running": True, "stage": "Counting", "done": 0.5}
    )
    release.set()
    wait_for(lambda: not client.get(address).json["running"])
    assert jobs.result_of("key", list) == "done"
    assert runs == [1]


def test_a_cancelled_job_stops_and_leaves_no_result(server, slow, monkeypatch):
    client = server.test_client()
    client.delete(slow[0])
    # Not by polling, which would show that someone else still wants it.
    wait_for(lambda: not states.has(slow[0].replace("/jobs/", "job/")))
    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 20)
    assert jobs.result_of("key", lambda: "anew") == "anew"


def test_failures_reach_the_request(server):
    def refuse():
        raise ChoiceError("model", "Not this one.")

    with pytest.raises(ChoiceError, match="Not this one") as refusal:
        jobs.result_of("refused", refuse)
    assert refusal.value.option == "model"
    with pytest.raises(NeomortError, match="failed unexpectedly"):
        jobs.result_of("broken", lambda: 1 / 0)
