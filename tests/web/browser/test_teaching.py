"""The lessons and the lab in a classroom: on a laptop, a projector and a phone."""

import re

import pytest
from playwright.sync_api import expect

from neomort.web.pages.learn.lessons import LESSONS
from tests.harness import point_on, wait_until_drawn
from tests.web.browser.actions import link_of, shows_no_nan, slider, type_in

SHARES = "#kitagawa-share, #vaupel-zhang-share"

OUT_OF_SIGHT = """() => [...document.querySelectorAll("h1, fieldset, .chart, .slider, #finding")]
    .filter((part) => {
        const { top, bottom, right, height } = part.getBoundingClientRect();
        const squashed = part.matches(".chart") && height < 220;
        return top < 0 || bottom > innerHeight || right > innerWidth || squashed;
    }).map((part) => part.id || part.className || part.tagName)"""

# Puts each slider at several heights. Wherever a finger can reach it, a chart that it moves must
# be on the screen.
BLIND_SLIDERS = """async () => {
    const shows = (node, ...parts) => parts.every((part) => {
        const { left, width, top, height } = node.getBoundingClientRect();
        return node.contains(document.elementFromPoint(left + width / 2, top + part * height));
    });
    const blind = [];
    for (const range of document.querySelectorAll("[type=range]")) {
        const host = range.closest("#the-crossover") ?? document.getElementById("board");
        const charts = Object.values(neomort.bench.charts).map((chart) => chart.overlay.frame);
        let reached = false;
        for (const part of [0.1, 0.3, 0.5, 0.7, 0.8, 0.95]) {
            scrollBy(0, range.getBoundingClientRect().top - part * innerHeight);
            if (!shows(range, 0.5)) continue;
            reached = true;
            if (!charts.some((chart) => host.contains(chart) && shows(chart, 0.1, 0.9)))
                blind.push([range.id, part]);
        }
        if (!reached) blind.push([range.id, "out of reach"]);
    }
    return blind;
}"""


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.slug)
def test_a_lesson_fits_a_laptop_a_projector_and_a_phone(visit, lesson):
    page = visit(f"learn/{lesson.slug}", size=(1366, 650))
    page.locator(".guess").nth(lesson.right - 1).click()
    for width, height in (1366, 650), (1024, 768):
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate(OUT_OF_SIGHT) == [], width
    for width, height in (390, 664), (360, 560):
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate(BLIND_SLIDERS) == [], width


@pytest.mark.parametrize("link", ["?by=apgar", "frailty", "laws", "gestational"])
def test_on_a_phone_a_moving_chart_is_in_view_wherever_its_slider_is(visit, link):
    assert visit(link, size=(390, 664)).evaluate(BLIND_SLIDERS) == []


def test_back_keeps_the_prediction_and_a_link_does_not(visit):
    page = visit("learn/frailty")
    page.locator(".guess").nth(1).click()
    type_in(page, "Frailty variance", 2)
    page.wait_for_url(re.compile("variance=2"))
    link = page.url
    page.get_by_role("link", name="Next lesson").click()
    page.wait_for_url("**/many-stories")
    wait_until_drawn(page)
    expect(page.locator("#finding")).to_be_hidden()
    page.go_back()
    expect(page.locator("#finding")).to_be_visible()
    expect(page.locator(".chosen")).to_contain_text("Still 1")
    expect(visit(link).locator("#finding")).to_be_hidden()


def test_the_lab_opens_where_the_shares_move_and_its_old_default_stays(visit):
    page = visit("frailty")
    # At birth selection's part of the slope is σ²a / (σ²a − b) = 0.1 / 0.15.
    expect(page.locator("#vaupel-zhang-share")).to_have_text("66.7%")
    before = page.locator(SHARES).all_inner_texts()
    page.mouse.click(*point_on(slider(page, "variance"), 0.4))
    wait_until_drawn(page)
    assert not set(before) & set(page.locator(SHARES).all_inner_texts())

    page = visit("frailty?variance=40")
    expect(page.locator(SHARES)).to_have_text(["100.0%"] * 2)
    type_in(page, "Frailty variance", 500)
    page.wait_for_url(lambda _: link_of(page) == {})
    page.reload()
    expect(page.locator("#lab-baseline")).to_contain_text("Constant")
    expect(page.locator(SHARES)).to_have_text(["100.0%"] * 2)


def test_the_old_age_plateau_is_in_years(visit):
    page = visit("frailty")
    page.get_by_role("link", name="Old-age plateau").click()
    expect(page.locator("#hazards-chart")).to_contain_text("Age in years")
    expect(page.get_by_label("Age in focus, typed")).to_have_value("100")
    # h = 1.2026 / (1 + 0.2·8.590) = 0.4425, so selection takes 8.8% from a rise of 14% a year.
    expect(page.locator("#vaupel-zhang-caption")).to_have_text(
        "+5.2% a year: direct +14%, selection −8.8%, which slows the rise"
    )
    x, y = page.evaluate(
        """() => document.querySelector("#hazards-chart .js-plotly-plot").data
            .filter((trace) => trace.uid === "population").flatMap(({ x, y }) => [x, y])"""
    )
    assert x == pytest.approx(range(60, 121))
    assert (y[40], y[-1]) == pytest.approx((0.44246, 0.67607), rel=1e-4)
    assert not re.search(
        r"\b(days?|bab(y|ies))\b", page.locator("#board, #answer").last.inner_text()
    )
    assert shows_no_nan(page)
