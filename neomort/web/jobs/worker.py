"""`neomort worker`: runs the jobs of every web process that shares its Redis."""

import os
import threading
import time

from flask import Flask

from neomort.errors import NeomortError
from neomort.web import hosting
from neomort.web.cache import attach_caches, results, states
from neomort.web.jobs import queues, running


def work(processes: int | None) -> None:
    if not (url := hosting.redis_url()):
        raise NeomortError(
            "A worker takes its jobs from Redis, so set NEOMORT_REDIS_URL. On one machine, "
            "`neomort serve` needs no worker."
        )

    from celery.signals import worker_ready

    server, celery = Flask(__name__), queues.celery_app(url)
    attach_caches(server)

    @celery.task(name=queues.NAME)
    def run(job: str) -> None:
        with server.app_context():
            if task := results.get(f"work/{job}"):
                states.set(f"alive/{job}", True, timeout=running.LAPSE_SECONDS)
                results.delete(f"work/{job}")
                running.run(job, task)

    def beat() -> None:
        with server.app_context():
            while True:
                states.set(queues.WORKERS_ALIVE, True, timeout=running.LAPSE_SECONDS)
                time.sleep(1)

    worker_ready.connect(lambda **_: threading.Thread(target=beat, daemon=True).start(), weak=False)
    # More processes than cores, so that a few long jobs do not hold up all the quick ones.
    options = [f"--concurrency={processes or 2 * (os.cpu_count() or 1)}", "--loglevel=INFO"]
    celery.worker_main(["--quiet", "worker", "--without-gossip", "--without-mingle", *options])
