import pytest

from tests.harness import OWNER_COOKIE, launch_options, serving, wait_until_drawn


@pytest.fixture(scope="session")
def site(browser, tmp_path_factory):
    """The address of a server that has no observed tables."""
    with serving(tmp_path_factory.mktemp("site")) as server:
        yield server.url


@pytest.fixture(scope="session")
def observed_site(browser, observed_home):
    with serving(observed_home) as server:
        yield server.url


@pytest.fixture(scope="session")
def profile(browser, tmp_path_factory):
    """One on disk keeps Plotly compiled, which nearly halves the time that a page takes to open."""
    folder = tmp_path_factory.mktemp("profile")
    with browser.browser_type.launch_persistent_context(folder, **launch_options()) as context:
        yield context


@pytest.fixture
def visit(browser, profile, site):
    """Opens a link in a new tab. No page may log an error or ask another host for anything."""
    pages, faults = [], []

    def visit(link="", size=(1440, 900), script="", stranger=False):
        url = link if link.startswith("http") else site + link
        page, origin = (browser if stranger else profile).new_page(), "/".join(url.split("/")[:3])
        pages.append(page)
        page.context.add_cookies([OWNER_COOKIE | {"url": origin}])
        page.set_viewport_size({"width": size[0], "height": size[1]})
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
    for page in pages:
        if not page.is_closed() and page.url.startswith("http"):
            page.evaluate("localStorage.clear()")
        page.close()
    profile.clear_cookies()
    profile.clear_permissions()
    assert faults == []
