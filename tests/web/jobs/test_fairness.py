"""Slow jobs do not starve quick ones, and one visitor cannot fill the queue."""

import threading
from types import SimpleNamespace

import pytest

from neomort.util import progress
from neomort.web import jobs
from neomort.web.jobs import turns, visitors


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(turns, "time", clock)
    monkeypatch.setattr(turns, "_LOOK_SECONDS", 0)
    return clock


def test_a_new_job_goes_first_and_long_ones_keep_their_order(clock):
    queue = turns.Turns()
    old = [queue.join() for _ in range(4)]
    for _ in range(200):
        running = [ticket for ticket in old if queue.take(ticket)]
        assert 1 <= len(running) <= turns.MAX_RUNNING
        clock.now += 1
    assert running == old[:2]
    new = queue.join()
    assert [ticket for ticket in (*old, new) if queue.take(ticket)] == [new]
    clock.now += 10  # it turns out to be a fit of some seconds, which still does not wait
    assert [ticket for ticket in (*old, new) if queue.take(ticket)] == [old[0], new]
    queue.leave(new)
    queue.leave(old[0])
    assert [ticket for ticket in old[1:] if queue.take(ticket)] == old[1:3]


@pytest.fixture
def start(client):
    """Starts an endless job for a visitor, and returns its id."""
    release = threading.Event()

    def endless():
        while not release.wait(0.02):
            progress.report()
        return True

    def start(key, **headers):
        with client.application.test_request_context(headers=headers):
            with pytest.raises(jobs.Pending) as pending:
                jobs.result_of(key, endless, patience=0)
            return pending.value.job

    yield start
    release.set()


@pytest.mark.parametrize("header", ["Cookie", "X-Forwarded-For"])
def test_a_visitor_past_the_limit_is_refused_until_they_cancel_one(client, start, header):
    one, other = ({header: f"{visitors.COOKIE}={name}"} for name in "ab")
    started = [start(key, **one) for key in range(visitors.MAX_JOBS)]
    with pytest.raises(jobs.Unavailable, match="You have 6 computations running"):
        start("more", **one)
    assert start(0, **one) == started[0]  # to wait for a job is not to start one
    start("another's", **other)
    client.delete(f"/jobs/{started[0]}")
    start("more", **one)


def test_a_quick_job_ends_among_endless_ones(client, start):
    for key in range(4):
        start(key)
    with client.application.app_context():
        assert jobs.result_of("quick", lambda: "done") == "done"


def test_a_page_gives_each_browser_its_own_name(client):
    names = set()
    for browser in client, client.application.test_client():
        for _ in range(2):
            browser.get("/")
            names.add(browser.get_cookie(visitors.COOKIE).value)
    assert len(names) == 2
