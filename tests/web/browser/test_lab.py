import json
import re
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect
from scipy import stats

import neomort
from neomort.fitting.likelihood import likelihood_of
from neomort.hazards import BASELINES, FRAILTIES, MIXED
from neomort.web.pages.lab.scene import scene
from neomort.web.pages.lab.view import LabView, setting_of
from tests.harness import point_on, wait_until_drawn
from tests.web.browser.actions import choose, link_of, shows_no_nan, slider, type_in

COHORT = "us-infant-2008-2012"
PAIRS = list(product(BASELINES, FRAILTIES))


def lab_scene(**choices):
    view = LabView.read(**choices)
    return scene(view, setting_of(view), {p.name: p.typical for p in view.parameters})


def run(page, script, *arguments):
    """Playwright takes far longer over nested values than over their JSON."""
    call = f"(text) => JSON.stringify(({script})(JSON.parse(text)))"
    return json.loads(page.evaluate(call, json.dumps(arguments)))


def expect_pythons_shares(page, step, age, *names, **values):
    model = neomort.population(*names, **values)
    for method, rows in ("kitagawa", model.kitagawa(step)), ("vaupel-zhang", model.to_frame([age])):
        expect(page.locator(f"#{method}-share")).to_have_text(f"{rows['share'][0]:.1f}%")


def population_line(page):
    return page.evaluate("neomort.bench.compute(neomort.bench.values).curve.map((p) => p.hazard)")


def test_the_browsers_arithmetic_equals_pythons(visit):
    page, rng = visit("frailty"), np.random.default_rng(3)
    script = """([scene, values]) => {
        const state = neomort.labModel(scene)({ ...scene.values, ...values });
        const { ages, curve, steps, deviance } = state;
        const rows = curve.map((p) => [
            p.own, p.hazard, Math.exp(-p.individual), Math.exp(-p.cumulative), Math.exp(p.logMean),
            Math.sqrt(p.squaredCv), p.logSlope * p.hazard, p.selection * p.hazard]);
        return { ages, rows, shares: steps.map((step) => step.selection), deviance };
    }"""
    columns = "individual_hazard hazard individual_survival survival mean_frailty frailty_cv"
    for (baseline, frailty), invert, timing in product(PAIRS, ("off", "on"), ("start", "interval")):
        law = MIXED[f"{baseline}+{frailty}"]
        values = {p.name: p.typical * rng.uniform(0.5, 1.5) for p in law.parameters}
        values |= {"index": rng.uniform(-0.5 * (invert == "off"), 0.9)} if "index" in values else {}
        given = lab_scene(
            baseline=baseline,
            frailty=frailty,
            invert=invert,
            timing=timing,
            data=COHORT,
            ages="0-91",
        )
        found = run(page, script, given, values)

        model = neomort.population(baseline, frailty, invert=invert == "on", **values)
        rows = model.to_frame(found["ages"][1:])[[*columns.split(), "slope", "selection"]]
        assert_allclose(
            np.array(found["rows"][1:], float), rows, rtol=1e-6, atol=1e-100, err_msg=law.name
        )
        if (baseline, invert) != ("constant", "on"):
            assert_allclose(
                found["shares"][1:], model.kitagawa(given["at"])["share"][1:], rtol=1e-6
            )
        if invert == "off":
            used = timing if law.regular_at_birth else "interval"
            likelihood = likelihood_of(neomort.load(COHORT, ages="0-91"), law, used)
            deviance = likelihood.around(law.to_working(list(values.values()))[None]).deviance[0]
            assert found["deviance"] == pytest.approx(deviance, rel=1e-6), law.name


def test_the_survivors_density_is_the_density_at_birth_times_survival(visit):
    page, z = visit("frailty"), np.array([0.05, 0.5, 1, 3])
    script = """([name, variance, z]) => {
        const frailty = neomort.frailties[name](variance);
        return z.map(frailty.distribution(frailty.mix(0.7)).density);
    }"""
    for variance in 0.05, 2, 500:
        at_birth = {
            "gamma": stats.gamma(1 / variance, scale=variance),
            "inverse-gaussian": stats.invgauss(variance, scale=1 / variance),
        }
        for name, density in at_birth.items():
            alive = neomort.population("constant", name, a=0.7, variance=variance).to_frame([1])
            exact = z * density.pdf(z) * np.exp(-0.7 * z) / alive["survival"][0]
            assert_allclose(page.evaluate(script, [name, variance, z.tolist()]), exact, rtol=1e-8)


