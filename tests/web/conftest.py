import pytest

from neomort.web import jobs
from neomort.web.app import create_app


@pytest.fixture
def server(home, monkeypatch):
    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 120)
    server = create_app().server
    with server.app_context():
        yield server
