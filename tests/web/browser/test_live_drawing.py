"""The two things that exist twice: the frailty arithmetic, and the drawing during a drag."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image, ImageFilter

from neomort.analysis.overview import explore
from neomort.analysis.question import Question
from neomort.analysis.tables import select
from neomort.fitting import fit_model
from neomort.hazards.frailty import Hougaard
from neomort.web.pages.explore.scene import arrays
from tests.harness import point_on, wait_until_drawn
from tests.web.browser.actions import wait_for_words

IN_BROWSER = """([{ steps, mixture }, frailties]) => {
    const [kitagawa, slopes] = [new neomort.Kitagawa(steps), new neomort.VaupelZhang(mixture)];
    const each = (method, value) => method.total.map((_, i) => value(i));
    return frailties.map((f) => neomort.frailties.hougaard(f.variance, f.index)).map((frailty) => [
        each(kitagawa, (i) => kitagawa.shares(i, frailty).selection),
        each(slopes, (i) => slopes.shares(i, frailty).selection),
        each(slopes, (i) => slopes.individual(i, frailty)),
        [kitagawa.tippingPoint(1, frailty.index), slopes.tippingPoint(5, frailty.index)],
    ]);
}"""


@pytest.mark.parametrize("question", [Question(), Question(data="us-infant-by-gestation")])
def test_the_browsers_arithmetic_equals_pythons(visit, question):
    seen = explore(question, select(question), 0, fit_model)
    rng = np.random.default_rng(7)
    frailties = [Hougaard(v, a) for v in (0, 1e-17, 1) for a in (0, 1e-13, 0.95)]
    frailties += map(Hougaard, 10 ** rng.uniform(-2, 2, 30), rng.uniform(-1, 1, 30))
    found = visit("?by=none").evaluate(IN_BROWSER, [arrays(seen), list(map(vars, frailties))])

    for frailty, (steps, slopes, individual, tipping) in zip(frailties, found, strict=True):
        assert_allclose(steps, seen.steps.parts(frailty).share, rtol=1e-10)
        assert_allclose(slopes, seen.mixture.parts(frailty).share, rtol=1e-10)
        assert_allclose(individual, seen.mixture.individual_hazard(frailty), rtol=1e-10)
        ours = (
            seen.steps.tipping_point(1, frailty.index),
            seen.mixture.tipping_point(5, frailty.index),
        )
        assert_allclose(tipping, ours, rtol=1e-6)
    assert any(np.isnan(steps).any() for steps, *_ in found), "no impossible frailty was drawn"


def test_the_picture_during_a_drag_equals_plotlys_redraw(visit):
    page = visit("?age=3")
    frames = page.locator(".selection .chart").all()

    def pictures():
        shots = [Image.open(io.BytesIO(frame.screenshot())).convert("RGB") for frame in frames]
        # Plotly snaps bars to whole pixels, so single-pixel edges are blurred away.
        return [np.asarray(shot.filter(ImageFilter.BoxBlur(1)), dtype=int) for shot in shots]

    def differing(first, second):
        pairs = zip(first, second, strict=True)
        return np.array([(np.abs(a - b).max(axis=2) > 45).mean() for a, b in pairs])

    variance = page.get_by_role("slider", name="variance")
    before = pictures()
    page.mouse.move(*point_on(variance, 0))
    page.mouse.down()
    page.mouse.move(*point_on(variance, 0.4), steps=4)
    page.wait_for_selector(".dragging")
    dragged = pictures()
    page.mouse.up()
    wait_until_drawn(page)
    assert page.locator(".selection .overlay *").count() == 0

    assert differing(before, dragged).min() > 0.01
    assert differing(dragged, pictures()).max() < 0.002


def test_the_largest_cohort_gives_the_same_numbers_during_a_drag_as_after_it(visit):
    page = visit("?data=us-infant-clinical-2005-2010&age=3")
    assert page.evaluate("neomort.bench.scene.strata.births.length") > 2000
    words = page.locator("#vaupel-zhang-share, #individual-caption, #kitagawa-share")
    variance, before = page.get_by_role("slider", name="variance"), words.all_inner_texts()
    page.mouse.move(*point_on(variance, 0))
    page.mouse.down()
    page.mouse.move(*point_on(variance, 0.4))
    page.wait_for_selector(".dragging")
    wait_for_words(page)
    dragged = words.all_inner_texts()
    page.mouse.up()
    wait_until_drawn(page)
    assert before != dragged == words.all_inner_texts()


@pytest.mark.parametrize("width", [1440, 1024])
def test_the_slider_stays_under_the_hand_while_the_headline_grows(visit, width):
    page = visit("")
    page.set_viewport_size({"width": width, "height": 1200})
    variance, answer = page.get_by_role("slider", name="variance"), page.locator("#answer")
    place, short = variance.bounding_box(), answer.inner_text()
    page.mouse.move(*point_on(variance, 0))
    page.mouse.down()
    for part in (0.3, 0.6, 0.8, 1):
        page.mouse.move(*point_on(variance, part))
        wait_for_words(page)
        assert variance.bounding_box() == place
    page.mouse.up()
    wait_until_drawn(page)
    assert len(answer.inner_text()) > 1.5 * len(short)
    assert answer.evaluate("answer => answer.scrollHeight <= answer.clientHeight + 2")
