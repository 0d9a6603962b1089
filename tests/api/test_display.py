"""Results at the prompt and in a notebook: their repr, their HTML and their plots."""

import json
from functools import cache
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort import LifeTable, NeomortError
from neomort.cli import main
from neomort.errors import Caveat
from neomort.util.display import WIDTH, Displayed, Summary

NEONATAL, INFANT = "us-neonatal-2008-2012", "us-infant-2005-2010"
MARKUP = "<img src=x onerror=f()>"
TABLE = LifeTable.from_counts(
    [0, 1, 7, 14, 28],
    at_risk=[[9000, 8980, 8970, 8965], [1000, 800, 720, 700]],
    deaths=[[20, 10, 5, 4], [200, 80, 20, 15]],
    strata={"<i>size</i>": [MARKUP, "\x1b[2J" + "very " * 60]},
)
MAKERS = {
    "LifeTable": neomort.load,
    "Fit": lambda data: neomort.fit(data, "multilevel" if data == NEONATAL else "gompertz"),
    "Graduated": lambda data: neomort.graduate(data, "gompertz"),
    "Decomposition": neomort.decompose,
    "Risk": neomort.risk,
    "Inversion": lambda data: neomort.invert(data, variance=2),
    "Population": lambda _: neomort.population("weibull", "hougaard", **WEIBULL),
}
WEIBULL = {"a": 0.002, "k": 0.5, "variance": 40, "index": 0.3}


@cache
def result(kind, data):
    return MAKERS[kind](data)


class Tags(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.seen = set()
        self.feed(html)

    def handle_starttag(self, tag, _):
        self.seen.add(tag)


@pytest.mark.parametrize("data", [NEONATAL, TABLE], ids=["large", "awkward"])
@pytest.mark.parametrize("kind", MAKERS)
def test_a_result_fits_a_screen_and_keeps_labels_as_text(kind, data):
    found = result(kind, data)
    lines = repr(found).splitlines()
    assert lines[0].startswith(f"<{kind}: ")
    assert 3 < len(lines) <= 30
    assert all(len(line) <= WIDTH and line.isprintable() for line in lines)
    allowed = {"div", "p", "b", "code", "table", "thead", "tbody", "tr", "th", "td"}
    assert {"table"} <= Tags(found._repr_html_()).seen <= allowed


def test_a_long_table_shows_its_first_and_last_rows():
    table = neomort.load(NEONATAL)
    rows, lines = table.to_frame(), repr(table).splitlines()
    first = next(i for i, line in enumerate(lines) if "age_start" in line) + 1
    for line, row in (lines[first], rows.iloc[0]), (lines[first + 10], rows.iloc[-1]):
        assert float(line.split()[-1]) == pytest.approx(row["rate"], rel=1e-3)
    assert f"{len(rows):,} rows" in lines[first + 11]


@pytest.mark.parametrize(
    "line",
    [
        f"fit {INFANT} --model pareto",
        f"decompose {NEONATAL} --method vaupel-zhang --at 0",
        f"risk {NEONATAL} --fitted",
        f"risk {NEONATAL} --show pace",
        "study populations",
        "study monthly-contest",
    ],
)
def test_a_stored_result_says_so(line, capsys):
    with pytest.raises(SystemExit):
        main(line.split())
    assert "precomputed one" in capsys.readouterr().err


def test_a_risk_speaks_of_its_fit_only_once_it_has_one():
    found = neomort.risk(TABLE, model="gompertz")
    assert found.notes == ()
    found.to_frame(fitted=True)
    assert found.notes[0].startswith("Hazards from the gompertz model")


def test_a_receipt_reads_at_the_prompt_as_it_prints():
    receipt = neomort.load(TABLE.pool().to_frame()).receipt
    assert "Births:    10,000" in repr(receipt).splitlines()
    assert repr(receipt) == str(receipt)


def test_warnings_come_first_and_notes_left_out_are_counted():
    class Noisy(Displayed):
        def _summary(self):
            notes = [*(f"Number {n}." for n in range(40)), Caveat(f"Mind {MARKUP}")]
            return Summary("a test", pd.DataFrame(), notes)

    lines = repr(Noisy()).splitlines()
    assert lines[1] == f"Warning: Mind {MARKUP}"
    assert lines[-1] == "[29 more notes]"
    assert "img" not in Tags(Noisy()._repr_html_()).seen


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        *((kind, {}) for kind in MAKERS),
        ("LifeTable", {"kind": "survival"}),
        ("LifeTable", {"facets": True}),
        ("Decomposition", {"kind": "parts"}),
        ("Decomposition", {"kind": "shares"}),
        ("Population", {"kind": "survival"}),
        *(("Risk", {"kind": kind, "fitted": True}) for kind in ("ratio", "survivors", "pace")),
    ],
)
def test_a_plot_is_a_figure_with_numbers_and_no_markup_from_labels(kind, options):
    figure = result(kind, TABLE).plot(**options)
    assert isinstance(figure, go.Figure)
    assert any(np.isfinite(np.array(trace.y, float)).sum() > 1 for trace in figure.data if trace.y)
    assert not any(tag in str(json.loads(figure.to_json())) for tag in ("<img", "<i>"))


