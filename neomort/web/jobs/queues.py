"""Where jobs wait and run: in this process's threads, or with Celery's workers."""

import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any, Protocol

from flask import current_app

from neomort.web import hosting
from neomort.web.cache import results, states
from neomort.web.jobs import running

MAX_WAITING = 64
# A job that outlasts this moves to the slow lane, so that it does not hold up the quick ones.
_QUICK_SECONDS = 3
_QUICK_LANES, _SLOW_LANES = 2, 2

NAME = "neomort"
WORKERS_ALIVE = "workers"
_BUSY = "The server is busy with other visitors' computations. Try again in a minute."


class Queue(Protocol):
    def obstacle(self) -> str:
        """Why no job can run, if none can."""

    def submit(self, job: str, work: Callable[[], object]) -> None: ...

    def holds(self, job: str) -> bool:
        """Whether a claimed job will still be finished."""


class Threads:
    def __init__(self) -> None:
        self._places = threading.BoundedSemaphore(MAX_WAITING)
        self._quick, self._slow = map(threading.BoundedSemaphore, (_QUICK_LANES, _SLOW_LANES))

    def obstacle(self) -> str:
        return ""

    def submit(self, job: str, work: Callable[[], object]) -> None:
        if not self._places.acquire(blocking=False):
            raise running.Unavailable(_BUSY)
        arguments = current_app.app_context(), job, work
        threading.Thread(target=self._run, args=arguments, daemon=True).start()

    def holds(self, job: str) -> bool:
        return states.has(f"alive/{job}")

    def _run(self, context: Any, job: str, work: Callable[[], object]) -> None:
        lane: list[threading.BoundedSemaphore] = []
        slow_from = float("inf")

        def take_turn() -> bool:
            nonlocal slow_from
            wanted = self._slow if time.monotonic() > slow_from else self._quick
            if lane != [wanted]:
                while lane:
                    lane.pop().release()
                if not wanted.acquire(timeout=0.1):
                    return False
                lane.append(wanted)
                slow_from = min(slow_from, time.monotonic() + _QUICK_SECONDS)
            return True

        try:
            with context:
                running.run(job, work, take_turn)
        finally:
            for held in *lane, self._places:
                held.release()


class Workers:
    """Only a job's id goes through Celery. Its work waits in the cache."""

    def __init__(self, url: str) -> None:
        self._celery = celery_app(url)
        self._sending = threading.Lock()  # Celery sets itself up at the first task

    def obstacle(self) -> str:
        if states.has(WORKERS_ALIVE):
            return ""
        return "no worker is running" if states.set("ping", 1, 1) else "Redis cannot be reached"

    def submit(self, job: str, work: Callable[[], object]) -> None:
        from kombu.exceptions import KombuError
        from redis import RedisError

        backend: Any = states.cache
        if (backend.attempt(backend.client.llen, NAME) or 0) >= MAX_WAITING:
            raise running.Unavailable(_BUSY)
        if not results.set(f"work/{job}", work, timeout=running.LONGEST_SECONDS):
            raise running.Unavailable("This table is too large to hand to the server's workers.")
        try:
            with self._sending:
                self._celery.send_task(NAME, [job], retry=False)
        except (KombuError, RedisError, OSError) as error:
            raise running.Unavailable(cannot_run("Redis cannot be reached")) from error

    def holds(self, job: str) -> bool:
        # In this order, as a worker shows that it is alive before it takes the work away.
        waiting = results.has(f"work/{job}") and not self.obstacle()
        return waiting or states.has(f"alive/{job}")


def cannot_run(obstacle: str) -> str:
    return (
        f"This needs a background job, and jobs cannot run now: {obstacle}. Quicker views still "
        "work. Try again later, or tell the server's host."
    )


def current() -> Queue:
    return _for(hosting.redis_url())


@cache
def _for(url: str) -> Queue:
    return Workers(url) if url else Threads()


def celery_app(url: str) -> Any:
    from celery import Celery

    app = Celery(NAME, broker=url, set_as_current=False)
    app.conf.update(
        task_default_queue=NAME,
        task_ignore_result=True,
        worker_prefetch_multiplier=1,
        worker_disable_prefetch=True,  # or a killed worker would take waiting jobs with it
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 2},
    )
    return app
