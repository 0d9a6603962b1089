"""What holds on every page, for every visitor."""

import io
from itertools import combinations

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from neomort.figures import frailty, gestational, laws, studies, theme
from neomort.web.routes import PAGES
from tests.harness import wait_until_drawn
from tests.web.browser.actions import axe_faults, link_of

LINKS = [path[1:] for path in PAGES] + ["decompose?by=gestation&method=vaupel-zhang"]
TO_BE_TOLD_APART = [
    (theme.DIRECT_FILL, theme.BETWEEN, theme.WITHIN),
    (theme.INK, theme.DIRECT, theme.WITHIN),
    (frailty.FIRST, frailty.SECOND),
    (gestational.FETAL, gestational.INFANT),
    tuple(studies.SEXES.values()),
    tuple(theme.level_colours(["first", "last"])),
    laws.COLOURS[:4],
]

# The replication's verdicts and the list of data sets are not the numbers of a view.
WITHOUT_TOOLBAR = (
    ".card:has(.chart:visible, table)"
    ":not(:has(.toolbar), .card-exhibit, .card-findings, .card-built-in)"
)


@pytest.mark.parametrize("link", LINKS)
def test_a_page_is_accessible_in_light_in_dark_and_on_a_phone(visit, link):
    page = visit(link)
    if link.startswith("learn/") and link not in ("learn/glossary", "learn/teachers"):
        page.locator(".guess").first.click()
    assert axe_faults(page) == []
    charts = page.locator(".chart:visible, [data-table]:visible")
    assert page.locator(WITHOUT_TOOLBAR).count() == 0
    drawn = charts.evaluate_all("(all) => all.map(({dataset: d}) => d.chart ?? d.table)")
    assert set(drawn) <= set(page.evaluate("neomort.actions.recipe({})"))

    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 800})
    expect(page.locator("body")).to_have_css("background-color", "rgb(17, 19, 24)")
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390")
    assert axe_faults(page, runOnly=["color-contrast", "scrollable-region-focusable"]) == []


def test_the_dialog_is_accessible_and_the_keyboard_reaches_everything(visit):
    page = visit("?by=gestation")

    def tab_to(selector):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("(wanted) => document.activeElement.matches(wanted)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to(".skip")
    page.keyboard.press("Enter")
    tab_to("#explore-timing")
    page.keyboard.press("Enter")
    in_focus = page.locator("[role=option]:focus-within")
    expect(in_focus).to_be_visible()  # Dash moves the focus a frame after it opens the list
    page.keyboard.press("ArrowDown")
    expect(in_focus).to_have_text("Over the interval")
    page.keyboard.press("Enter")
    page.wait_for_url("**/*timing=interval*")
    wait_until_drawn(page)
    tab_to("#variance-range")
    page.keyboard.press("ArrowRight")
    page.wait_for_url("**/*variance=*")
    assert link_of(page) == {"by": "gestation", "timing": "interval", "variance": "0.02"}

    tab_to(".card-kitagawa .toolbar button")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    for part in "table", "pre", "pre", "dl", "h3":
        expect(page.locator(f"#share {part}").first).to_be_visible()
        assert axe_faults(page) == []
        if part == "table":
            tab_to("#share .presets > button:last-child")
        else:
            page.keyboard.press("Shift+Tab")
        page.keyboard.press("Enter")


def lab_of(rgb):
    """CIE L*a*b*, in which distance follows what the eye sees."""
    rgb = np.asarray(rgb) / 255
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    xyz = linear @ np.array(
        [[0.4339, 0.2126, 0.0177], [0.3762, 0.7152, 0.1095], [0.1899, 0.0722, 0.8728]]
    )
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def test_colours_that_share_a_chart_stay_apart_for_the_colour_blind(visit):
    page = visit("learn", size=(400, 300))
    colours = sorted({colour for group in TO_BE_TOLD_APART for colour in group})
    page.evaluate(
        """(colours) => colours.forEach((background, i) => {
            const swatch = document.body.appendChild(document.createElement("i"));
            const place = { position: "fixed", top: 0, left: `${10 * i}px`, padding: "5px" };
            Object.assign(swatch.style, place, { background, zIndex: 99 });
        })""",
        colours,
    )
    chrome, close = page.context.new_cdp_session(page), []
    for scheme in "light", "dark":
        page.emulate_media(color_scheme=scheme)
        expect(page.locator("html")).to_have_attribute("data-theme", scheme)
        for kind in "protanopia", "deuteranopia", "tritanopia":
            chrome.send("Emulation.setEmulatedVisionDeficiency", {"type": kind})
            shot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
            seen = {c: lab_of(shot.getpixel((10 * i + 5, 5))) for i, c in enumerate(colours)}
            pairs = (pair for group in TO_BE_TOLD_APART for pair in combinations(group, 2))
            apart = {(a, b): np.linalg.norm(seen[a] - seen[b]).round() for a, b in pairs}
            close += [(scheme, kind, *pair, gap) for pair, gap in apart.items() if gap < 15]
    assert not close, close
