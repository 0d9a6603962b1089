import gzip
import json
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

import neomort
from neomort import paths
from neomort.web import cache, jobs
from neomort.web.app import create_app
from neomort.web.cache.disk_cache import DiskCache
from neomort.web.cache.redis_cache import BoundedRedis
from neomort.web.pages.explore import callbacks
from neomort.web.state import replies
from tests.web.serving.cohorts import keep_cohort
from tests.web.serving.services import redis_server
from tests.web.serving.visitor import CALLBACKS, request_for

MEGABYTE = 10**6
GZIP = {"Accept-Encoding": "gzip"}


@pytest.fixture(params=["files", pytest.param("redis", marks=pytest.mark.slow)])
def bounded(request, tmp_path):
    """A cache of one megabyte, and the bytes that it really holds."""
    if request.param == "files":
        folder = tmp_path / "cache"
        files = DiskCache(folder, MEGABYTE, 60)
        yield files, lambda: sum(path.stat().st_size for path in folder.iterdir())
        return
    with redis_server() as server:
        store = BoundedRedis(server.url, "test/", MEGABYTE, 60)
        yield store, lambda: sum(map(store.client.strlen, store.client.keys("test/[^(]*")))


def test_the_oldest_entries_make_room(bounded):
    store, used = bounded
    for key in range(60):
        assert store.set(str(key), os.urandom(50_000))
        assert used() <= MEGABYTE
    assert used() > MEGABYTE / 3
    assert (store.has("0"), store.has("59")) == (False, True)


def test_neither_a_huge_entry_nor_deleted_ones_push_others_out(bounded):
    store, _ = bounded
    store.set("small", 1)
    assert not store.set("huge", os.urandom(2 * MEGABYTE))
    for key in map(str, range(30)):
        assert store.set(key, os.urandom(100_000))
        store.delete(key)
    assert (store.get("small"), store.get("huge")) == (1, None)


def test_one_of_many_wins_a_claim(bounded):
    with ThreadPoolExecutor(8) as pool:
        for key in map(str, range(20)):
            assert sum(pool.map(bounded[0].add, [key] * 8, range(8))) == 1


def test_the_cache_leaves_the_last_of_a_disk_to_the_data_sets(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=MEGABYTE))
    assert not DiskCache(tmp_path, MEGABYTE, 60).set("key", 1)


@pytest.fixture
def counted(monkeypatch):
    """Lists the views and the fits that are computed."""
    made = SimpleNamespace(views=[], fits=[])

    def note(module, name, calls):
        real = getattr(module, name)

        def noting(*arguments):
            calls.append(arguments)
            time.sleep(0.05)
            return real(*arguments)

        monkeypatch.setattr(module, name, noting)

    note(callbacks, "open_link", made.views)
    note(jobs, "fit_model", made.fits)
    return made


def view(client, query):
    return client.call("explore-scene.data", {"query": query}, headers=GZIP).data


def test_every_option_is_in_the_key(client, counted):
    base = "data=us-infant-by-apgar&ages=0-40&model=gompertz"
    refitted = ["model=weibull", "timing=interval", "ages=0-41", "where=sex=male", "by=apgar"]
    queries = [base, *(f"{base}&{option}" for option in (*refitted, "variance=1", "age=7"))]
    first = [view(client, query) for query in queries]
    assert [view(client, query) for query in queries] == first
    assert (len(counted.views), len(counted.fits)) == (len(queries), 1 + len(refitted))


def test_the_datas_content_is_in_the_key(client, counted, monkeypatch):
    monkeypatch.setenv("NEOMORT_PUBLIC", "1")  # where no listing of data sets is in the key too
    for deaths in 20, 40:
        keep_cohort("mine", deaths)
        assert view(client, "data=mine&model=constant") == view(client, "data=mine&model=constant")
    assert len(counted.views) == 2
    assert [table.deaths.sum() for table, *_ in counted.fits] == [20, 40]


def test_a_kept_view_offers_the_data_sets_that_are_there_now(client):
    def offered():
        return b'"value":"mine"' in gzip.decompress(view(client, ""))

    assert not offered()
    keep_cohort("mine", 20)
    assert offered()
    neomort.delete_data("mine")
    assert not offered()


def test_fetching_the_observed_tables_changes_the_key(client, observed_home, home):
    query = "data=us-conception-infant"
    assert b'"counts":"graduated"' in gzip.decompress(view(client, query))
    shutil.copytree(observed_home / "observed", home / "observed")
    assert b'"counts":"observed"' in gzip.decompress(view(client, query))


def test_the_source_is_in_the_key(tmp_path, monkeypatch):
    monkeypatch.setattr(paths, "PACKAGE", tmp_path)
    monkeypatch.setattr(cache, "code_version", cache.code_version.__wrapped__)
    keys = []
    for source in "a = 1", "a = 1", "a = 2":
        (tmp_path / "module.py").write_text(source)
        keys.append(cache.digest("key"))
    assert keys[0] == keys[1] != keys[2]


def test_identical_requests_at_once_make_one_view(client, counted, monkeypatch):
    monkeypatch.setattr(replies, "_WAIT_SECONDS", 60)
    body = request_for(client.callbacks, "explore-scene.data", {"query": "data=us-infant-by-apgar"})

    def ask(_):
        return client.application.test_client().post(CALLBACKS, json=body, headers=GZIP).data

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(ask, range(8)))) == 1
    assert len(counted.views) == 1


def test_an_unfinished_reply_is_not_kept_even_as_the_first_of_a_process(client, monkeypatch):
    """At its first request Dash builds the layout, which is fit to be kept."""
    body = request_for(client.callbacks, "explore-scene.data", {"query": "?by=apgar"})
    fresh = create_app().server.test_client()
    headers = {"Accept-Encoding": "gzip", "Referer": "http://localhost/"}

    def scene():
        reply = gzip.decompress(fresh.post(CALLBACKS, json=body, headers=headers).data)
        return json.loads(reply)["response"]["explore-scene"]["data"]

    with monkeypatch.context() as patch:
        patch.setattr(jobs, "cached_fit", Mock(side_effect=jobs.Pending("unfinished")))
        assert scene()["meanwhile"] == "unfinished"
    assert "meanwhile" not in scene()