def test_every_marker_shows_without_the_pages_script():
    figure = neomort.load(NEONATAL, by="gestation,birthweight").plot()
    fitted = result("Fit", NEONATAL).plot()
    assert all(trace.visible in (None, True) for trace in (*figure.data, *fitted.data))


def test_a_population_plots_its_closed_form():
    figure = neomort.population("constant", a=0.002, variance=500).plot(ages="0-1y")
    line = next(trace for trace in figure.data if trace.uid == "population")
    assert_allclose(line.y, 0.002 / (1 + np.expm1(line.x)), rtol=1e-3)


def test_the_forest_plot_has_the_ratios_of_the_step_asked_for():
    found = neomort.decompose(NEONATAL, "regression", by="gestation", breaks=[0, 1, 7, 28])
    rows = found.coefficients().query("age_start >= 1 and detail == ''")
    drawn = [x for trace in found.plot("coefficients", age=1).data for x in trace.x if x]
    assert all(np.isclose(drawn, ratio, rtol=1e-3).any() for ratio in rows["rate_ratio"])
    assert max(drawn) == pytest.approx(rows["high"].max(), rel=1e-3)


def test_a_share_that_is_not_ok_is_drawn_with_its_status():
    labels = neomort.decompose(TABLE, at=[0, 1, 7], variance=1).plot().layout.yaxis.ticktext
    assert labels[1] == "days 1–6 → days 7–13 (assumed)"


def test_a_frailty_is_shown_by_the_name_that_asked_for_it():
    assert "gamma frailty(variance=2)" in repr(result("Inversion", TABLE))
    assert "hougaard frailty(variance=40, index=0.3)" in repr(result("Population", TABLE))


def test_a_graduation_does_not_warn_of_intervals_that_it_lacks():
    assert "Deaths scatter" in repr(neomort.fit(TABLE, "gompertz"))
    assert "Deaths scatter" not in repr(result("Graduated", TABLE))


def test_a_plot_that_cannot_be_drawn_says_why():
    with pytest.raises(NeomortError, match="room for 14 strata"):
        result("Inversion", NEONATAL).plot()
    with pytest.raises(NeomortError, match="'shares' and 'parts'"):
        result("Decomposition", TABLE).plot("hazards")


def numbers(traces):
    return [(list(t["x"]), list(t["y"])) for t in traces if "x" in t and list(t["x"]) != [None]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "query", "chart", "draw"),
    [
        ("explore", "", "strata", lambda: result("Fit", NEONATAL).plot()),
        ("laws", "model=pareto", "curves", lambda: neomort.fit(INFANT, "pareto").plot()),
        ("decompose", "age=7", "change", lambda: neomort.decompose(NEONATAL).plot(age=7)),
        (
            "decompose",
            "method=vaupel-zhang",
            "slope",
            lambda: neomort.decompose(NEONATAL, "vaupel-zhang").plot(),
        ),
        ("risk", "age=7", "spread", lambda: neomort.risk(NEONATAL).plot(age=7, fitted=True)),
        ("risk", "", "taylor", lambda: neomort.risk(NEONATAL).plot("taylor", fitted=True)),
    ],
)
def test_a_plot_is_the_pages_chart(monkeypatch, page, query, chart, draw):
    from neomort.web import jobs
    from neomort.web.app import create_app
    from neomort.web.state.wiring import ANSWERS

    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 120)
    with create_app().server.app_context():
        shown = ANSWERS[page](query)[f"{chart}-chart", "figure"]
    assert numbers(draw().to_dict()["data"]) == numbers(shown["data"]) != []
