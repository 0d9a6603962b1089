import pytest

from tests.harness import serving, wait_until_drawn


@pytest.fixture(scope="session")
def site(browser, tmp_path_factory):
    """The address of a server that has no observed tables."""
    with serving(tmp_path_factory.mktemp("site")) as server:
        yield server.url


@pytest.fixture(scope="session")
def observed_site(browser, observed_home):
    with serving(observed_home) as server:
        yield server.url


@pytest.fixture
def visit(browser, site):
    """Opens a link in a new profile. No page may log an error or ask another host for anything."""
    contexts, faults = [], []

    def visit(link="", size=(1440, 900), script=""):
        url = link if link.startswith("http") else site + link
        contexts.append(browser.new_context(viewport={"width": size[0], "height": size[1]}))
        page, origin = contexts[-1].new_page(), "/".join(url.split("/")[:3])
        page.requests = []
        page.on("request", lambda request: page.requests.append(request.url))
        page.on("request", lambda r: r.url.startswith(origin) or faults.append(r.url))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.add_init_script(script)
        page.goto(url)
        wait_until_drawn(page)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert faults == []
