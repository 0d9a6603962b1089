"""Exported pages, opened from a disk with no server and no network."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

import neomort
from neomort.web.export.site import export
from neomort.web.routes import PAGES
from tests.harness import point_on, serving, wait_until_drawn
from tests.readers.made_up import children
from tests.web.browser.actions import (
    axe_faults,
    downloaded,
    shows_no_nan,
    slider,
    type_in,
    wait_for_words,
)
from tests.web.browser.test_data import keep, receipt_shows, upload

HOSTILE = "</script><!--<script><img src=x onerror=alert(1)>"
SHARES = "#kitagawa-share, #vaupel-zhang-share"


@pytest.fixture
def offline(browser):
    """Opens a file. It may log no error, and ask for nothing but files."""
    faults = []
    with browser.new_context(offline=True, viewport={"width": 1440, "height": 900}) as context:
        page = context.new_page()
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))

        def offline(path, after=""):
            page.goto(path.as_uri() + after)
            wait_until_drawn(page)
            return page

        yield offline
    assert faults == []


def keys_of(page):
    return dict(parse_qsl(urlsplit(page.url).fragment))


def shares_while_dragging(page):
    found = []
    for name, part in ("variance", 0.5), ("index", 0.7), ("age", 0.6):
        handle = slider(page, name)
        page.mouse.move(*point_on(handle, 0.3))
        page.mouse.down()
        page.mouse.move(*point_on(handle, part), steps=3)
        expect(page.locator(".dragging")).to_have_count(3)
        wait_for_words(page)
        found.append(page.locator(f"{SHARES}, #answer, #tipping").all_inner_texts())
        page.mouse.up()
        wait_until_drawn(page)
    return found


def test_an_upload_is_saved_and_its_sliders_work_once_the_server_is_gone(visit, offline, tmp_path):
    records = children(3000).replace({"South": HOSTILE})
    with serving(tmp_path, NEOMORT_URL_PREFIX="/health", NEOMORT_ALLOW_UPLOADS="1") as server:
        app = visit(server.url + "data")
        upload(app, records)
        receipt_shows(app, "Births3,000")
        keep(app, "</title><b>ours")
        app.get_by_role("link", name="Explore: </title>").click()
        wait_until_drawn(app)
        secret = dict(parse_qsl(urlsplit(app.url).query))["data"]
        type_in(app, "Frailty variance", 1.5)
        wait_until_drawn(app)
        saved = app.locator(SHARES).all_inner_texts()
        file = downloaded(app, app.get_by_role("button", name="Save this view"))
        file = file.rename(tmp_path / "view.html")
        dragged = shares_while_dragging(app)
        app.close()

    assert secret not in file.read_text("utf-8")
    page = offline(file)
    expect(page.locator(SHARES)).to_have_text(saved)
    expect(page.locator("#explore-data")).to_have_text("</title><b>ours")
    expect(page.locator("#strata-key")).to_contain_text(HOSTILE)
    assert page.locator("main img").count() == 0
    assert shares_while_dragging(page) == dragged
    assert len({shares[-2] for shares in dragged}) == 3

    page.wait_for_url(re.compile("#.*age="))
    keys = keys_of(page)
    page.reload()
    expect(page.locator(f"{SHARES}, #answer, #tipping")).to_have_text(dragged[-1])
    steps = neomort.decompose(records, variance=keys["variance"], index=keys["index"]).to_frame()
    share = steps[steps["age_from"] <= float(keys["age"])]["share"].iloc[-1]
    expect(page.locator("#kitagawa-share")).to_have_text(f"{share:.1f}%")


def test_the_keys_after_the_hash(offline, tmp_path):
    export(["/?by=apgar&variance=2"], file := tmp_path / "view.html")

    def share(**options):
        found = neomort.decompose("us-neonatal-2008-2012", by="apgar", **options).to_frame()
        return f"{found['share'][0]:.1f}%"

    page = offline(file, "#index=0.5&variance=-3&by=gestation&age=1h")
    expect(page.locator("#kitagawa-share")).to_have_text(share(variance=2, index=0.5))
    expect(page.locator("#notices")).to_contain_text(re.compile("“variance” cannot be.*“by”"))
    page.wait_for_url("**/view.html#index=0.5&age=1h")

    # The default is not what was saved, so the address must hold it.
    slider(page, "variance").press("Home")
    page.wait_for_url(re.compile("variance=0"))
    page.reload()
    expect(page.locator("#kitagawa-share")).to_have_text(share())

    type_in(page, "Age in focus", 7.123)
    expect(page.locator("#notices")).to_contain_text("no age 7.123, so it shows 7")
    expect(page.get_by_label("Age in focus, typed")).to_have_value("7")

    chart = page.locator("#strata-chart .scatterlayer .js-line").first.bounding_box()
    page.mouse.move(chart["x"] + 1, chart["y"] + 1, steps=2)
    expect(page.locator(".tip")).to_contain_text("Apgar score")
    assert axe_faults(page) == []
    page.get_by_role("button", name="light and dark").click()
    expect(page.locator("body")).to_have_css("background-color", "rgb(17, 19, 24)")


LINKS = [path for path in PAGES if path != "/data" and not path.startswith("/learn")]


@pytest.mark.parametrize("link", LINKS)
def test_every_page_exports_with_the_apps_words_and_charts(visit, offline, tmp_path, link):
    link += "?by=apgar" if link in ("/", "/decompose", "/decompose/risk") else ""
    export([link], file := tmp_path / "view.html")
    app, page = visit(link[1:]), offline(file)

    def contents(shown):
        return shown.evaluate(
            """() => ({
                words: [...document.querySelectorAll("#answer, #notes, .share, table")]
                    .map((node) => node.textContent),
                traces: [...document.querySelectorAll(".chart")].filter((c) => c.offsetHeight)
                    .map((chart) => chart.querySelectorAll(".trace").length),
                sliders: [...document.querySelectorAll("[type=range]")]
                    .map((range) => [range.id, range.labels[0].textContent, range.value]),
            })"""
        )

    assert contents(page) == contents(app)
    assert shows_no_nan(page)
    expect(page.locator(".tex svg")).to_have_count(page.locator(".tex").count())
    buttons = page.locator("main button:visible").all_inner_texts()
    assert set(buttons) <= {"Play ages", "Back to the fit"}


def test_a_published_figure_takes_its_frames_along(offline, tmp_path):
    export(["/replicate?exhibit=gestational-age-figure-4"], file := tmp_path / "view.html")
    frame = offline(file).frame_locator("iframe").first
    expect(frame.locator(".chart:visible .trace").first).to_be_attached(timeout=20_000)
    expect(frame.locator(".chart:visible")).to_have_count(1)


def test_a_site_leads_from_a_lesson_to_the_lab_and_back(offline, tmp_path):
    export(["/learn/crossover", "/learn/glossary", "/frailty?variance=3"], tmp_path / "site")
    page = offline(tmp_path / "site" / "index.html")
    expect(page.locator("#finding")).to_be_hidden()
    page.locator(".guess").first.click()
    type_in(page, "Gap in hazard, B over A", 3)
    # 3·(1 + 0.5·H) = 1 + 3·2·H at H = 4/9, which a hazard of 0.05 reaches in 8.9 days.
    expect(page.locator("#finding")).to_contain_text("cross at 8.9 days")
    page.wait_for_url(re.compile("#gap=3"))
    page.get_by_role("link", name="Open in the lab").click()
    expect(page.locator("#crossover-caption")).to_contain_text("cross at 8.9 days")
    expect(page.locator("#crossover-caption")).to_be_in_viewport()
    expect(page.locator("#notices")).to_be_empty()
    page.go_back()
    expect(page.locator("#finding")).to_be_visible()
    expect(page.locator("#finding")).to_contain_text("cross at 8.9 days")
    page.get_by_role("link", name="crossover").click()
    expect(page.locator("#crossover.target")).to_be_in_viewport()
