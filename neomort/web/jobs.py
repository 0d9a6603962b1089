"""Work that may be slow runs in the background, with progress and a way to cancel it.

A job's state and result live in the cache, where every worker sees them. A request waits a moment
for the result; after that it raises `Pending`, and the browser polls and then asks again.
"""

import hashlib
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

from flask import Flask, current_app

from neomort import progress
from neomort.errors import NeomortError
from neomort.fitting import Fit, fit_model
from neomort.lifetable import LifeTable
from neomort.web.cache import cache, code_version

PATIENCE_SECONDS = 1.0
MOST_AT_ONCE = 2
_BEAT_SECONDS = 0.2
_LAPSE_SECONDS = 30  # if its worker dies, a job is forgotten after this

T = TypeVar("T")
_turns = threading.BoundedSemaphore(MOST_AT_ONCE)
_starting = threading.Lock()
_inside = ContextVar("inside a job", default=False)


class Pending(Exception):
    def __init__(self, job: str) -> None:
        self.job = job


class _Cancelled(Exception):
    pass


def result_of(key: object, work: Callable[[], T], patience: float = 1) -> T:
    """`key` must cover everything that the result depends on, but for the code."""
    job = hashlib.sha256(f"{code_version()}{key!r}".encode()).hexdigest()[:32]
    if _inside.get():  # waiting for another job's turn from within this one could wait for ever
        if (found := cache.get(f"result/{job}")) is None or isinstance(found, Exception):
            cache.set(f"result/{job}", found := work())
        return found
    deadline = time.monotonic() + patience * PATIENCE_SECONDS
    while (outcome := cache.get(f"result/{job}")) is None:
        with _starting:
            if not cache.has(f"job/{job}") and not cache.has(f"result/{job}"):
                cache.delete(f"cancel/{job}")
                cache.set(f"job/{job}", ("Starting", None), timeout=_LAPSE_SECONDS)
                context = current_app.app_context()
                threading.Thread(target=_run, args=(context, job, work), daemon=True).start()
        if time.monotonic() > deadline:
            raise Pending(job)
        time.sleep(0.01)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def on_table(work: Callable[..., T], table: LifeTable, *more: object, patience: float = 1) -> T:
    """`work(table, *more)`, where the other arguments are told apart by their `repr`."""
    key = work.__qualname__, table.dataset, table.fingerprint(), more
    return result_of(key, partial(work, table, *more), patience)


def cached_fit(table: LifeTable, model: str, timing: str) -> Fit:
    return cached_work(table, (model, timing), lambda: fit_model(table, model, timing))


def cached_work(table: LifeTable, key: object, work: Callable[[], Fit]) -> Fit:
    """A fit is kept without its table, which can be large and is at hand anyway."""

    def without_table() -> dict[str, Any]:
        return {name: value for name, value in vars(work()).items() if name != "table"}

    return Fit(table=table, **result_of((table.fingerprint(), key), without_table))


def _run(context: Any, job: str, work: Callable[[], object]) -> None:
    state: list[Any] = ["Waiting for its turn", None]
    last_beat = 0.0

    def beat(stage: str = "", done: float | None = None) -> None:
        nonlocal last_beat
        if stage:
            state[:] = stage, done
        if time.monotonic() > last_beat + _BEAT_SECONDS:
            last_beat = time.monotonic()
            if cache.has(f"cancel/{job}"):
                raise _Cancelled
            cache.set(f"job/{job}", tuple(state), timeout=_LAPSE_SECONDS)

    _inside.set(True)
    with context, progress.listening(beat):
        try:
            while not _turns.acquire(timeout=_BEAT_SECONDS):
                beat()
            try:
                cache.set(f"result/{job}", work())
            finally:
                _turns.release()
        except _Cancelled:
            pass
        except Exception as error:  # it is raised again in the request that asks for the result
            if not isinstance(error, NeomortError):
                current_app.logger.exception("A background job failed")
                error = NeomortError(
                    "This computation failed unexpectedly; the server's log says why."
                )
            cache.set(f"result/{job}", error, timeout=_LAPSE_SECONDS)
        finally:
            cache.delete(f"job/{job}")


def register(server: Flask) -> None:
    @server.get("/jobs/<string(length=32):job>")
    def job_state(job: str) -> dict[str, Any]:
        stage, done = cache.get(f"job/{job}") or (None, None)
        return {"running": stage is not None, "stage": stage, "done": done}

    @server.delete("/jobs/<string(length=32):job>")
    def cancel_job(job: str) -> dict[str, Any]:
        if cache.has(f"job/{job}"):
            cache.set(f"cancel/{job}", True, timeout=_LAPSE_SECONDS)
        return {}
