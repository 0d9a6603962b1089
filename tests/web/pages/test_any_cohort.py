"""Words, units, pairs and pins follow the cohort in view."""

from urllib.parse import urlencode

import numpy as np
import pytest

import neomort
from neomort.figures.hazards import shown_rates
from neomort.figures.theme import MISSING, level_colours
from neomort.lifetable.ages import YEAR
from neomort.web.pages.decompose import callbacks as decompose
from neomort.web.pages.decompose import risk
from neomort.web.pages.explore import callbacks as explore
from neomort.web.pages.lab import callbacks as lab
from neomort.web.pages.lab.presets import OPENING, PLATEAU
from neomort.web.pages.laws import callbacks as laws
from neomort.web.sharing import recipes_of

SLASHED = {"one": ["a/b", "a", "a", "a/b"], "two": ["c", "b/c", "c", "b/c"]}


def keep(breaks, deaths, births, strata=None):
    deaths = np.array(deaths, dtype=float)
    at_risk = births - deaths.cumsum(axis=-1) + deaths
    table = neomort.LifeTable.from_counts(breaks, at_risk=at_risk, deaths=deaths, strata=strata)
    neomort.import_data(table, "mine")
    return neomort.load("mine", by=list(strata or ()))


def keep_gompertz(ages, days_per_unit, a, b, levels=(1, 2)):
    alive = np.array([1e6 * np.exp(-k * a * np.expm1(b * ages) / b) for k in levels]).round()
    strata = {"group": ["x", "y"][: len(levels)]}
    return keep(days_per_unit * ages, -np.diff(alive), alive[:, :1], strata)


def test_labels_with_slashes_have_pins_of_their_own_and_older_ones_still_open(server):
    keep([0, 1, 7, 28], np.outer([1, 2, 3, 4], [100, 50, 20]), 10_000, SLASHED)
    strata = explore.show("data=mine")["scene"]["strata"]
    assert len(set(strata["pins"])) == 4
    for place, (pin, levels) in enumerate(zip(strata["pins"], strata["levels"], strict=True)):
        query = urlencode({"data": "mine", "pin": pin})
        assert explore.show(query)["scene"]["pinned"] == place
        assert list(decompose.open_link(query)[1].pinned.values()) == list(levels)
    older = explore.show("data=mine&pin=a/b/b/c")
    assert (older["scene"]["notices"], older["pin value"]) == ([], r"a\/b/b\/c")


def test_the_forest_plot_draws_the_rate_ratios(server):
    table = keep([0, 1, 7], [[100, 60], [300, 120]], 100_000, {"group": ["x", "y"]})
    traces = decompose.show("data=mine&method=regression")["ratios-chart"]["data"]
    drawn = [trace["x"] for trace in traces if trace["mode"] == "markers"]
    assert np.allclose(drawn, (table.rates / table.rates[0]).T, rtol=1e-4)
    assert recipes_of("/decompose", "data=mine&method=regression")["ratios"].calls[0].frame().size


def test_the_standard_rates_are_given_by_level(server):
    keep([0, 1, 7, 28], [[30, 15, 5], [60, 30, 20]], 10_000, {"group": ["x", "y"]})
    rows = risk.show("data=mine")["indicators-table"].children[1].children
    assert [row.children[-1].children[0] for row in rows] == ["8.00", "5.00", "11.0"]
    assert "(8 per 1,000)" in str(explore.show("data=mine")["in-view"])


def test_thin_ages_are_drawn_in_wider_groups(server):
    table = keep(np.arange(29), [12, 4, 2, 2, *[1, 0, 0] * 8], 400)
    drawn = shown_rates(table)
    assert (drawn.deaths > 1).all()
    assert (drawn.deaths.sum(), drawn.ends) == (28, (0, 28))
    assert "wider age groups" in explore.show("data=mine")["strata-caption"]


def test_the_old_are_no_babies_and_their_rates_are_per_year(server):
    keep_gompertz(np.arange(80, 101), YEAR, 1e-5, 0.1)
    assert "babies" not in str(explore.show("data=mine")["scene"])
    shown = risk.show("data=mine")
    assert shown["indicators-table"] is None
    points = next(each for each in shown["taylor-chart"]["data"] if each["mode"] == "markers")
    assert 1e-5 * np.exp(8) < points["x"][0] < 2e-5 * np.exp(8.1)

    shown = laws.show("data=mine&where=group=x&model=gompertz")
    name, estimate, _ = shown["estimates"].children[1].children[-1].children
    assert (name.children, estimate.children) == ("b, per year", "0.1")
    for name, slider in shown["scene"]["sliders"].items():
        assert slider["stops"][100] == shown["scene"]["fitted"][name]
        assert "birth" not in slider["meaning"]


def test_the_lab_opens_on_a_fit_to_insects(server):
    keep_gompertz(np.arange(41), 1, 0.002, 0.12, levels=[1])
    values = lab.show(f"{OPENING}&data=mine")["scene"]["values"]
    assert [values["a"], values["b"]] == pytest.approx([0.002, 0.12], rel=0.01)


def test_a_table_in_years_says_so(server):
    recipe = recipes_of("/frailty", PLATEAU)["hazards"]
    assert recipe.calls[0].frame()["age"].max() == 120
    assert "ages are in years" in recipe.about(recipe.calls[0])


def test_comparisons_open_on_a_telling_pair(server):
    scene = decompose.show("by=gestation,apgar&between=gestation")["scene"]
    assert scene["answer"][0].startswith("From Term or post-term to Extremely preterm")
    assert "417-fold" in scene["answer"][0]
    link = lab.show("pair=us-infant-2005-2010-by-origin&suggest=on")["scene"]["link"]
    assert (link["first"], link["second"], link.get("suggest")) == (
        ["origin=Non-Hispanic White"],
        ["origin=Non-Hispanic Black"],
        None,
    )


def test_only_missing_values_are_grey():
    colours = level_colours(["Hispanic", "Black", "White", "Other", "(Missing)"])
    assert (len(set(colours)), colours.index(MISSING)) == (5, 4)
