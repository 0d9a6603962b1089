"""The papers' tables and figures, one at a time, each beside our own numbers."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from dash import Dash, html

from neomort.datasets import store
from neomort.datasets.catalogue import FETCHABLE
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
_MARKS = {
    "matches": "✓",
    "misprint": "✎",
    "unexplained": "?",
    "compared": "≈",
    "differs": "✗",
    "skipped": "↓",
    "not checked": "–",
}
_WORDS = {"misprint": "proven mistake", "skipped": "needs a fetch", "not checked": "no numbers"}
_OPENING = "heterogeneity-table-2"  # shown under the findings
_THREE = (
    "Reproduced is what we get by repeating the mistake, which proves it. Corrected is what we "
    "get without it."
)


@dataclass(frozen=True)
class ReplicateView(Choices):
    exhibit: str | None = field(
        default=None, metadata=spelling(one_of("table or figure", EXHIBITS))
    )


def layout() -> html.Main:
    label: dict[str, Any] = {"aria-label": "Tables and figures"}
    return frame(
        "replicate",
        "Replication",
        html.H1("Do we get the papers' numbers?"),
        html.P("Recomputing the papers…", id="answer"),
        html.P(id="verdicts", className="caption"),
        html.Div(id="notices", role="alert"),
        html.Div([html.Nav(id="exhibits", **label), html.Div(id="exhibit")], id="board"),
        kind="report replicate",
    )


def register(app: Dash) -> None:
    parts = "verdicts", "exhibits", "exhibit"
    wire(app, "replicate", show, others=dict.fromkeys(parts, "children"))


def show(query: object) -> dict[str, Any]:
    view, notices = read_link(ReplicateView, query)
    rows = _recomputed()
    counts, found = rows["verdict"].value_counts(), replication.findings(rows)
    kinds, shown = found["verdict"], view.exhibit or _OPENING
    exhibit = _exhibit(shown, rows[rows["exhibit"] == shown])
    answer = [
        "",
        f"{counts.get('matches', 0):,} printed numbers match",
        f". The others come down to {(kinds == 'misprint').sum()} proven mistakes and "
        f"{(kinds == 'unexplained').sum()} unexplained figures"
        + (f", and {counts[DIFFERS]:,} differ for no known reason." if DIFFERS in counts else "."),
    ]
    scene: ReportScene = {**base_scene(query, view.written(), notices), "answer": answer}
    return {
        "scene": scene,
        "verdicts": " ".join(replication.summary(rows)).replace("`", ""),
        "exhibits": _index(rows, view.exhibit),
        "exhibit": exhibit if view.exhibit else [_findings(found), *exhibit],
    }


def _recomputed() -> pd.DataFrame:
    # What ships changes only with the code, which is part of every key.
    fetched = [table.fingerprint() for table in map(store.read, FETCHABLE) if table]
    return jobs.result_of(("replicate", fetched), replication.replicate)


def _name(exhibit: str) -> tuple[str, str]:
    paper, kind, number = exhibit.rsplit("-", 2)
    return paper, f"{kind.capitalize()} {number}"


def _mark(verdict: str) -> html.Span:
    named: dict[str, Any] = {"aria-label": _WORDS.get(verdict, verdict)}
    return html.Span(
        _MARKS[verdict], className=f"mark {verdict}", role="img", title=verdict, **named
    )


def _index(rows: pd.DataFrame, chosen: str | None) -> list[Any]:
    entries: dict[str, list[Any]] = {paper: [] for paper in _PAPERS}
    for exhibit, verdicts in rows.groupby("exhibit", sort=False)["verdict"]:
        paper, name = _name(exhibit)
        worst = next(v for v in (DIFFERS, "unexplained", "misprint", *_MARKS) if v in set(verdicts))
        words: list[Any] = [_mark(worst), html.B(name), EXHIBITS[exhibit].title]
        entries[paper].append(html.Li(_view_link(words, exhibit, exhibit == chosen)))
    lists = [part for p, items in entries.items() for part in (html.H2(_PAPERS[p]), html.Ul(items))]
    key = [html.Span([_mark(verdict), _WORDS.get(verdict, verdict)]) for verdict in _MARKS]
    findings = _view_link(html.Strong("The findings"), None, chosen is None)
    return [findings, *lists, html.P(key, className="caption")]


def _view_link(words: Any, exhibit: str | None, current: bool = False) -> html.A:
    marks: dict[str, Any] = {"data-view": "", "aria-current": str(current).lower()}
    return html.A(words, href=f"?exhibit={exhibit}" if exhibit else "?", **marks)


def _findings(found: pd.DataFrame) -> html.Section:
    rows = []
    for row in found.itertuples():
        paper, number = _name(row.exhibit)
        example = row.row if row.column == "value" else f"{row.row}, {row.column}"
        others = f", and {row.cells - 1} more" if row.cells > 1 else ""
        words = [
            _view_link(f"{_PAPERS[paper]}, {number}", row.exhibit),
            f". {row.reason}",
            html.Small(f"Shown: {example}{others}"),
        ]
        rows.append([_mark(row.verdict), words, *_side_by_side(row)])
    heads = ["", "Finding", "Printed", "Reproduced", "Corrected"]
    table = scroller(data_table(heads, rows, range(2, 5)))
    return card("findings", [html.H2("The findings")], html.P(_THREE, className="caption"), table)


def _side_by_side(row: Any) -> list[Any]:
    ours = html.B(_as_published(row.published, row.ours))
    return [row.published, _as_published(row.published, row.reproduced) or "–", ours]


def _exhibit(name: str, rows: pd.DataFrame) -> list[Any]:
    exhibit, (paper, number) = EXHIBITS[name], _name(name)
    head = [
        html.H2(f"{number}: {exhibit.title}"),
        html.A("Open it live", href=hosting.url(exhibit.link), className="pill", id="open-live"),
    ]
    checked = rows[rows["verdict"].isin(VERDICTS)]
    body: list[Any] = [html.P(f"{PAPERS[paper]}.", className="caption")]
    body += [
        html.P([_mark(row.verdict), row.reason])
        for row in rows[rows["reason"] != ""].drop_duplicates("reason").itertuples()
    ]
    body += [html.P(exhibit.remark)] if exhibit.remark else []
    if rows["stored"].any():
        body.append(html.P("Ours are stored bootstraps, scaled to today's estimates."))
    if rows["reproduced"].notna().any():
        body.append(html.P(_THREE, className="caption"))
    body += [_table(checked)] if len(checked) else []
    if paper == "gestational-age" and not store.is_complete():
        body.append(html.P("The figure is drawn on graduated counts.", className="graduated"))
    figures = [
        html.Iframe(src=hosting.url(f"{link}&controls=off"), title=f"{number}, part {i}")
        for i, link in enumerate(exhibit.charts, start=1)
    ]
    return [card("exhibit", head, *body), *figures]


def _table(rows: pd.DataFrame) -> html.Div:
    """Return the paper's own layout, with our numbers under each of its."""
    columns = list(rows["column"].unique())
    proven = rows["reproduced"].notna().any()
    if columns == ["value"]:
        heads = ["In the text", "Printed", *(["Reproduced"] if proven else []), "Ours", "Verdict"]
        cells = [
            [
                row.row,
                row.published,
                *([_as_published(row.published, row.reproduced)] if proven else []),
                _as_published(row.published, row.ours),
                [_mark(row.verdict), _WORDS.get(row.verdict, row.verdict)],
            ]
            for row in rows.itertuples()
        ]
        return scroller(data_table(heads, cells, range(1, len(heads) - 1)))
    lines = ["reproduced", "corrected"] if proven else ["ours"]
    which = html.Span([html.Small(line) for line in ("printed", *lines)], className="lines")
    cells = []
    for name, part in rows.groupby("row", sort=False):
        by_column = {row.column: _cell(row, proven) for row in part.itertuples()}
        cells.append([name, which, *(by_column.get(column, "illegible") for column in columns)])
    return scroller(data_table(["", "", *columns], cells, range(2, len(columns) + 2)))


def _cell(row: Any, proven: bool) -> list[Any]:
    ours = html.Small(
        _as_published(row.published, row.ours), className="corrected" if proven else ""
    )
    reproduced = [html.Small(_as_published(row.published, row.reproduced))] if proven else []
    return [row.published, _mark(row.verdict), *reproduced, ours]


def _as_published(published: str, value: float) -> str:
    """Write a number as the published one is, with two more digits unless it is a count."""
    if pd.isna(value):
        return ""
    mantissa, _, exponent = published.partition("e")
    decimals = len(mantissa.partition(".")[2])
    if not float(value).is_integer():
        decimals += 2
    if exponent:
        return f"{value:.{decimals}e}".replace("e-0", "e-")
    return f"{value:,.{decimals}f}"
