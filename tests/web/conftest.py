import pytest

from neomort.web import jobs
from neomort.web.app import create_app
from tests.web.serving.visitor import CALLBACKS, request_for


@pytest.fixture
def server(home, monkeypatch):
    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 120)
    server = create_app().server
    with server.app_context():
        yield server


@pytest.fixture
def client(monkeypatch):
    """Flask's test client, which can also call a callback as a browser does."""
    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 120)
    client = create_app().server.test_client()
    client.callbacks = client.get("/_dash-dependencies").json

    def call(output, *values, **more):
        return client.post(CALLBACKS, json=request_for(client.callbacks, output, *values), **more)

    def scene(query, page="explore"):
        reply = call(f"{page}-scene.data", {"query": query})
        return reply.json["response"][f"{page}-scene"]["data"]

    client.call, client.scene = call, scene
    return client
