"""Nothing that was computed from a data set outlives it."""

import threading
from functools import partial

import pytest

import neomort
from neomort.datasets import imported
from neomort.web import jobs
from neomort.web.cache import results, states
from tests.harness import wait_for
from tests.web.serving.cohorts import keep_cohort

GZIP = {"Accept-Encoding": "gzip"}


def stored_keys(client):
    with client.application.app_context():
        return set(results.cache.keys_from(""))


def use(client, name):
    query = f"data={name}&model=constant"
    for page in "explore", "decompose", "laws":
        assert client.call(f"{page}-scene.data", {"query": query}, headers=GZIP).status_code == 200
    asked = {"page": "/", "view": f"?{query}", "chart": "kitagawa", "table": 0}
    assert client.get("/recipe", query_string=asked).json["rows"]


@pytest.mark.parametrize(
    "remove", [imported.delete, partial(keep_cohort, deaths=30)], ids=["deleted", "replaced"]
)
def test_its_results_go_with_it_and_the_others_stay(client, remove):
    keep_cohort("mine", 20)
    keep_cohort("other", 40)
    use(client, "other")
    before = stored_keys(client)
    use(client, "mine")
    assert len(stored_keys(client) - before) > 3
    remove("mine")
    client.get("/healthz")
    assert stored_keys(client) == before


def test_deleting_from_python_leaves_nothing_on_disk_though_no_server_looks(client, home):
    def on_disk():
        files = [path for path in home.rglob("*") if path.is_file()]
        return any(b"ward seven" in path.read_bytes() for path in files)

    keep_cohort("mine", 20)
    with client.application.test_request_context("/?data=mine"):
        jobs.result_of("key", lambda: "ward seven")
    assert on_disk()
    neomort.delete_data("mine")
    assert not on_disk()


def test_a_job_that_ends_after_the_deletion_leaves_nothing(client):
    keep_cohort("mine", 20)
    release = threading.Event()
    with client.application.test_request_context("/?data=mine"):
        with pytest.raises(jobs.Pending) as pending:
            jobs.result_of("key", partial(release.wait, 60), patience=0)
        imported.delete("mine")
        release.set()
        wait_for(lambda: not states.has(f"job/{pending.value.job}"))
    wait_for(lambda: not stored_keys(client), 10)
