import pytest
from flask import Flask
from flask.testing import FlaskClient

from neomort.web import jobs
from neomort.web.app import create_app
from tests.harness import OWNER_COOKIE, OWNER_KEY
from tests.web.serving.visitor import CALLBACKS, request_for


class OwnersClient(FlaskClient):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        if self._cookies is not None:
            self.set_cookie(*OWNER_COOKIE.values())


@pytest.fixture(autouse=True)
def as_owner(monkeypatch):
    """Every test client has the owner's cookie, unless it is made with `use_cookies=False`."""
    monkeypatch.setenv("NEOMORT_OWNER_KEY", OWNER_KEY)
    monkeypatch.setattr(Flask, "test_client_class", OwnersClient)


@pytest.fixture
def server(home, monkeypatch):
    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 1000)
    server = create_app().server
    with server.app_context():
        yield server


@pytest.fixture
def client(monkeypatch):
    """Flask's test client, which can also call a callback as a browser does."""
    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 1000)
    client = create_app().server.test_client()
    client.callbacks = client.get("/_dash-dependencies").json

    def call(output, *values, **more):
        return client.post(CALLBACKS, json=request_for(client.callbacks, output, *values), **more)

    def scene(query, page="explore"):
        reply = call(f"{page}-scene.data", {"query": query})
        return reply.json["response"][f"{page}-scene"]["data"]

    client.call, client.scene = call, scene
    return client
