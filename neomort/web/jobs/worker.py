"""`neomort worker`: runs the jobs of every web process that shares its Redis."""

import os
import threading
import time

from flask import Flask

from neomort.errors import NeomortError
from neomort.web import hosting
from neomort.web.cache import attach_caches, results, states
from neomort.web.jobs import queues, running

# After this, the job goes on in its thread and the process takes the next. So no quick job waits
# for a slow one to end, and jobs that come together go to different processes.
_HEAD_START_SECONDS = 0.3


def work(processes: int | None) -> None:
    if not (url := hosting.redis_url()):
        raise NeomortError(
            "A worker takes its jobs from Redis, so set NEOMORT_REDIS_URL. On one machine, "
            "`neomort serve` needs no worker."
        )

    from celery.signals import worker_ready

    server, celery = Flask(__name__), queues.celery_app(url)
    attach_caches(server)
    threads = queues.Threads()  # each forked process gets its own

    @celery.task(name=queues.NAME)
    def run(id: str, scope: str) -> None:
        job = running.Job(id, scope)
        with server.app_context():
            if task := results.get(job.work_key):
                running.show_alive(job.id)
                results.delete(job.work_key)
                try:
                    threads.submit(job, task).join(_HEAD_START_SECONDS)
                except running.Unavailable as error:
                    running.fail(job.id, error)
                    states.delete(f"job/{job.id}")

    def beat() -> None:
        with server.app_context():
            while True:
                states.set(queues.WORKERS_ALIVE, True, timeout=running.LAPSE_SECONDS)
                time.sleep(1)

    worker_ready.connect(lambda **_: threading.Thread(target=beat, daemon=True).start(), weak=False)
    # More processes than cores, as a job stays in the process that took it, however busy that is.
    options = [f"--concurrency={processes or 2 * (os.cpu_count() or 1)}", "--loglevel=INFO"]
    celery.worker_main(["--quiet", "worker", "--without-gossip", "--without-mingle", *options])
