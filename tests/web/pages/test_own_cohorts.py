"""Users' tables come in shapes that no built-in one has, and every page still opens on them."""

from itertools import product

import numpy as np
import pytest

import neomort
from neomort.web import jobs
from neomort.web.pages.decompose import callbacks as decompose
from neomort.web.pages.decompose import risk
from neomort.web.pages.explore import callbacks as explore
from neomort.web.pages.lab import callbacks as lab
from neomort.web.pages.laws import callbacks as laws


def keep(breaks, factors):
    """Two-level factors, crossed."""
    levels = np.array(list(product("ab", repeat=factors)))
    deaths = np.outer(10 + np.arange(len(levels)), np.arange(len(breaks) - 1, 0, -1) ** 2)
    at_risk = 10_000 - deaths.cumsum(axis=1) + deaths
    strata = {f"f{i}": list(column) for i, column in enumerate(levels.T)}
    table = neomort.LifeTable.from_counts(breaks, at_risk=at_risk, deaths=deaths, strata=strata)
    neomort.import_data(table, "mine")


@pytest.mark.parametrize(
    ("breaks", "factors", "model"),
    [
        ([0, 7, 28, 365], 1, "multilevel"),
        ([0, 1, 7, 28, 91, 365], 1, "power-exponential"),
        ([0, 1, 3, 7, 28], 6, "log-quadratic"),
    ],
)
def test_the_default_model_has_an_estimate(server, breaks, factors, model):
    keep(breaks, factors)
    shown = explore.show("data=mine")
    assert (shown["model value"], shown["scene"]["notices"]) == (model, [])
    assert shown["scene"]["mixture"]


@pytest.mark.parametrize(
    ("page", "more"), [(explore, ""), (risk, ""), (decompose, "&method=vaupel-zhang")]
)
def test_too_many_strata_open_on_fewer_factors(server, monkeypatch, page, more):
    monkeypatch.setattr(jobs, "MAX_FITTED_STRATA", 20)
    keep([0, 1, 3, 7, 28], 5)
    scene = page.show(f"data=mine&model=constant{more}")["scene"]
    assert (scene["problem"], scene["link"]["by"]) == ("", "f0,f1,f2,f3")
    assert "keeps 4 of the 5 factors" in scene["notices"][0]


def test_asking_for_all_of_them_is_refused_and_kitagawa_needs_no_fit(server, monkeypatch):
    monkeypatch.setattr(jobs, "MAX_FITTED_STRATA", 20)
    keep([0, 1, 3, 7, 28], 5)
    assert "at most 20 strata" in explore.show("data=mine&by=f0,f1,f2,f3,f4")["scene"]["problem"]
    shown = decompose.show("data=mine")
    assert (shown["scene"]["problem"], len(shown["by value"])) == ("", 5)


def test_a_crossover_opens_on_levels_that_have_deaths(server):
    table = neomort.LifeTable.from_counts(
        [0, 1, 7],
        at_risk=[[50, 50], [900, 890], [900, 870]],
        deaths=[[0, 0], [10, 5], [30, 4]],
        strata={"place": ["a", "b", "c"]},
    )
    neomort.import_data(table, "mine")
    shown = lab.show("pair=mine")
    assert shown["scene"]["problem"] == ""
    assert (shown["first value"], shown["second value"]) == (["place=c"], ["place=b"])


def test_a_whole_life_is_told_in_years_and_a_law_that_cannot_rise_is_doubted(server):
    years = np.arange(91)
    alive = 1e6 * np.exp(-1e-3 * np.expm1(0.09 * years))
    table = neomort.LifeTable.from_counts(
        365.25 * years, at_risk=alive[:-1], deaths=-np.diff(alive)
    )
    neomort.import_data(table, "mine")
    shown = explore.show("data=mine&ages=0-61y")
    assert shown["scene"]["intervals"] == [f"year {age}" for age in (0, 1, 5, 20, 40, 60)]
    assert shown["model value"] == "log-quadratic"
    assert laws.show("data=mine")["scene"]["link"]["model"].startswith("gompertz,")

    def doubted(model):
        return "poorly" in str(explore.show(f"data=mine&model={model}")["scene"]["notes"])

    assert (doubted("power-exponential"), doubted("gompertz")) == (True, False)
