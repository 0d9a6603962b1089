from playwright.sync_api import expect

from tests.harness import wait_until_drawn
from tests.web.browser.actions import link_of, shows_no_nan, type_in


def test_a_reader_follows_the_open_question_to_all_clinical_strata(visit):
    page = visit("decompose/anomalies")
    expect(page.locator("#answer")).to_contain_text("from 21.6% to 22.4%")
    page.get_by_role("button", name="Day 1 → day 7").click()
    expect(page.locator("#answer")).to_contain_text("from 4.9% to 5.8%")
    assert link_of(page) == {"age": "1"}
    assert shows_no_nan(page)

    page.get_by_role("link", name="Move that slider on Explore").click()
    page.wait_for_url("**/?data=*")
    wait_until_drawn(page)
    expect(page.locator("#in-view")).to_contain_text("2,493")
    expect(page.locator("#kitagawa-share")).to_have_text("50.0%")
    type_in(page, "Frailty variance", 0)
    expect(page.locator("#kitagawa-share")).to_have_text("6.3%")
    expect(page.locator("#vaupel-zhang-share")).to_have_text("5.2%")
