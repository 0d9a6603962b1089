import pytest

from neomort.web.app import create_app


@pytest.fixture
def server(home):
    server = create_app().server
    with server.app_context():
        yield server
