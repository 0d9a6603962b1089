import re

import numpy as np
import pytest
from playwright.sync_api import expect

import neomort
from neomort.figures.hazards import shown_rates
from tests.cohorts import NEONATAL
from tests.harness import point_on, serving, wait_until_drawn
from tests.web.browser.actions import choose, link_of, shows_no_nan, slider, type_in, wait_for_words


def expect_pythons_shares(page, step, age, data=NEONATAL, **options):
    for method, at in ("kitagawa", step), ("vaupel-zhang", [age]):
        share = neomort.decompose(data, method, at=at, **options).to_frame()["share"][0]
        expect(page.locator(f"#{method}-share")).to_have_text(f"{share:.1f}%")


def test_a_newcomer_sees_the_question_the_answer_and_the_sliders_without_scrolling(visit):
    page = visit()
    expect(page.locator("#answer")).to_have_text(
        "Mortality falls 90% from day 0 to day 1. Selection explains 21% of that fall."
    )
    expect(page.locator("#in-view")).to_contain_text("20,322,147 births")
    expect(page.locator("#counts")).to_have_text("Observed counts")
    expect(page.locator("#fetch")).to_be_hidden()
    expect(page.locator("#tipping")).to_contain_text("slope at birth at variance 1.13")
    expect_pythons_shares(page, (0, 1), 0)
    assert page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]") == [1440, 900]
    assert link_of(page) == {}


def test_the_tipping_points_are_marked_where_the_thumb_would_be(visit):
    page = visit()
    variance, marks = slider(page, "variance"), page.locator(".marks")
    slope, change = (marks.get_by_text(word).bounding_box() for word in ("slope", "change"))
    for x, method in (slope["x"] + slope["width"], "vaupel-zhang"), (change["x"], "kitagawa"):
        page.mouse.click(x, point_on(variance, 0)[1])
        expect(page.locator(f"#{method}-share")).to_have_text(re.compile(r"^(49|50)\."))


def test_change_cohort_and_strata_drag_and_reopen_the_link(visit):
    page = visit()
    choose(page, "data", "First year by Apgar score")
    choose(page, "by", "Years")
    choose(page, "where", "Sex: Male")
    expect(page.locator("#in-view")).to_contain_text("3 strata")

    page.requests.clear()
    page.mouse.move(*point_on(slider(page, "variance"), 0))
    page.mouse.down()
    seen = set()
    for part in range(1, 11):
        page.mouse.move(*point_on(slider(page, "variance"), part / 25))
        wait_for_words(page)
        seen.add(page.locator("#kitagawa-share").inner_text())
    assert len(seen) == 10
    assert "variance" not in link_of(page)
    page.mouse.up()
    slider(page, "age").press("End")
    page.wait_for_url(re.compile("age=364"))
    wait_until_drawn(page)
    assert page.requests == []

    link = link_of(page)
    variance = page.get_by_label("Frailty variance, typed").input_value()
    choices = {"data": "us-infant-by-apgar", "by": "sex,apgar", "where": "sex=Male"}
    assert link == choices | {"variance": variance, "age": "364"}
    expect_pythons_shares(page, (273, 364), 364, **choices, variance=variance)

    again = visit(page.url, stranger=True)
    assert again.url == page.url
    assert again.locator("main").inner_text() == page.locator("main").inner_text()
    again.wait_for_timeout(500)
    assert sum("_dash-update" in url for url in again.requests) == 1


@pytest.mark.parametrize(
    ("link", "step", "age", "options"),
    [
        (
            f"?data={NEONATAL}&by=gestation,apgar&variance=1&index=0.5&age=7",
            (7, 14),
            7,
            {"by": "gestation,apgar", "variance": 1, "index": 0.5},
        ),
        (
            "?timing=interval&age=3.3&variance=0.37",
            (1, 7),
            3.3,
            {"timing": "interval", "variance": 0.37},
        ),
        ("?by=none&variance=500&age=28", (21, 27), 28, {"by": (), "variance": 500}),
        ("?at=0,1h,1&age=1h&by=apgar", ("1h", 1), "1h", {"breaks": "finest", "by": "apgar"}),
    ],
)
def test_links_show_pythons_numbers(visit, site, link, step, age, options):
    page = visit(link)
    expect_pythons_shares(page, step, age, **options)
    assert page.url == site + link


def test_typed_values_apply_and_back_returns(visit):
    page = visit("?by=apgar")
    for label, value in ("Frailty variance", "1.234"), ("Age in focus", "8.5"):
        type_in(page, label, value)
    expect_pythons_shares(page, (7, 14), 8.5, by="apgar", variance=1.234)
    choose(page, "ages", "Days 1–27")
    expect_pythons_shares(page, (1, 7), 1, by="apgar", variance=1.234, ages="1-28")
    page.go_back()
    expect_pythons_shares(page, (7, 14), 8.5, by="apgar", variance=1.234)
    expect(page.locator("#explore-ages")).to_contain_text("Days 0–27")
    assert link_of(page) == {"by": "apgar", "variance": "1.234", "age": "8.5"}


