import io
import re
from urllib.parse import parse_qsl, urlsplit
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

import neomort
from tests.harness import wait_until_drawn
from tests.web.browser.actions import downloaded, slider, tool, type_in

# As on a server with plain HTTP: there is no clipboard object, only the old command.
OLD_CLIPBOARD = """
    Object.defineProperty(navigator, "clipboard", { value: undefined });
    addEventListener("copy", ({ target }) => (window.copied = target.value));
"""


def test_the_toolbar_follows_the_sliders(visit):
    page = visit("?by=gestation,apgar")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    type_in(page, "Frailty variance", 3)
    tool(page, "kitagawa", "Copy link")
    expect(page.locator("#toast")).to_have_text("Link copied")
    link = page.evaluate("navigator.clipboard.readText()")
    keys = {"by": "gestation,apgar", "variance": "3", "counts": "observed"}
    assert dict(parse_qsl(urlsplit(link).query)) == keys

    right = neomort.decompose("us-neonatal-2008-2012", by="gestation,apgar", variance=3).to_frame()
    dialog = tool(page, "kitagawa", "Table")
    expect(dialog.locator("tbody tr")).to_have_count(5)
    assert dialog.locator("tbody td").nth(5).inner_text() == f"{right['share'][0]:.5g}"
    rows = pd.read_csv(downloaded(page, dialog.get_by_role("button", name="Download CSV")))
    numbers = right.select_dtypes("number")
    np.testing.assert_allclose(rows[numbers.columns], numbers, rtol=1e-12)
    assert rows["status"].tolist() == right["status"].tolist()

    dialog.get_by_role("button", name="Sources").click()
    expect(dialog.locator("dt")).to_have_text(["Data", "Method", "Timing", "Citation"])
    expect(dialog).to_contain_text(re.compile("observed counts.*Schöley.*variance 3", re.S))
    page.keyboard.press("Escape")
    expect(page.locator(".card-kitagawa").get_by_role("button", name="Table")).to_be_focused()


def test_pictures_hold_every_mark_their_key_and_the_credit_even_in_the_dark(visit):
    page = visit(script=OLD_CLIPBOARD)
    page.get_by_role("button", name="light and dark").click()
    dialog = tool(page, "strata", "Download")
    picture = ElementTree.parse(downloaded(page, dialog.get_by_role("button", name="SVG")))
    words = " ".join(picture.getroot().itertext())
    assert re.search(
        r"stratum by stratum.*Apgar score.*\(Missing\).*Everyone.*Schöley", words, re.S
    )
    with_deaths = (neomort.load("us-neonatal-2008-2012").deaths > 0).sum()
    assert len(picture.findall(".//{*}path[@transform]")) > with_deaths

    image = Image.open(
        io.BytesIO(downloaded(page, dialog.get_by_role("button", name="PNG")).read_bytes())
    )
    assert image.width == 3 * int(picture.getroot().get("width"))
    assert image.getpixel((2, 2)) == (255, 255, 255, 255)
    assert 0.02 < (np.asarray(image.convert("L")) < 200).mean() < 0.4

    dialog.get_by_role("button", name="Code").click()
    dialog.get_by_role("button", name="Copy: Python").click()
    assert page.evaluate("copied").startswith("import neomort\n")


def test_an_embedded_chart_keeps_its_controls_and_nothing_else(visit):
    page = visit("frailty?variance=40")
    code = tool(page, "kitagawa", "Embed").locator("pre").inner_text()
    share = page.locator("#kitagawa-share").inner_text()
    frame = visit(ElementTree.fromstring(code).get("src"), size=(700, 720))
    assert frame.locator(".chart:visible").count() == 1
    assert frame.locator("nav:visible, h1:visible").count() == 0
    assert frame.locator("#kitagawa-share").inner_text() == share
    assert slider(frame, "variance").is_visible()


def test_a_link_made_on_other_counts_says_so_once(visit):
    page = visit("?variance=1&counts=graduated")
    expect(page.locator("#notices")).to_contain_text("made on graduated counts")
    type_in(page, "Frailty variance", 2)
    page.wait_for_url(re.compile("variance=2.*counts=observed"))
    page.reload()
    wait_until_drawn(page)
    expect(page.locator("#notices")).to_be_empty()


@pytest.mark.parametrize("link", ["learn/frailty?embed=density", "frailty?embed=crossover"])
def test_lessons_and_the_crossover_can_be_embedded(visit, link):
    frame = visit(link, size=(700, 720), stranger=True)
    assert frame.locator(".chart:visible").count() == 1
    assert frame.get_by_role("slider").first.is_visible()