def test_no_slider_position_yields_nan_or_an_unexplained_gap(visit):
    """Every combination of the sliders' ends, and seeded positions between them."""
    page = visit("frailty")
    script = """([scene, cases]) => cases.flatMap((values) => {
        const state = neomort.labModel(scene)({ ...scene.values, ...values });
        const pictures = { ...neomort.labPictures, kitagawa: neomort.kitagawaPicture };
        const faults = [];
        const seek = (key, value) => {
            if (typeof value === "number" && !Number.isFinite(value)) faults.push(key);
            if (typeof value === "string" && /NaN|Infinity|undefined/.test(value)) faults.push(key);
            return value;
        };
        for (const [name, draw] of Object.entries(pictures)) {
            JSON.stringify(draw(state, null), (key, value) => seek(name, value));
        }
        const words = Object.fromEntries(Object.entries(neomort.labSentences(state)).map(
            ([id, parts]) => [id, parts.map((part) => part.textContent ?? part).join("")]));
        JSON.stringify(words, seek);
        const gap = [words["kitagawa-share"], words["vaupel-zhang-share"]].includes("–");
        if (gap && !words.caveat) faults.push("an unexplained gap");
        return faults.length ? [[...new Set(faults)], values] : [];
    })"""
    rng = np.random.default_rng(0)
    for (baseline, frailty), invert in product(PAIRS, ("off", "on")):
        given = lab_scene(baseline=baseline, frailty=frailty, invert=invert, data=COHORT)
        stops = {name: spec["stops"] for name, spec in given["sliders"].items()}
        main = {
            n: (s[0], s[-1]) for n, s in stops.items() if given["sliders"][n]["host"] == "sliders"
        }
        cases = [dict(zip(main, ends, strict=True)) for ends in product(*main.values())]
        cases += [{name: rng.choice(s) for name, s in stops.items()} for _ in range(15)]
        assert run(page, script, given, cases)[:4] == [], (baseline, frailty, invert)


def test_pick_drag_play_and_reopen(visit):
    page = visit("frailty?baseline=gompertz&a=0.002&b=-0.01&variance=40&age=7")
    values = {"a": 0.002, "b": -0.01, "variance": 40}
    expect_pythons_shares(page, (7, 14), 7, "gompertz", **values)
    choose(page, "frailty", "Hougaard, free index")
    type_in(page, "Index", 0.3)
    expect(page.locator("#formula svg")).to_have_count(3)
    wait_until_drawn(page)

    page.requests.clear()
    page.mouse.move(*point_on(slider(page, "variance"), 0.5))
    page.mouse.down()
    page.mouse.move(*point_on(slider(page, "variance"), 0.7), steps=5)
    expect(page.locator(".dragging")).to_have_count(6)  # the crossover is out of sight
    page.mouse.up()
    page.get_by_role("button", name="Play ages").click()
    page.wait_for_url(re.compile("age=27"))
    wait_until_drawn(page)
    assert page.requests == []

    values |= {"variance": float(link_of(page)["variance"]), "index": 0.3}
    assert values["variance"] > 100
    for each in page, visit(page.url, stranger=True):
        expect_pythons_shares(each, (21, 27), 27, "gompertz", "hougaard", **values)


def test_fit_presets_and_holding_the_population(visit):
    page = visit("frailty")
    expect(page.locator("#fit")).to_be_disabled()
    expect(page.locator("#assumed-share")).to_contain_text("99.98%")
    expect(page.locator("#observed-share")).to_contain_text("23%")
    page.get_by_role("link", name="Hougaard-Gompertz fit").click()
    expect(page.get_by_label("Index, typed")).to_have_value("0.3719")
    type_in(page, "a", 0.01)
    expect(page.locator("#deviance")).to_contain_text(",")

    page.locator("#fit").click()
    best = neomort.fit(neomort.load(COHORT, breaks=range(366)), "gompertz+hougaard")
    expect(page.get_by_label("a, typed", exact=True)).to_have_value(
        re.compile(r"0\.002[45]"), timeout=20_000
    )
    wait_until_drawn(page)
    assert float(link_of(page)["variance"]) == pytest.approx(best.values[0, 2], rel=0.05)
    assert "fit" not in link_of(page)
    fitted, deviance = population_line(page), page.locator("#deviance").inner_text()

    page.get_by_text("Hold the population's hazard fixed").click()
    page.wait_for_url(re.compile("held=hougaard"))
    wait_until_drawn(page)
    slider(page, "variance").press("Home")
    expect(page.locator("#vaupel-zhang-share")).to_have_text("0.0%")
    assert_allclose(population_line(page), fitted)
    expect(page.locator("#deviance")).to_have_text(deviance)


def test_a_table_inverts_and_two_of_its_strata_cross(visit):
    sides = "first=origin=Other&second=origin=Non-Hispanic White&spread_a=30&spread_b=30"
    page = visit(
        f"frailty?data={COHORT}&invert=table&variance=300&age=1&pair=us-infant-by-origin&{sides}"
    )
    share = neomort.decompose(COHORT, at="1,7", variance=300).to_frame()["share"][0]
    expect(page.locator("#kitagawa-share")).to_have_text(f"{share:.1f}%")
    expect(page.locator("#caveat")).to_contain_text("no slope")

    two = neomort.load(
        "us-infant-by-origin", by="origin", where={"origin": ["Other", "Non-Hispanic White"]}
    )
    ages = neomort.invert(two.coarsened(16), variance=30).crossovers()
    expect(page.locator("#crossover-caption")).to_contain_text(
        f"hazards cross at {ages['population']:g} days"
    )


@pytest.mark.parametrize(
    ("link", "element", "message"),
    [
        ("baseline=weibull", "caveat", "infinite at birth"),
        ("invert=on&index=-1&variance=100", "caveat", "No inversion from 8 days on"),
        (
            "frailty=two-groups&a=0.001099&ratio=1000",
            "answer",
            "does not change. The frail die first",
        ),
        # 2·(1 + 20·H) = 1 + 2·60·H at H = 0.0125, which a hazard of 0.0025 reaches in 5 days.
        ("counts=graduated", "crossover-caption", "cross at 5 days"),
    ],
)
def test_the_page_explains(visit, link, element, message):
    page = visit(f"frailty?{link}", size=(390, 844))
    expect(page.locator(f"#{element}")).to_contain_text(message)
    assert shows_no_nan(page)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
