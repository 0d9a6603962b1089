"""Work that may be slow runs in the background, once however many ask for it.

A request waits a moment for the result. After that it raises `Pending`, and the browser polls and
then asks again. Work may go to another machine, so it must be picklable: a `partial`, no lambda.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from flask import Flask

from neomort.errors import DataError
from neomort.fitting import Fit, fit_model
from neomort.lifetable import LifeTable
from neomort.util import progress
from neomort.web.cache import digest, results, states, uploads
from neomort.web.jobs import queues, running, visitors
from neomort.web.jobs.running import Job, Unavailable

PATIENCE_SECONDS = 1.0
WITHOUT_JOBS_SECONDS = 4.0  # for work that a request must do itself
MAX_FITTED_STRATA, MAX_FITTED_CELLS = 3000, 1_000_000  # the clinical cohort, by day, is within both

__all__ = [
    "Pending",
    "Unavailable",
    "blocking",
    "cached_fit",
    "cached_work",
    "on_table",
    "result_of",
]

T = TypeVar("T")


class Pending(Exception):
    def __init__(self, job: str) -> None:
        self.job = job


def result_of(key: object, work: Callable[[], T], patience: float = 1) -> T:
    """Return the work's result, or raise `Pending` after `patience` times the usual wait.

    `key` must cover everything that the result depends on, but for the code.
    """
    job, queue = _job_for(key), queues.current()
    deadline = time.monotonic() + patience * PATIENCE_SECONDS
    renewed = time.monotonic()
    while (result := results.get(job.result_key)) is None:
        if running.inside.get():  # waiting for another job from within one could wait for ever
            results.set(job.result_key, found := work())
            return found
        if failure := states.get(f"failure/{job.id}"):
            raise failure
        if not _is_running(job.id, queue) and (obstacle := _start(job, work, queue)):
            results.set(job.result_key, found := _run_here(work, obstacle))
            return found
        if time.monotonic() > min(deadline, renewed + 1):
            renewed = time.monotonic()
            running.want(job.id, running.ASKED)
            if renewed > deadline:
                raise Pending(job.id)
        time.sleep(0.015)
    return result


@contextmanager
def blocking() -> Iterator[None]:
    """Do all work in this thread, however long it takes, so that nothing raises `Pending`."""
    token = running.inside.set(True)
    try:
        yield
    finally:
        running.inside.reset(token)


def forget(key: object) -> None:
    """Drop the result or the failure, so that the work is done anew."""
    job = _job_for(key)
    results.delete(job.result_key)
    states.delete(f"failure/{job.id}")


def _job_for(key: object) -> Job:
    scope = uploads.scope()
    return Job(digest((scope, key)), scope)


def on_table(work: Callable[..., T], table: LifeTable, *more: object, patience: float = 1) -> T:
    """Return `work(table, *more)`, where the other arguments are told apart by their `repr`."""
    key = work.__module__, work.__qualname__, table.dataset, table.fingerprint(), more
    return result_of(key, partial(work, table, *more), patience)


def can_fit(table: LifeTable) -> bool:
    return len(table.strata) <= MAX_FITTED_STRATA and table.deaths.size <= MAX_FITTED_CELLS


def cached_fit(table: LifeTable, model: str, timing: str, patience: float = 1) -> Fit:
    if not can_fit(table):
        raise DataError(
            f"A page fits models to at most {MAX_FITTED_STRATA:,} strata and "
            f"{MAX_FITTED_CELLS:,} cells. Split by fewer factors, or use the command line."
        )
    return cached_work(table, (model, timing), partial(fit_model, table, model, timing), patience)


def cached_work(table: LifeTable, key: object, work: Callable[[], Fit], patience: float = 1) -> Fit:
    """Return the work's fit. It is kept without its table, which is large and at hand anyway."""
    kept = result_of((table.fingerprint(), key), partial(_without_table, work), patience)
    return Fit(table=table, **kept)


def _without_table(work: Callable[[], Fit]) -> dict[str, Any]:
    return {name: value for name, value in vars(work()).items() if name != "table"}


def _is_running(job: str, queue: queues.Queue) -> bool:
    state = states.get(f"job/{job}")
    if state and not queue.holds(job) and states.has(f"job/{job}"):
        message = "The worker that was computing this has stopped. Reload the page to try again."
        running.fail(job, Unavailable(message))
        states.delete(f"job/{job}")
    return bool(state)


def _start(job: Job, work: Callable[[], object], queue: queues.Queue) -> str:
    """Start the job unless another request just has. Return what stands in the way, if anything."""
    if obstacle := queue.obstacle():
        return obstacle
    if not (running.want(job.id, running.ASKED) and running.show_alive(job.id)):
        return "the server's disk is full or cannot be written to"
    claim = f"job/{job.id}"
    if states.add(claim, (running.QUEUED, None), timeout=running.MAX_SECONDS):
        try:
            if results.has(job.result_key) or states.has(f"failure/{job.id}"):  # it just ended
                states.delete(claim)
            else:
                visitors.admit(job.id)
                queue.submit(job, work)
        except Unavailable:
            states.delete(claim)
            raise
    return ""


def _run_here(work: Callable[[], T], obstacle: str) -> T:
    deadline = time.monotonic() + WITHOUT_JOBS_SECONDS

    def listen(*_: object) -> None:
        if time.monotonic() > deadline:
            raise Unavailable(queues.cannot_run(obstacle))

    with blocking(), progress.listening(listen):
        return work()


def state_of(job: str) -> dict[str, Any]:
    """Return how far the job is. Asking shows that it is still wanted."""
    state = states.get(f"job/{job}") if _is_running(job, queues.current()) else None
    if state:
        running.want(job, running.FOLLOWED)
    stage, done = state or (None, None)
    return {"running": bool(state), "stage": stage, "done": done}


def register(server: Flask) -> None:
    queues.current()  # now, as Celery cannot be imported by several threads at once
    visitors.register(server)
    uploads.register(server)
    server.get("/jobs/<string(length=32):job>")(state_of)

    @server.delete("/jobs/<string(length=32):job>")
    def cancel(job: str) -> dict[str, Any]:
        if states.has(f"job/{job}"):
            running.want(job, running.CANCELLED)
        return {}
