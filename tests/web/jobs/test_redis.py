"""Two web processes and a Celery worker, with a real Redis between them."""

import os
import re
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import redis

from tests.harness import wait_for
from tests.web.serving.cohorts import ENDLESS
from tests.web.serving.services import celery_worker, gunicorn, program, redis_server
from tests.web.serving.visitor import Visitor

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    home = tmp_path_factory.mktemp("volume")
    with ExitStack() as stack:
        store = stack.enter_context(redis_server())
        settings = {"NEOMORT_REDIS_URL": store.url}
        webs = [stack.enter_context(gunicorn(home, **settings)) for _ in range(2)]
        worker = stack.enter_context(celery_worker(home, **settings))
        one, two = (Visitor(web.url) for web in webs)
        client = redis.Redis.from_url(store.url)
        yield SimpleNamespace(home=home, store=store, redis=client, worker=worker, one=one, two=two)
        assert [web.log() for web in webs if "Traceback" in web.log()] == []


@pytest.fixture
def site(running):
    wait_for(lambda: running.redis.exists("neomort/states/workers"))
    return running


def jobs_run(site):
    return len(re.findall(r"Task neomort\S+ received", site.worker.log()))


def endless_job(site, seed):
    job = site.one.ask(ENDLESS.format(seed), "decompose")["job"]
    wait_for(lambda: site.two.job(job)["done"] is not None)
    return job


def test_identical_requests_to_both_web_processes_are_one_job_of_the_workers(site):
    before, query = jobs_run(site), "data=us-infant-by-apgar&model=weibull&ages=0-60"
    with ThreadPoolExecutor(8) as pool:
        scenes = list(pool.map(lambda visitor: visitor.see(query), [site.one, site.two] * 4))
    assert scenes[0]["mixture"]
    assert all(scene == scenes[0] for scene in scenes)
    assert site.two.see(f"{query}&variance=1")["mixture"]  # another reply, from the same fit
    assert jobs_run(site) == before + 1
    assert not (site.home / "cache").exists()


def test_an_upload_to_one_is_read_by_the_worker_and_seen_and_deleted_on_the_other(site):
    content, before = b"age_start,age_end,at_risk,deaths\n0,1,1000,15\n1,2,985,5\n", jobs_run(site)
    place = site.one.upload(content)
    kept = site.two.send("POST", f"{place}/keeping", json={"turn": 0, "name": "mine"}).json()
    assert jobs_run(site) == before + 1
    assert "20 deaths" in site.one.in_view(f"data={kept['kept']['id']}")
    assert site.redis.keys("neomort/results/own/*")
    site.two.send("DELETE", f"data/sets/{kept['kept']['id']}")
    assert site.redis.keys("neomort/results/own/*") == []


def test_a_job_started_on_one_is_followed_and_cancelled_on_the_other(site):
    job = endless_job(site, 1)
    assert site.two.ask(ENDLESS.format(1), "decompose") == {"job": job}
    site.two.send("DELETE", f"jobs/{job}")
    wait_for(lambda: not site.redis.exists(f"neomort/states/job/{job}"))
    assert not site.redis.exists(f"neomort/results/{job}")


def test_a_fit_passes_the_bootstraps_that_fill_the_only_process(site):
    endless = [endless_job(site, seed) for seed in (6, 7, 8)]
    assert site.two.see("data=us-infant-by-apgar&model=weibull&ages=0-51")["mixture"]
    for job in endless:
        assert site.one.job(job)["running"]
        site.one.send("DELETE", f"jobs/{job}")


def test_a_killed_process_gives_a_message_and_the_next_job_still_runs(site):
    job = endless_job(site, 2)
    for child in children_of(site.worker.process.pid):
        os.kill(child, signal.SIGKILL)
    wait_for(lambda: not site.two.job(job)["running"])
    assert "has stopped. Reload" in site.one.ask(ENDLESS.format(2), "decompose")["problem"]
    assert site.two.see("data=us-infant-by-apgar&model=weibull&ages=0-50")["mixture"]


def children_of(parent):
    return map(int, subprocess.check_output([program("pgrep"), "-P", str(parent)]).split())


def test_without_redis_pages_work_and_jobs_say_why_not_and_all_recovers(site):
    site.store.kill()
    try:
        assert site.one.get("_dash-layout").json()
        assert site.one.see("data=us-infant-by-apgar&model=gompertz&ages=0-40")["mixture"]
        problem = site.two.ask(ENDLESS.format(3), "decompose")["problem"]
        assert "jobs cannot run now: Redis cannot be reached" in problem
    finally:
        site.store.start()
    before, days = jobs_run(site), iter(range(30, 365))
    while jobs_run(site) == before:  # until the worker has found Redis again
        assert site.one.see(f"data=us-infant-by-apgar&model=constant&ages=0-{next(days)}")[
            "mixture"
        ]
        time.sleep(0.3)


def test_a_frozen_redis_costs_a_delay(site):
    os.kill(site.store.process.pid, signal.SIGSTOP)
    try:
        assert site.one.see("data=us-infant-by-apgar&model=gompertz&ages=0-41")["mixture"]
        assert "Redis cannot be reached" in site.two.ask(ENDLESS.format(5), "decompose")["problem"]
    finally:
        os.kill(site.store.process.pid, signal.SIGCONT)


def test_without_any_worker_jobs_say_so(site):
    site.worker.kill()
    try:
        site.redis.delete("neomort/states/workers")  # as it would lapse
        assert "no worker is running" in site.one.ask(ENDLESS.format(4), "decompose")["problem"]
    finally:
        site.worker.start()
