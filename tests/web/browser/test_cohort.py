"""One cohort through all pages, and what they say once it is replaced or deleted."""

import pytest
from playwright.sync_api import expect

import neomort
from neomort.datasets import imported
from tests.harness import serving, wait_until_drawn
from tests.readers.made_up import children
from tests.web.browser.actions import link_of, tool

COHORT = {"data": "kids", "by": "sex", "where": "region=South", "ages": "0-14"}


@pytest.fixture
def own_site(home):
    neomort.import_data(children(3000), "kids")
    with serving(home) as server:
        yield server.url


def test_the_cohort_travels_even_through_pages_that_cannot_use_it(visit, own_site):
    page = visit(f"{own_site}?data=kids&by=sex&where=region=South&ages=0-14&variance=1")
    for name, notice in {
        "Laws": "does not split by sex",
        "Gestational age": "cannot use your cohort",
        "Decompose": "",
    }.items():
        with page.expect_navigation():
            page.locator("header").get_by_role("link", name=name, exact=True).click()
        wait_until_drawn(page)
        assert link_of(page) == COHORT
        expect(page.locator("#notices")).to_contain_text(notice)
    expect(page.locator(".picker-where")).to_contain_text("South")


def test_a_replaced_or_deleted_data_set_is_never_taken_for_another(visit, own_site):
    page = visit(f"{own_site}decompose?data=kids")
    page.wait_for_url(lambda url: "counts=" in url)

    neomort.import_data(children(2000), "kids", replace=True)
    expect(tool(page, "parts", "Table")).to_contain_text("has been replaced")
    expect(visit(page.url).locator("#notices")).to_contain_text("has been replaced")

    imported.delete("kids")
    page.keyboard.press("Escape")
    expect(tool(page, "parts", "Code")).to_contain_text("has been deleted")
    expect(visit(page.url).locator("#notices")).to_contain_text("has been deleted")
