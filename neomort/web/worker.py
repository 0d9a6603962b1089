"""`neomort worker`: runs the jobs of every web process that shares its Redis."""

import threading
import time

from flask import Flask

from neomort.errors import NeomortError
from neomort.web import hosting, queues, running
from neomort.web.cache import attach_caches, results, states


def work(processes: int | None) -> None:
    if not (url := hosting.redis_url()):
        raise NeomortError(
            "A worker takes its jobs from Redis, so set NEOMORT_REDIS_URL. On one machine, "
            "`neomort serve` needs no worker."
        )
    server, celery = Flask(__name__), queues.celery_app(url)
    attach_caches(server)

    @celery.task(name=queues.NAME)
    def run(job: str) -> None:
        with server.app_context():
            task = results.get(f"work/{job}")
            results.delete(f"work/{job}")
            if task:
                running.run(job, task)
            elif not states.has(f"alive/{job}"):  # whoever still waits will ask again
                states.delete(f"job/{job}")

    def beat() -> None:
        with server.app_context():
            while True:
                states.set(queues.WORKERS_ALIVE, True, timeout=running.LAPSE_SECONDS)
                time.sleep(1)

    from celery.signals import worker_ready

    worker_ready.connect(lambda **_: threading.Thread(target=beat, daemon=True).start(), weak=False)
    options = [f"--concurrency={processes}"] * bool(processes)
    celery.worker_main(["--quiet", "worker", "--without-gossip", "--without-mingle", *options])
