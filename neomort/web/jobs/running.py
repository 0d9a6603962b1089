"""One job, from its claim to its result. The same code runs in a web process and in a worker.

Its keys in the `states` cache:

    job/ID      the claim, with the stage and the part done
    alive/ID    kept fresh by whoever runs it; a claim without it was lost with its process
    wanted/ID   kept fresh by whoever waits for it; without it the job stops
    failure/ID  why there is no result

With Celery, an entry in the `results` cache holds the work until a worker takes it.
"""

import threading
import time
from collections.abc import Callable
from contextvars import ContextVar, copy_context
from dataclasses import dataclass

from flask import current_app

from neomort.errors import NeomortError
from neomort.util import progress
from neomort.web.cache import results, states, uploads

MAX_SECONDS = 900
LAPSE_SECONDS = 6
QUEUED = "Waiting for its turn"
_BEAT_SECONDS = 0.3

# Why a job is wanted, and for how many seconds that holds.
ASKED, FOLLOWED, CANCELLED = "asked", "followed", "cancelled"
_WANTED_SECONDS = {
    ASKED: 10,  # a browser that has moved on never learns of the job, so it cannot cancel it
    FOLLOWED: 90,  # a tab in the background may poll only once a minute
    CANCELLED: 2,  # for others who wait for the same job to say so
}

inside = ContextVar("inside a job", default=False)


class Unavailable(NeomortError):
    """The server cannot answer now, though the question is sound."""


class _Unwanted(Exception):
    pass


@dataclass(frozen=True)
class Job:
    id: str
    scope: str  # see `uploads.scope`

    @property
    def result_key(self) -> str:
        return self.scope + self.id

    @property
    def work_key(self) -> str:
        return f"{self.scope}work/{self.id}"


def want(job: str, reason: str) -> bool:
    """Note that the job is wanted, or no longer. Return whether that could be noted."""
    if reason == ASKED and states.get(f"wanted/{job}") == FOLLOWED:
        reason = FOLLOWED
    return bool(states.set(f"wanted/{job}", reason, timeout=_WANTED_SECONDS[reason]))


def is_cancelled(job: str) -> bool:
    return states.get(f"wanted/{job}") in (None, CANCELLED)


def show_alive(job: str) -> bool:
    return bool(states.set(f"alive/{job}", True, timeout=LAPSE_SECONDS))


def run(job: Job, work: Callable[[], object], take_turn: Callable[[], bool]) -> None:
    """Do the work and keep its result. Each step waits until `take_turn` returns True."""
    pulse = _Pulse(job.id)
    deadline = time.monotonic() + MAX_SECONDS

    def listen(stage: str, done: float | None) -> None:
        if stage:
            pulse.state = stage, done
        while True:
            if pulse.unwanted:
                raise _Unwanted
            if time.monotonic() > deadline:
                raise TimeoutError
            if take_turn():
                return

    inside.set(True)
    uploads.inherited.set(job.scope)
    try:
        with pulse, progress.listening(listen):
            listen("", None)
            pulse.state = "Computing", None
            if not results.set(job.result_key, work()):
                raise Unavailable("The result cannot be kept: the server's disk or cache is full.")
    except _Unwanted:
        pass
    except Exception as error:  # it is raised again in the request that asks for the result
        fail(job.id, _explained(error))
    finally:
        states.delete(f"job/{job.id}")
        if job.scope:  # the data set may have been deleted meanwhile
            uploads.purge()


class _Pulse:
    """Keeps a job's keys fresh from another thread, so that a long step is not taken for death."""

    def __init__(self, job: str) -> None:
        self.state: tuple[str, float | None] = QUEUED, None
        self.unwanted = False
        self._job, self._ended = job, threading.Event()
        self._thread = threading.Thread(target=copy_context().run, args=(self._beat,), daemon=True)

    def __enter__(self) -> None:
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()

    def _beat(self) -> None:
        written, renewed = self.state, time.monotonic()
        while not self._ended.wait(_BEAT_SECONDS):
            if due := time.monotonic() > renewed + LAPSE_SECONDS / 4:
                renewed = time.monotonic()
                show_alive(self._job)
            if due or self.state != written:
                written = self.state
                states.set(f"job/{self._job}", written, timeout=MAX_SECONDS)
            if not states.has(f"wanted/{self._job}"):
                self.unwanted = True


def fail(job: str, error: NeomortError) -> None:
    """Keep the error until all who wait have heard of it. Then the job may be tried again."""
    states.set(f"failure/{job}", error, timeout=3 if isinstance(error, Unavailable) else 30)


def _explained(error: Exception) -> NeomortError:
    if isinstance(error, NeomortError):
        return error
    if isinstance(error, TimeoutError):
        minutes = MAX_SECONDS // 60
        return Unavailable(f"This stopped after {minutes} minutes. The command line has no limit.")
    current_app.logger.error("A background job failed", exc_info=error)
    return Unavailable("This computation failed unexpectedly; the server's log says why.")
