"""The papers' tables and figures, one at a time, each beside our own numbers."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from dash import Dash, html

from neomort.datasets import CATALOGUE, finest_table, store
from neomort.papers import replication
from neomort.papers.replication import DIFFERS, EXHIBITS, PAPERS, VERDICTS
from neomort.util.options import Choices, one_of, spelling
from neomort.web import hosting, jobs
from neomort.web.state.links import read_link
from neomort.web.state.scene import ReportScene, base_scene
from neomort.web.state.wiring import wire
from neomort.web.ui.components import card, data_table, frame, scroller

_PAPERS = {
    "heterogeneity": "Heterogeneity",
    "power-exponential": "The power-exponential",
    "gestational-age": "Gestational age",
    "selection-draft": "The 2017 draft",
}
_MARKS = {"matches": "✓", "misprint": "✎", "boundary": "≈", "differs": "✗", "not checked": "–"}
_WORDS = {"misprint": "known misprint", "boundary": "on a boundary"}


@dataclass(frozen=True)
class ReplicateView(Choices):
    exhibit: str = field(
        default="heterogeneity-table-2", metadata=spelling(one_of("table or figure", EXHIBITS))
    )


def layout() -> html.Main:
    label: dict[str, Any] = {"aria-label": "Tables and figures"}
    return frame(
        "replicate",
        "Replication",
        html.H1("Do we get the papers' numbers?"),
        html.P("Recomputing the papers…", id="answer"),
        html.Div(id="notices", role="alert"),
        html.Div([html.Nav(id="exhibits", **label), html.Div(id="exhibit")], id="board"),
        kind="report replicate",
    )


def register(app: Dash) -> None:
    wire(app, "replicate", show, others=dict.fromkeys(("exhibits", "exhibit"), "children"))


def show(query: object) -> dict[str, Any]:
    view, notices = read_link(ReplicateView, query)
    live = store.is_complete()
    rows = _recomputed() if live else replication.stored()
    counts = rows["verdict"].value_counts().reindex(VERDICTS, fill_value=0)
    answer = [
        f"Of {counts.sum():,} printed numbers, {counts['matches']:,} match, {counts['misprint']} "
        f"are known misprints, {counts['boundary']} lie on a boundary, and ",
        str(counts[DIFFERS] or "none"),
        " differs." if counts[DIFFERS] <= 1 else " differ.",
    ]
    scene: ReportScene = {**base_scene(query, view.written(), notices), "answer": answer}
    return {
        "scene": scene,
        "exhibits": _index(rows, view.exhibit),
        "exhibit": _exhibit(view.exhibit, rows[rows["exhibit"] == view.exhibit], live),
    }


def _recomputed() -> pd.DataFrame:
    content = [finest_table(dataset).fingerprint() for dataset in CATALOGUE.values()]
    return jobs.result_of(("replicate", content), replication.replicate)


def _name(exhibit: str) -> tuple[str, str]:
    paper, kind, number = exhibit.rsplit("-", 2)
    return paper, f"{kind.capitalize()} {number}"


def _mark(verdict: str) -> html.Span:
    named: dict[str, Any] = {"aria-label": _WORDS.get(verdict, verdict)}
    return html.Span(
        _MARKS[verdict], className=f"mark {verdict}", role="img", title=verdict, **named
    )


def _index(rows: pd.DataFrame, chosen: str) -> list[Any]:
    entries: dict[str, list[Any]] = {paper: [] for paper in _PAPERS}
    for exhibit, verdicts in rows.groupby("exhibit", sort=False)["verdict"]:
        paper, name = _name(exhibit)
        worst = next(v for v in (DIFFERS, "misprint", *_MARKS) if v in set(verdicts))
        marks: dict[str, Any] = {"data-view": "", "aria-current": str(exhibit == chosen).lower()}
        words: list[Any] = [_mark(worst), html.B(name), EXHIBITS[exhibit].title]
        entries[paper].append(html.Li(html.A(words, href=f"?exhibit={exhibit}", **marks)))
    lists = [part for p, items in entries.items() for part in (html.H2(_PAPERS[p]), html.Ul(items))]
    key = [html.Span([_mark(verdict), _WORDS.get(verdict, verdict)]) for verdict in _MARKS]
    return [html.P(key, className="caption"), *lists]


def _exhibit(name: str, rows: pd.DataFrame, live: bool) -> list[Any]:
    exhibit, (paper, number) = EXHIBITS[name], _name(name)
    head = [
        html.H2(f"{number}: {exhibit.title}"),
        html.A("Open it live", href=hosting.url(exhibit.link), className="pill", id="open-live"),
    ]
    checked = rows[rows["verdict"].isin(VERDICTS)]
    source = (
        "Recomputed from the observed counts."
        if live
        else ("These verdicts were precomputed on the observed counts, which are not here.")
    )
    body: list[Any] = [
        html.P(f"{PAPERS[paper]}. {source if len(checked) else ''}", className="caption")
    ]
    body += [_table(checked)] if len(checked) else []
    body += [
        html.P([_mark(row.verdict), row.reason])
        for row in rows[rows["reason"] != ""].drop_duplicates("reason").itertuples()
    ]
    body += [html.P(exhibit.remark)] if exhibit.remark else []
    if exhibit.charts and not live:
        body.append(html.P("The figure is drawn on graduated counts.", className="graduated"))
    figures = [
        html.Iframe(src=hosting.url(f"{link}&controls=off"), title=f"{number}, part {i}")
        for i, link in enumerate(exhibit.charts, start=1)
    ]
    return [card("exhibit", head, *body), *figures]


def _table(rows: pd.DataFrame) -> html.Div:
    """Return the paper's own layout, with our number under each of its."""
    columns = list(rows["column"].unique())
    if columns == ["value"]:
        heads = ["In the text", "Published", "Ours", "Verdict"]
        cells = [
            [
                row.row,
                row.published,
                _ours(row),
                [_mark(row.verdict), _WORDS.get(row.verdict, row.verdict)],
            ]
            for row in rows.itertuples()
        ]
        table = data_table(heads, cells, range(1, 3))
    else:
        cells = [
            [
                name,
                *(
                    [row.published, _mark(row.verdict), html.Small(_ours(row))]
                    for row in part.itertuples()
                ),
            ]
            for name, part in rows.groupby("row", sort=False)
        ]
        table = data_table(["Published, above ours", *columns], cells, range(1, len(columns) + 1))
    return scroller(table)


def _ours(row: Any) -> str:
    """Write our number in the published notation, with two more digits unless it is a count."""
    mantissa, _, exponent = row.published.partition("e")
    decimals = len(mantissa.partition(".")[2]) + (0 if float(row.ours).is_integer() else 2)
    if exponent:
        return f"{row.ours:.{decimals}e}".replace("e-0", "e-")
    return f"{row.ours:,.{decimals}f}"
