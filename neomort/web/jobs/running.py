"""One job, from its claim to its result. The same code runs in a thread and in a Celery worker.

Its keys in the `states` cache:

    job/ID      the claim, with the stage and the part done
    alive/ID    kept fresh by whoever runs it; a claim without it was lost with its worker
    wanted/ID   kept fresh by whoever waits for it; without it the job stops
    failure/ID  why there is no result

With Celery, work/ID in the `results` cache holds the work until a worker takes it.
"""

import threading
import time
from collections.abc import Callable
from contextvars import ContextVar, copy_context

from flask import current_app

from neomort.errors import NeomortError
from neomort.util import progress
from neomort.web.cache import results, states

LONGEST_SECONDS = 900
LAPSE_SECONDS = 6
QUEUED = "Waiting for its turn"
_BEAT_SECONDS = 0.25

inside = ContextVar("inside a job", default=False)


class Unavailable(NeomortError):
    """The server cannot answer now, though the question is sound."""


class _Unwanted(Exception):
    pass


def run(
    job: str, work: Callable[[], object], before_step: Callable[[], bool] = lambda: True
) -> None:
    """`before_step` may hold the job back, by answering False."""
    state: list[object] = [QUEUED, None]
    ended, unwanted = threading.Event(), threading.Event()
    deadline = time.monotonic() + LONGEST_SECONDS

    # In a thread of its own, so that a long step without a report does not look like a death.
    def beat() -> None:
        while True:
            states.set(f"alive/{job}", True, timeout=LAPSE_SECONDS)
            states.set(f"job/{job}", tuple(state), timeout=LONGEST_SECONDS)
            if not states.has(f"wanted/{job}"):
                unwanted.set()
            if ended.wait(_BEAT_SECONDS):
                return

    def listen(stage: str, done: float | None) -> None:
        if stage:
            state[:] = stage, done
        while True:
            if unwanted.is_set():
                raise _Unwanted
            if time.monotonic() > deadline:
                raise TimeoutError
            if before_step():
                return

    heart = threading.Thread(target=copy_context().run, args=(beat,), daemon=True)
    heart.start()
    token = inside.set(True)
    try:
        with progress.listening(listen):
            listen("", None)
            state[0] = "Computing"
            _keep(job, work())
    except _Unwanted:
        pass
    except Exception as error:  # it is raised again in the request that asks for the result
        fail(job, _explained(error))
    finally:
        inside.reset(token)
        ended.set()
        heart.join()
        states.delete(f"job/{job}")


def fail(job: str, error: NeomortError) -> None:
    """Long enough for all who wait to hear of it; after that, the job may be tried again."""
    states.set(f"failure/{job}", error, timeout=3 if isinstance(error, Unavailable) else 30)


def _keep(job: str, result: object) -> None:
    if not results.set(job, result):
        raise Unavailable("The result could not be kept: the server's disk or cache is full.")


def _explained(error: Exception) -> NeomortError:
    if isinstance(error, NeomortError):
        return error
    if isinstance(error, TimeoutError):
        minutes = LONGEST_SECONDS // 60
        return Unavailable(f"This stopped after {minutes} minutes. The command line has no limit.")
    current_app.logger.error("A background job failed", exc_info=error)
    return Unavailable("This computation failed unexpectedly; the server's log says why.")
