"""What a stranger may do, and how much of it."""

import os
import runpy
import threading

import pytest

from neomort.web import jobs
from neomort.web.app import create_app
from neomort.web.jobs import queues
from neomort.web.ui import banner
from tests.harness import wait_for
from tests.web.serving.services import ROOT
from tests.web.serving.visitor import CALLBACKS, request_for

# These are only what the test client writes into a request. No socket is opened.
STRANGERS = {
    "another address": {"environ_overrides": {"REMOTE_ADDR": "192.0.2.1"}},
    "listening widely": {"environ_overrides": {"SERVER_NAME": "0.0.0.0"}},
    "a public name": {"headers": {"Host": "example.org"}},
    "another origin": {"headers": {"Origin": "https://example.org"}},
    "a proxy": {"headers": {"X-Forwarded-For": "192.0.2.1"}},
}


def test_by_default_the_server_is_on_loopback_without_debugging(monkeypatch):
    monkeypatch.setattr("os.environ", {"DASH_DEBUG": "true", "FLASK_DEBUG": "1"} | dict(os.environ))
    assert runpy.run_path(ROOT / "gunicorn.conf.py")["bind"].startswith("127.0.0.1:")
    server = create_app().server
    assert not server.debug
    assert '"ui":false' in server.test_client().get("/").text


@pytest.fixture
def may_fetch(client, monkeypatch):
    """Whether the button is shown, and whether pressing it anyway fetches."""
    fetches = []
    monkeypatch.setattr(banner.jobs, "result_of", lambda *_, **__: fetches.append(1))

    def may_fetch(**request):
        fetches.clear()
        shown = '"id":"fetch","hidden":false' in client.get("/_dash-layout", **request).text
        client.call("counts.children", 1, None, **request)
        return shown, bool(fetches)

    return may_fetch


@pytest.mark.parametrize("stranger", STRANGERS.values(), ids=STRANGERS)
def test_a_stranger_fetches_only_if_the_host_allows_it(may_fetch, stranger, monkeypatch):
    assert may_fetch() == (True, True)
    assert may_fetch(**stranger) == (False, False)
    monkeypatch.setenv("NEOMORT_ALLOW_FETCH", "1")
    assert may_fetch(**stranger) == (True, True)


@pytest.mark.parametrize("setting", ["NEOMORT_PUBLIC", "NEOMORT_URL_PREFIX"])
def test_a_setting_makes_everyone_a_stranger(may_fetch, setting, monkeypatch):
    monkeypatch.setenv(setting, "1")
    assert may_fetch() == (False, False)


def test_another_site_cannot_press_a_button(client):
    reply = client.call("counts.children", 1, None, headers={"Sec-Fetch-Site": "cross-site"})
    assert reply.status_code == 403


def test_a_stranger_learns_no_folder_of_the_server(client, home):
    (home / "observed").mkdir(parents=True)
    (home / "observed/us-neonatal-2008-2012.npz").write_text("damaged")
    reply = client.call("explore-scene.data", {"query": ""}, **STRANGERS["a proxy"])
    assert "cannot be read" in reply.text
    assert str(home) not in reply.text


ODD = [None, 1e308, [[]], {"query": 7}, {"query": {"a": []}}, {"query": "data=../../x&\ud800=%00"}]


@pytest.mark.slow
def test_no_value_breaks_any_callback(client):
    on_server = [c for c in client.callbacks if not c["clientside_function"]]
    assert len(on_server) > 10
    for callback in on_server:
        output = callback["output"].strip(".").split("...")[0]
        for value in ODD:
            reply = client.call(output, *[value] * len(callback["inputs"]), **STRANGERS["a proxy"])
            assert reply.status_code == 200, (output, value)


@pytest.mark.parametrize(
    "change",
    [
        {"output": "nothing.data"},
        {"output": []},
        {"outputs": []},
        {"inputs": []},
        {"inputs": None},
        {"state": [{"id": "a", "property": "b"}]},
        {"changedPropIds": ["{"]},
        {"changedPropIds": 1},
    ],
    ids=str,
)
def test_a_request_that_no_page_makes_is_refused(client, change):
    body = request_for(client.callbacks, "explore-scene.data", {"query": ""})
    assert client.post(CALLBACKS, json=body | change).status_code == 400


@pytest.mark.parametrize(
    ("body", "status"), [("{", 400), ("[" * 50_000, 400), (" " * 600_000, 413)], ids=range(3)
)
def test_a_body_must_be_json_of_a_modest_size(client, body, status):
    assert client.post(CALLBACKS, data=body, content_type="application/json").status_code == status


@pytest.mark.parametrize(
    ("page", "query", "refusal"),
    [
        ("decompose", "bootstrap=2001", "at most 2,000 replicates"),
        ("decompose", "at=" + ",".join(map(str, range(41))), "at most 40 ages"),
        ("explore", "pin=" + "a" * 20_000, "too long"),
    ],
    ids=["replicates", "ages", "link"],
)
def test_a_choice_past_its_ceiling_is_dropped_with_a_notice(client, page, query, refusal):
    assert refusal in client.scene(f"data=us-infant-by-origin&{query}", page)["notices"][0]


def test_too_many_strata_are_not_fitted(client, monkeypatch):
    monkeypatch.setattr(jobs, "MAX_FITTED_STRATA", 2)
    scene = client.scene("data=us-infant-by-apgar&ages=0-40&by=apgar")
    assert "at most 2 strata" in str([scene["problem"], scene["notes"]])


def test_jobs_past_the_ceiling_are_refused_until_there_is_room(client, monkeypatch):
    monkeypatch.setattr(queues, "MAX_WAITING", 2)
    monkeypatch.setattr(queues, "current", lambda queue=queues.Threads(): queue)  # noqa: B008
    release = threading.Event()
    with client.application.app_context():
        for key in range(2):
            with pytest.raises(jobs.Pending):
                jobs.result_of(key, lambda: release.wait(60), patience=0)
        with pytest.raises(jobs.Unavailable, match="busy"):
            jobs.result_of("third", lambda: "done")
        release.set()
    wait_for(
        lambda: not client.scene("data=us-infant-by-apgar&ages=0-40&model=constant")["problem"]
    )
