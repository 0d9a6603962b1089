"""Work that may be slow runs in the background, once however many ask for it.

A request waits a moment for the result. After that it raises `Pending`, and the browser polls and
then asks again. Work may go to another machine, so it must be picklable: a `partial`, no lambda.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from flask import Flask

from neomort.errors import DataError
from neomort.fitting import Fit, fit_model
from neomort.lifetable import LifeTable
from neomort.util import progress
from neomort.web.cache import digest, results, states
from neomort.web.jobs import queues, running
from neomort.web.jobs.running import Unavailable

PATIENCE_SECONDS = 1.0
WITHOUT_JOBS_SECONDS = 4.0  # for work that a request must do itself
MAX_FITTED_STRATA, MAX_FITTED_CELLS = 2000, 500_000
_WANTED_SECONDS = 90  # a tab in the background may poll only once a minute
_GRACE_SECONDS = 2  # after a cancel, for others who wait for the same job to say so

__all__ = ["Pending", "Unavailable", "cached_fit", "cached_work", "on_table", "result_of"]

T = TypeVar("T")


class Pending(Exception):
    def __init__(self, job: str) -> None:
        self.job = job


def result_of(key: object, work: Callable[[], T], patience: float = 1) -> T:
    """`key` must cover everything that the result depends on, but for the code."""
    job, queue = digest(key), queues.current()
    deadline = time.monotonic() + patience * PATIENCE_SECONDS
    while (result := results.get(job)) is None:
        if running.inside.get():  # waiting for another job from within one could wait for ever
            results.set(job, found := work())
            return found
        if failure := states.get(f"failure/{job}"):
            raise failure
        if not _is_running(job, queue) and (obstacle := _start(job, work, queue)):
            results.set(job, found := _here(work, obstacle))
            return found
        if time.monotonic() > deadline:
            states.set(f"wanted/{job}", True, timeout=_WANTED_SECONDS)
            raise Pending(job)
        time.sleep(0.015)
    return result


def forget(key: object) -> None:
    """So that the work is done anew, whatever came of it."""
    results.delete(digest(key))
    states.delete(f"failure/{digest(key)}")


def on_table(work: Callable[..., T], table: LifeTable, *more: object, patience: float = 1) -> T:
    """`work(table, *more)`, where the other arguments are told apart by their `repr`."""
    key = work.__module__, work.__qualname__, table.dataset, table.fingerprint(), more
    return result_of(key, partial(work, table, *more), patience)


def can_fit(table: LifeTable) -> bool:
    return len(table.strata) <= MAX_FITTED_STRATA and table.deaths.size <= MAX_FITTED_CELLS


def cached_fit(table: LifeTable, model: str, timing: str) -> Fit:
    if not can_fit(table):
        raise DataError(
            f"A page fits models to at most {MAX_FITTED_STRATA:,} strata and "
            f"{MAX_FITTED_CELLS:,} cells. Split by fewer factors, or use the command line."
        )
    return cached_work(table, (model, timing), partial(fit_model, table, model, timing))


def cached_work(table: LifeTable, key: object, work: Callable[[], Fit]) -> Fit:
    """A fit is kept without its table, which can be large and is at hand anyway."""
    return Fit(table=table, **result_of((table.fingerprint(), key), partial(_without_table, work)))


def _without_table(work: Callable[[], Fit]) -> dict[str, Any]:
    return {name: value for name, value in vars(work()).items() if name != "table"}


def _is_running(job: str, queue: queues.Queue) -> bool:
    state = states.get(f"job/{job}")
    if state and not queue.holds(job) and states.has(f"job/{job}"):
        message = "The worker that was computing this has stopped. Reload the page to try again."
        running.fail(job, Unavailable(message))
        states.delete(f"job/{job}")
    return bool(state)


def _start(job: str, work: Callable[[], object], queue: queues.Queue) -> str:
    """Says what stands in the way, if the job can be neither started nor left to another."""
    if obstacle := queue.obstacle():
        return obstacle
    seconds = {"wanted": _WANTED_SECONDS, "alive": running.LAPSE_SECONDS}
    if not all(states.set(f"{kind}/{job}", True, timeout=s) for kind, s in seconds.items()):
        return "the server's disk is full or cannot be written to"
    if states.add(f"job/{job}", (running.QUEUED, None), timeout=running.LONGEST_SECONDS):
        try:
            if results.has(job) or states.has(f"failure/{job}"):  # it ended a moment ago
                states.delete(f"job/{job}")
            else:
                queue.submit(job, work)
        except Unavailable:
            states.delete(f"job/{job}")
            raise
    return ""


def _here(work: Callable[[], T], obstacle: str) -> T:
    deadline = time.monotonic() + WITHOUT_JOBS_SECONDS

    def listen(*_: object) -> None:
        if time.monotonic() > deadline:
            raise Unavailable(queues.cannot_run(obstacle))

    token = running.inside.set(True)
    try:
        with progress.listening(listen):
            return work()
    finally:
        running.inside.reset(token)


def state_of(job: str) -> dict[str, Any]:
    """Asking shows that the job is still wanted."""
    state = states.get(f"job/{job}") if _is_running(job, queues.current()) else None
    if state:
        states.set(f"wanted/{job}", True, timeout=_WANTED_SECONDS)
    stage, done = state or (None, None)
    return {"running": bool(state), "stage": stage, "done": done}


def register(server: Flask) -> None:
    queues.current()  # now, as Celery cannot be imported by several threads at once
    server.get("/jobs/<string(length=32):job>")(state_of)

    @server.delete("/jobs/<string(length=32):job>")
    def cancel(job: str) -> dict[str, Any]:
        if states.has(f"job/{job}"):
            states.set(f"wanted/{job}", True, timeout=_GRACE_SECONDS)
        return {}
