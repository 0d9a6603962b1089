"""Links that have been handed out, and what they must show in every later release. Only add here.

The numbers are the papers', or follow from closed forms.
"""

import pytest
from playwright.sync_api import expect

from tests.harness import serving, wait_until_drawn
from tests.web.browser.actions import choose

KITAGAWA, VAUPEL_ZHANG = "#kitagawa-share", "#vaupel-zhang-share"
LINKS = {
    "?data=us-neonatal-2008-2012&variance=1&index=0.5&age=7&counts=observed": {
        KITAGAWA: "6.6%",
        VAUPEL_ZHANG: "5.5%",
    },
    "?by=apgar&embed=kitagawa&controls=off": {KITAGAWA: "11.8%"},
    "?breaks=finest&at=0,1h,1&weights=births&facets=on": {KITAGAWA: "22.2%"},
    # With H0 = 0.2(1 − e^−0.07), the share is 40h / (40h + 0.01).
    "frailty?baseline=gompertz&a=0.002&b=-0.01&variance=40&age=7": {VAUPEL_ZHANG: "82.9%"},
    "frailty?frailty=two-groups&share=0.01&ratio=1000&a=0.001099": {KITAGAWA: "100.0%"},
    "decompose?measure=variance&age=1": {"#answer": "5.2%", "#parts-table": "24.8%"},
    "decompose?method=regression&breaks=0,1h,1,7,28": {"#parts-table": "40.2%"},
    "decompose?data=us-infant-by-gestation&by=gestation&between=cohort&from=1995-1999&to=2005-2009": {  # noqa: E501
        "#parts-table": "−66.7%"
    },
    "decompose/risk?age=0": {"#answer": "97.8%", "#taylor-caption": "2.46"},
    "laws?model=power-exponential,competing-risks&timing=interval": {"#ranking": "1,133"},
    "gestational?cohort=2009&timing=start": {"#deviance": "210.0"},
    "replicate?exhibit=heterogeneity-table-2": {"#exhibit": "21.28"},
    "learn/twenty-million-births?variance=1": {"#finding": "34%"},
}


@pytest.mark.parametrize("link", LINKS, ids=lambda link: link[:40])
def test_a_link_shows_its_numbers(visit, observed_site, link):
    page = visit(observed_site + link)
    expect(page.locator("#notices")).to_be_empty()
    for place, number in LINKS[link].items():
        expect(page.locator(place)).to_contain_text(number)


def test_a_link_survives_reload_back_forward_and_another_server(
    visit, observed_site, observed_home
):
    page = visit(observed_site + "?by=apgar")
    choose(page, "by", "Gestation", "Birth weight")
    for move, share in (page.reload, 21.3), (lambda: page.evaluate("history.go(-2)"), 11.8):
        move()
        expect(page.locator(KITAGAWA)).to_have_text(f"{share}%")
    page.evaluate("history.go(2)")
    expect(page.locator(KITAGAWA)).to_have_text("21.3%")
    wait_until_drawn(page)
    with serving(observed_home) as other:
        again = visit(page.url.replace(observed_site, other.url), stranger=True)
        expect(again.locator(KITAGAWA)).to_have_text("21.3%")
