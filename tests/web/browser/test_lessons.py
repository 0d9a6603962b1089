import re

import pytest
from playwright.sync_api import expect

import neomort
from neomort.web.pages.learn.lessons import LESSONS
from tests.harness import wait_until_drawn
from tests.web.browser.actions import link_of, shows_no_nan


def answered(page):
    page.locator(".guess").first.click()
    return page


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.slug)
def test_a_lesson_by_keyboard_on_a_phone(visit, lesson):
    page = visit(f"learn/{lesson.slug}", size=(390, 844))
    finding = page.locator("#finding")
    expect(finding).to_be_hidden()
    expect(page.get_by_text(lesson.claim)).to_be_hidden()
    assert page.get_by_role("slider").count() == 0

    page.locator(".guess").nth(lesson.right).press("Enter")
    expect(page.locator("#verdict")).to_contain_text("You were right")
    expect(page.get_by_role("heading", level=1)).to_have_text(lesson.claim, use_inner_text=True)
    assert all(page.locator("[data-fact]").all_inner_texts())
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    sliders = page.get_by_role("slider").all()
    assert len(sliders) in (1, 2)
    before = finding.inner_text()
    for key in "Home", "End":
        for slider in sliders:
            slider.press(key)
            wait_until_drawn(page)
            assert shows_no_nan(page)
    expect(finding).not_to_have_text(before, use_inner_text=True)
    page.wait_for_url(lambda _: len(link_of(page)) == len(sliders))
    page.wait_for_timeout(500)  # the address is written at most every 400 ms
    assert (
        answered(visit(page.url, stranger=True)).locator("#finding").inner_text()
        == finding.inner_text()
    )

    moved = link_of(page)
    page.get_by_role("link", name="Open in the lab").press("Enter")
    page.wait_for_url(re.compile("/frailty"))
    wait_until_drawn(page)
    expect(page.locator("#notices")).to_be_empty()
    if lesson.experiment == "lab":
        assert moved.items() <= link_of(page).items()


def test_the_findings_numbers(visit):
    def finding(slug):
        return answered(visit(f"learn/{slug}")).locator("#finding")

    # On paper: 400 frail and 600 others leave 160 and 480, so 36% falls to 15%.
    two_days = finding("kitagawa")
    expect(two_days).to_contain_text("0.325 × (−30) + 0.675 × (−10) = −16.5")
    expect(two_days).to_contain_text("45 × (−0.15) + 15 × 0.15 = −4.5")
    # 2·(1 + 0.5·H) = 1 + 2·2·H at H = 1/3, which a hazard of 0.05 reaches in 6.67 days.
    expect(finding("crossover")).to_contain_text("cross at 6.7 days")

    first = neomort.decompose("us-neonatal-2008-2012", variance=2).to_frame().iloc[0]
    expect(finding("twenty-million-births?variance=2")).to_contain_text(
        f"selection explains {first['share']:.0f}%. "
        f"It would explain half at {first['tipping_point']:.1f}"
    )
    # By day 7, 77% of the frail and 7% of the others are expected to have died.
    dead = re.findall(r"(\d+) of the (\d+)", finding("falling-hazard").inner_text())
    assert [int(d) / int(n) for d, n in dead] == pytest.approx([0.77, 0.07], abs=0.05)


def test_the_way_from_the_first_page_to_the_lessons_and_the_glossary(visit):
    page = visit()
    page.get_by_role("link", name="stratum", exact=True).click()
    expect(page.locator("#stratum.target")).to_be_in_viewport()
    page.get_by_role("navigation").get_by_role("link", name="Lessons").click()
    expect(page.locator(".contents a")).to_have_count(len(LESSONS))
    expect(page).to_have_title("Lessons · neomort")
