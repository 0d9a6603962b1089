"""Where jobs wait and run: in this process's threads, or in those of Celery's workers."""

import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any, Protocol

from flask import current_app

from neomort.web import hosting
from neomort.web.cache import results, states
from neomort.web.jobs import running
from neomort.web.jobs.running import Job
from neomort.web.jobs.turns import Turns

MAX_WAITING = 64
NAME = "neomort"
WORKERS_ALIVE = "workers"
_BUSY = "The server is busy with other visitors' computations. Try again in a minute."


class Queue(Protocol):
    def obstacle(self) -> str:
        """Return why no job can run, or nothing if jobs can."""

    def submit(self, job: Job, work: Callable[[], object]) -> object:
        """Start the job, or raise `Unavailable`."""

    def holds(self, job: str) -> bool:
        """Return whether a claimed job will still be finished."""


class Threads:
    def __init__(self) -> None:
        self._turns = Turns()

    def obstacle(self) -> str:
        return ""

    def submit(self, job: Job, work: Callable[[], object]) -> threading.Thread:
        if len(self._turns) >= MAX_WAITING:
            raise running.Unavailable(_BUSY)
        context, ticket = current_app.app_context(), self._turns.join()

        def run() -> None:
            try:
                with context:
                    running.run(job, work, partial(self._turns.take, ticket))
            finally:
                self._turns.leave(ticket)

        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        return thread

    def holds(self, job: str) -> bool:
        return states.has(f"alive/{job}")


class Workers:
    """Only a job's id goes through Celery. Its work waits in the cache."""

    def __init__(self, url: str) -> None:
        # A request must not wait for a Redis that is gone, as a worker does.
        self._celery = celery_app(url, max_retries=0)
        self._sending = threading.Lock()  # Celery sets itself up at the first task

    def obstacle(self) -> str:
        if states.has(WORKERS_ALIVE):
            return ""
        return "no worker is running" if states.set("ping", 1, 1) else "Redis cannot be reached"

    def submit(self, job: Job, work: Callable[[], object]) -> None:
        from kombu.exceptions import KombuError
        from redis import RedisError

        backend: Any = states.cache
        if (backend.attempt(backend.client.llen, NAME) or 0) >= MAX_WAITING:
            raise running.Unavailable(_BUSY)
        if not results.set(job.work_key, work, timeout=running.MAX_SECONDS):
            raise running.Unavailable("This table is too large to hand to the server's workers.")
        try:
            with self._sending:
                self._celery.send_task(NAME, [job.id, job.scope], retry=False)
        except (KombuError, RedisError, OSError) as error:
            raise running.Unavailable(cannot_run("Redis cannot be reached")) from error

    def holds(self, job: str) -> bool:
        # Workers take every job at once, so one that lapses in an empty queue was lost on its way.
        backend: Any = states.cache
        if backend.attempt(backend.client.llen, NAME) and not self.obstacle():
            running.show_alive(job)
        return states.has(f"alive/{job}")


def cannot_run(obstacle: str) -> str:
    return (
        f"This needs a background job, and jobs cannot run now: {obstacle}. Quicker views still "
        "work. Try again later, or tell the server's host."
    )


def current() -> Queue:
    return _queue_for(hosting.redis_url())


@cache
def _queue_for(url: str) -> Queue:
    return Workers(url) if url else Threads()


def celery_app(url: str, **transport_options: object) -> Any:
    from celery import Celery

    app = Celery(NAME, broker=url, set_as_current=False)
    timeouts = {"socket_connect_timeout": 2, "socket_timeout": 4}
    app.conf.update(
        task_default_queue=NAME,
        task_ignore_result=True,
        worker_prefetch_multiplier=1,
        worker_disable_prefetch=True,  # or a killed worker would take waiting jobs with it
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options=timeouts | transport_options,
    )
    return app
