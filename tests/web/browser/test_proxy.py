"""Under a path prefix behind nginx, in a browser."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.harness import wait_until_drawn
from tests.web.browser.actions import choose, downloaded, link_of, tool
from tests.web.serving.services import gunicorn, nginx

PREFIX = "/health/neomort"


@pytest.fixture(scope="module")
def upstream(browser, tmp_path_factory):
    with gunicorn(tmp_path_factory.mktemp("home"), 2, NEOMORT_URL_PREFIX=PREFIX) as server:
        yield server.url


@pytest.fixture(params=[False, True], ids=["passed on", "taken off"])
def site(browser, upstream, tmp_path, request):
    with nginx(tmp_path, upstream, strips=request.param) as address:
        yield address


@pytest.fixture
def page(browser, site):
    """Every request must succeed, stay on its host, and carry the prefix exactly once."""
    asked, faults = [], []
    with browser.new_context() as context:
        page = context.new_page()
        page.on("request", lambda request: asked.append(urlsplit(request.url)))
        page.on("response", lambda reply: reply.status >= 400 and faults.append(reply.url))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        yield page
    asked = [url for url in asked if url.scheme != "blob"]
    assert faults == []
    assert len({url.netloc for url in asked}) == 1
    assert [u for u in asked if not u.path.startswith(PREFIX) or u.path.count(PREFIX) > 1] == []


def test_a_deep_link_its_controls_and_the_navigation_keep_the_prefix(page, site):
    page.goto(f"{site}decompose?data=us-infant-by-apgar&at=0,1,7")
    wait_until_drawn(page)
    expect(page.locator("#answer")).to_contain_text("%")
    expect(page.locator("#fetch")).to_be_hidden()

    page.get_by_role("link", name="Explore", exact=True).click()
    page.wait_for_url(f"{site}?data=us-infant-by-apgar")
    wait_until_drawn(page)
    choose(page, "data", "First year by gestation")
    assert page.url.startswith(f"{site}?")
    assert link_of(page) == {"data": "us-infant-by-gestation"}

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tool(page, "kitagawa", "Copy link")
    expect(page.locator("#toast")).to_have_text("Link copied")
    assert page.evaluate("navigator.clipboard.readText()").startswith(f"{site}?data=")
    button = tool(page, "kitagawa", "Table").get_by_role("button", name="Download CSV")
    assert "age_from,age_to" in downloaded(page, button).read_text("utf-8")

    links = page.eval_on_selector_all("a[href]", "links => links.map((link) => link.href)")
    assert [to for to in links if not to.startswith(site) or to.count(PREFIX) > 1] == []
