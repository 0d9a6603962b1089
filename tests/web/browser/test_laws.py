import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import neomort
from neomort.hazards import GESTATIONAL, LAWS
from neomort.web.ui.live_law import for_browser
from tests.cohorts import TRUTHS
from tests.harness import serving, wait_until_drawn
from tests.web.browser.actions import choose, link_of, shows_no_nan, slider, type_in


def test_the_browser_draws_every_law_as_python_does(visit):
    page, ages = visit("learn"), np.array([1e-3, 0.5, *range(1, 400, 7)])
    script = """([law, values, ages]) => neomort.curve(neomort.tracedLaw(law, values), ages)
        .map((point) => [point.hazard, point.cumulative])"""
    for name, law in LAWS.items():
        values = np.array([TRUTHS[name]], dtype=float)
        named = dict(zip(law.names, TRUTHS[name], strict=True))
        found = np.array(page.evaluate(script, [for_browser(law), named, ages.tolist()]), float)
        assert_allclose(
            found.T, [law.hazard(ages, values)[0], law.cumulative(ages, values)[0]], rtol=1e-7
        )


def test_pick_laws_switch_timing_and_feel_a_parameter(visit, observed_home):
    with serving(observed_home) as server:
        page = visit(f"{server.url}laws")
        first = page.locator("#ranking tbody tr").first
        expect(first).to_contain_text(re.compile("power-exponential.*1,142.8"))
        page.get_by_role("button", name="hougaard-negative-gompertz").click()
        expect(first).to_contain_text(
            re.compile("hougaard-negative-gompertz.*1,104.6"), timeout=20_000
        )
        choose(page, "timing", "Over the interval")
        expect(first).to_contain_text(re.compile("competing-risks.*1,133.1"))
        choose(page, "focus", "competing-risks")
        expect(page.locator("#deviance")).to_have_text("1,133.1")
        expect(page.locator("#law-formula svg")).to_be_visible()

        page.requests.clear()
        type_in(page, "a2", 0)
        expect(page.locator("#deviance")).not_to_have_text("1,133.1")
        page.wait_for_url(re.compile("a2=0"))
        assert page.requests == []
        moved = page.locator("#deviance").inner_text()
        expect(visit(page.url, stranger=True).locator("#deviance")).to_have_text(moved)
        page.get_by_role("button", name="Back to the fit").click()
        expect(page.locator("#deviance")).to_have_text("1,133.1")
        assert shows_no_nan(page)


def test_a_slow_bootstrap_shows_progress_and_can_be_cancelled(visit):
    page = visit("laws?data=us-fetal-infant&model=gestational,hougaard-gompertz&timing=interval")
    before = link_of(page)
    page.locator(".picker-intervals .dash-dropdown").click()
    page.get_by_role("option", name="Bootstrap").click()
    expect(page.locator("#job")).to_contain_text("Bootstrapping", timeout=20_000)
    page.get_by_role("button", name="Cancel").click()
    wait_until_drawn(page)
    expect(page.locator("#job")).to_be_hidden()
    expect(page.locator(".picker-intervals")).to_contain_text("Wald")
    assert link_of(page) == before

    page.locator(".picker-intervals .dash-dropdown").click()
    page.get_by_role("option", name="Bootstrap").click()
    expect(page.locator("#job")).to_be_visible(timeout=20_000)
    expect(page.locator("#job")).to_be_hidden(timeout=120_000)
    assert link_of(page)["intervals"] == "bootstrap"


def test_the_gestational_parts_turn_off(visit):
    def expected_deaths(**changes):
        fit = neomort.fit("us-fetal-infant", "gestational", where=["cohort=1999", "sex=Female"])
        values = dict(zip(GESTATIONAL.names, fit.values[0], strict=True)) | changes
        cumulative = GESTATIONAL.cumulative(np.array([67.0 * 7]), np.array([list(values.values())]))
        return f"{-fit.table.births[0] * np.expm1(-cumulative.item()):,.0f} deaths"

    page = visit("gestational?sex=Female", size=(390, 844))
    choose(page, "cohort", "1999")
    expect(page.locator("#answer")).to_contain_text(expected_deaths())
    for label in "Birth hump", "Selection":
        page.locator(".part").get_by_text(label, exact=True).click()
        wait_until_drawn(page)
    slider(page, "lambda").press("End")
    page.wait_for_url(re.compile("lambda=0.2"))
    for each in page, visit(page.url, stranger=True):
        expect(each.locator("#answer")).to_contain_text(
            expected_deaths(alpha2=0, gamma=0, **{"lambda": 0.2})
        )
        assert shows_no_nan(each)
    assert page.evaluate("document.documentElement.scrollWidth") == 390


@pytest.mark.parametrize(
    ("link", "text", "charts"),
    [
        ("laws/populations", "56 populations", 5),
        ("laws/evidence", "female 44, male 54", 4),
        ("laws", "1,142.8", 3),
    ],
)
def test_the_studies_draw_without_the_observed_tables(visit, link, text, charts):
    page = visit(link, size=(390, 844))
    expect(page.locator("main")).to_contain_text(text)
    expect(page.locator(".js-plotly-plot:has(.trace)")).to_have_count(charts)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
