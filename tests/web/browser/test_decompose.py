from playwright.sync_api import expect

from tests.harness import wait_until_drawn
from tests.web.browser.actions import choose, link_of, shows_no_nan


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    wait_until_drawn(page)


def test_a_researcher_works_through_the_methods(visit):
    page = visit("decompose?by=gestation,apgar")
    press(page, "Day 1 → day 7")
    expect(page.locator("#answer")).to_contain_text("From day 1 to day 7")
    press(page, "Extremely preterm · 2")
    expect(page.locator("#stratum-caption")).to_contain_text("Extremely preterm · 2")
    press(page, "Bootstrap 1,000 times")
    expect(page.locator("#answer")).to_contain_text("95% interval")
    expect(page.locator("#methods-table tbody tr")).to_have_count(11)

    choose(page, "at", "1h")
    expect(page.locator("#answer")).to_contain_text("From the first hour to the rest of day 0")
    assert link_of(page)["at"] == "0,1h,1,7,14,21,27"
    choose(page, "method", "Vaupel-Zhang")
    expect(page.locator("#counterfactual-chart .trace")).to_have_count(2)
    expect(page.locator(".card-change")).to_be_hidden()
    choose(page, "method", "Regression")
    expect(page.locator("#parts-table th").last).to_have_text("Apgar score")
    choose(page, "between", "By gestation")
    expect(page.locator("#answer")).to_contain_text("The composition of births")
    page.go_back()
    expect(page.locator("#answer")).to_contain_text("midway between")
    assert shows_no_nan(page)

    page.get_by_role("link", name="The distribution of risk").click()
    wait_until_drawn(page)
    assert link_of(page) == {"data": "us-neonatal-2008-2012", "by": "gestation,apgar"}
    choose(page, "age", "7 days")
    expect(page.locator("#answer")).to_contain_text("On day 7")
    assert all(chart.locator(".trace").count() for chart in page.locator(".chart").all())


def test_the_replication_shows_verdicts_and_leads_to_the_live_view(visit):
    page = visit("replicate")
    page.get_by_role("link", name="The decomposition of the variance").click()
    expect(page.locator("#exhibit")).to_contain_text("Table 4 repeats Table 2")
    page.get_by_role("link", name="The mean-mode ratio over age").click()
    figure = page.frame_locator("#exhibit iframe")
    expect(figure.locator("#ratio-chart .trace").first).to_be_visible(timeout=20_000)
    expect(figure.locator(".card-taylor")).to_be_hidden()
    expect(figure.locator("#counts")).to_contain_text("Observed")
    page.locator("#open-live").click()
    page.wait_for_url("**/decompose/risk")
