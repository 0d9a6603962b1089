"""Whatever happens to a cache, it gives the right value or none, and then works again."""

import os
import random
import shutil
import subprocess
import sys

import pytest

from neomort.web.cache.disk_cache import DiskCache
from neomort.web.cache.redis_cache import BoundedRedis
from tests.web.serving.services import redis_server

VALUES = {str(size): random.Random(size).randbytes(size) for size in (10, 3000, 200_000)}


def cut(part):
    def damage(folder):
        for path in folder.iterdir():
            os.truncate(path, int(path.stat().st_size * part))

    return damage


def scramble(seed):
    def damage(folder):
        rng, content = random.Random(seed), bytearray((folder / "cache.db").read_bytes())
        for _ in range(200):
            content[rng.randrange(len(content) if seed % 2 else 40_000)] = rng.randrange(256)
        with (folder / "cache.db").open("r+b") as file:
            file.write(content)

    return damage


DAMAGE = {"deleted": shutil.rmtree}
DAMAGE |= {f"cut to {part}": cut(part) for part in (0, 0.0001, 0.1, 0.5, 0.999)}
DAMAGE |= {f"scrambled {seed}": scramble(seed) for seed in range(6)}


@pytest.mark.parametrize("restarted", [False, True], ids=["running", "restarted"])
@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_folder_costs_only_its_entries(tmp_path, damage, restarted):
    first, second = (DiskCache(tmp_path / "cache", 10**7, 60) for _ in range(2))
    for key, value in VALUES.items():
        assert first.set(key, value)
        assert second.get(key) == value
    damage(tmp_path / "cache")
    if restarted:
        first, second = (DiskCache(tmp_path / "cache", 10**7, 60) for _ in range(2))
    for key, value in VALUES.items():
        for store in first, second:
            assert store.get(key) in (None, value)
            assert store.has(key) == (store.get(key) == value)
            store.set("other", 1)  # so that the other reads the file, and not its own copy
    for key, value in VALUES.items():
        assert first.set(key, value[::-1])
        assert second.get(key) == value[::-1]


def test_a_folder_that_cannot_be_made_keeps_nothing(tmp_path):
    (tmp_path / "file").touch()
    store = DiskCache(tmp_path / "file" / "cache", 10**7, 60)
    assert (store.set("key", 1), store.add("key", 1), store.get("key")) == (False, False, None)


def test_the_files_of_the_released_cache_are_cleared_away(tmp_path):
    (old := tmp_path / ("5d41" * 16)).write_bytes(b"an entry")
    assert DiskCache(tmp_path, 10**7, 60).set("key", 1)
    assert not old.exists()


@pytest.mark.slow
def test_a_process_killed_while_it_writes_leaves_no_lock_and_no_half_entry(tmp_path):
    code = (
        "import os, sys, diskcache; store = diskcache.Cache(sys.argv[1])\n"
        "with store.transact(): store.set('key', bytes(5_000_000)); os._exit(0)"
    )
    store = DiskCache(tmp_path, 10**8, 60)
    store.set("key", "before")
    subprocess.run([sys.executable, "-c", code, tmp_path], check=True)
    assert (tmp_path / "cache.db-journal").stat().st_size  # the write had reached the disk
    assert store.get("key") == "before"
    assert store.set("key", "after")


@pytest.mark.slow
def test_a_damaged_entry_in_redis_is_a_miss():
    with redis_server() as server:
        store = BoundedRedis(server.url, "test/", 10**7, 60)
        for key, value in VALUES.items():
            store.set(key, value)
            store.client.set(f"test/{key}", store.client.get(f"test/{key}")[:-3])
            assert (store.get(key), store.has(key)) == (None, False)


@pytest.mark.parametrize("part", [0, 0.5])
def test_a_page_answers_as_before_after_its_cache_is_cut_short(client, home, part):
    query = "data=us-infant-by-apgar&ages=0-40&model=gompertz"
    before = client.scene(query)
    for folder in (home / "cache").iterdir():
        cut(part)(folder)
    assert before["mixture"]
    assert client.scene(query) == before
