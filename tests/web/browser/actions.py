"""What a visitor does."""

import re
from urllib.parse import parse_qsl, urlsplit

from axe_playwright_python.sync_playwright import Axe

from tests.harness import wait_until_drawn


def link_of(page):
    """The view's own keys."""
    return {key: value for key, value in parse_qsl(urlsplit(page.url).query) if key != "counts"}


def slider(page, name):
    return page.get_by_role("slider", name=re.compile(name, re.I))


def choose(page, picker, *labels):
    page.locator(f".picker-{picker} .dash-dropdown").click()
    for label in labels:
        before = page.url
        page.get_by_role("option", name=label, exact=True).click()
        page.wait_for_url(lambda url, before=before: url != before)
        wait_until_drawn(page)
    page.keyboard.press("Escape")


def type_in(page, label, value):
    page.get_by_label(f"{label}, typed", exact=True).fill(str(value))
    page.keyboard.press("Enter")


def shows_no_nan(page):
    return not re.search("NaN|Infinity|undefined", page.locator("main").inner_html())


def axe_faults(page, **options):
    found = Axe().run(page, options={"resultTypes": ["violations"]} | options).response
    return [
        (fault["id"], node["target"], node["failureSummary"])
        for fault in found["violations"]
        for node in fault["nodes"][:3]
        if fault["impact"] in ("serious", "critical")
    ]


def tool(page, card, name):
    page.locator(f".card-{card} .toolbar").get_by_role("button", name=name).click()
    return page.get_by_role("dialog")


def downloaded(page, button):
    with page.expect_download() as started:
        button.click()
    return started.value.path()


def wait_for_words(page):
    """During a drag, words follow the charts by up to 70 ms."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done, 100)))")