def test_hover_names_a_stratum_a_click_pins_it_and_the_grid_keeps_it(visit):
    page = visit()
    paths = page.locator(".underlay path").all()
    points = sum(path.get_attribute("d").count("M") for path in paths)
    assert points == np.count_nonzero(shown_rates(neomort.load(NEONATAL)).deaths)
    box = page.locator("#strata-chart .js-line").first.bounding_box()
    page.mouse.move(box["x"] + 1, box["y"] + 1)
    expect(page.locator(".tip")).to_contain_text("Apgar score: ")
    levels = page.locator(".tip b").all_inner_texts()
    stratum = neomort.load(
        NEONATAL, where=zip(("gestation", "birthweight", "apgar"), levels, strict=True)
    )
    expect(page.locator(".tip")).to_contain_text(f"{stratum.births[0]:,.0f} births")
    pin = "/".join(levels)
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url(re.compile("pin="))
    wait_until_drawn(page)
    expect(page.locator("#pinned")).to_contain_text("exact 95% intervals")
    assert link_of(page) == {"pin": pin}

    page.get_by_text("Grid", exact=True).click()
    expect(page.locator("#strata-chart .cartesianlayer > .subplot")).to_have_count(21)
    assert link_of(page) == {"pin": pin, "facets": "on"}


def test_the_strata_are_offered_to_the_mouse_and_to_the_keyboard(visit):
    page = visit("?by=apgar")
    page.locator("#explore-pin").click()
    expect(page.get_by_role("option")).to_have_count(12)
    page.get_by_role("option").first.click()
    page.wait_for_url(re.compile("pin="))
    wait_until_drawn(page)
    expect(page.locator("#pinned")).to_contain_text("exact 95% intervals")
    page.locator("#explore-pin").press("Enter")
    expect(page.get_by_role("option")).to_have_count(12)


def test_bad_links_and_empty_selections_are_explained(visit):
    page = visit("?data=<img src=x>&index=3&variance=1")
    expect(page.locator("#notices")).to_contain_text("Unknown data set '<img src=x>'")
    expect(page.locator("#notices")).to_contain_text("index must be a number")
    expect_pythons_shares(page, (0, 1), 0, variance=1)
    assert link_of(page) == {"variance": "1"}

    page = visit("?where=gestation=Very preterm&where=birthweight=(Missing)&by=apgar")
    expect(page.locator("#answer")).to_contain_text("The selection is empty")
    expect(page.locator("#board")).to_be_hidden()
    choose(page, "where", "Birth weight: (Missing)")
    expect_pythons_shares(page, (0, 1), 0, where="gestation=Very preterm", by="apgar")
    assert page.locator("#kitagawa-chart .main-svg").first.bounding_box()["width"] < 400


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("?by=none", "only one stratum"),
        ("?variance=20&index=-1&age=7&by=apgar", "No such frailty fits"),
        ("?variance=1000000&by=apgar", "beyond computing"),
        ("?ages=0-2&by=apgar", "needs 3 or more age intervals"),
    ],
)
def test_what_cannot_be_computed_is_said_and_never_nan(visit, link, message):
    page = visit(link)
    expect(page.locator("main")).to_contain_text(message)
    for key in "End", "Home":
        slider(page, "variance").press(key)
        wait_until_drawn(page)
        assert shows_no_nan(page)


def test_a_flood_of_changes_stays_under_safaris_cap_on_history_writes(visit):
    counting = """window.writes = [];
        const replace = history.replaceState.bind(history);
        history.replaceState = (...a) => { writes.push(performance.now()); replace(...a); };"""
    page = visit("?by=apgar", script=counting)
    slider(page, "variance").evaluate(
        """async (range) => {
            for (let i = 1; i <= 600; i++) {
                range.value = i % 250;
                for (const type of ["input", "change"]) range.dispatchEvent(new Event(type));
                await new Promise((done) => setTimeout(done, 2));
            }
        }"""
    )
    page.wait_for_url(re.compile("variance=2&"))
    writes = page.evaluate("writes")
    assert len(writes) - 1 <= (writes[-1] - writes[0]) * 100 / 30_000


def test_a_phone_needs_no_sideways_scrolling(visit):
    assert visit(size=(390, 844)).evaluate("document.documentElement.scrollWidth") == 390


def test_the_banner_fetches_only_when_asked_and_survives_a_failure(visit, files, file_server, home):
    asked, spoilt = [], [True]

    def tamper(name, content):
        asked.append(name)
        return content[::-1] if spoilt[0] else content

    with (
        file_server(files / "data", tamper) as url,
        serving(home, NEOMORT_FETCH_FROM=url) as server,
    ):
        page = visit(f"{server.url}?data=us-conception-infant&by=sex&variance=1")
        assert asked == []
        expect(page.locator("#counts")).to_have_text("Graduated counts")
        page.locator("#fetch").click()
        expect(page.locator("#counts")).to_contain_text("wrong checksum", timeout=30_000)
        spoilt[0] = False
        page.locator("#fetch").click()
        expect(page.locator("#fetch-progress")).to_be_visible()
        expect(page.locator("#counts")).to_have_text("Observed counts", timeout=30_000)
        expect(page.locator("#in-view")).to_contain_text("299,982 deaths", timeout=30_000)
        assert link_of(page)["variance"] == "1"
        wait_until_drawn(page)
