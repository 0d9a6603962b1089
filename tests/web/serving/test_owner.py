"""Only a browser that has opened the owner's link may list and delete the owner's data sets."""

import re

import pytest
import requests

from neomort.datasets import imported
from neomort.web.serving import owner
from tests.harness import OWNER_KEY
from tests.web.serving.cohorts import keep_cohort
from tests.web.serving.services import nginx, waitress


def test_a_local_request_without_the_cookie_is_not_the_owners(server):
    keep_cohort("mine", 20)
    client = server.test_client(use_cookies=False)
    wrong = {"Cookie": f"{owner.cookie_name(OWNER_KEY)}=guessed"}
    for headers in {}, wrong:
        assert client.get("/data/sets", headers=headers).json == {"sets": []}
        assert client.delete("/data/sets/mine", headers=headers).status_code == 404
    assert client.get("/owner/guessed").status_code == 403
    cookie = client.get(f"/owner/{OWNER_KEY}").headers["Set-Cookie"].split(";")[0]
    assert client.delete("/data/sets/mine", headers={"Cookie": cookie}).status_code == 200
    assert not imported.has("mine")


def test_without_a_key_nobody_is_the_owner(server, monkeypatch):
    keep_cohort("mine", 20)
    monkeypatch.delenv("NEOMORT_OWNER_KEY")
    empty = {"Cookie": f"{owner.cookie_name('')}="}
    assert server.test_client(use_cookies=False).get("/data/sets", headers=empty).json["sets"] == []


def test_the_key_outlives_a_restart_and_a_damaged_one_is_replaced(home, monkeypatch):
    def start():
        monkeypatch.setenv("NEOMORT_OWNER_KEY", "")
        owner.provide_key()
        return owner.key()

    first = start()
    assert start() == first
    (home / "owner-key").write_text(first[:3])
    assert start() not in (first, first[:3])


@pytest.mark.slow
def test_behind_nginx_with_no_setting_a_stranger_is_not_the_owner(home, tmp_path):
    def at_the_root(block):
        return block.replace("/health/neomort/", "/")

    def bare(block):
        return re.sub(r"proxy_set_header .*", "", at_the_root(block))

    keep_cohort("mine", 20)
    with waitress(home, NEOMORT_OWNER_KEY="") as server:
        for edit in bare, at_the_root:
            with nginx(tmp_path, server.url, edit=edit) as site:
                assert requests.get(f"{site}data/sets", timeout=60).json() == {"sets": []}
                assert requests.delete(f"{site}data/sets/mine", timeout=60).status_code == 404
                upload = requests.post(f"{site}data/drafts", json={"bytes": 1}, timeout=60)
                assert upload.status_code == 403

        browser = requests.Session()
        assert browser.get(re.search(r"\S+/owner/\S+", server.log())[0]).url == server.url
        assert [entry["id"] for entry in browser.get(f"{server.url}data/sets").json()["sets"]] == [
            "mine"
        ]
