"""The workbench's tables, and the buttons in them."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html

from neomort.analysis.decompose.methods import METHODS
from neomort.analysis.decompose.outline import Outline, part_names
from neomort.analysis.decompose.status import LABELS, POINTS
from neomort.figures.decomposition import number, percent, shown_as
from neomort.lifetable.ages import AgeScale, write_age
from neomort.web.pages.decompose.view import WorkbenchView
from neomort.web.state.pins import pin_key
from neomort.web.ui.cohort_words import whole_group
from neomort.web.ui.components import data_table, sentence_case, sets, term
from neomort.web.ui.pickers import factor_words

_REPLICATES, _REFITTED_REPLICATES = 1000, 200
_MIN_PLAIN = 0.005  # smaller rates are written with exponents


def _choice(text: str, chosen: bool, kind: str = "choice", **changes: str | None) -> html.Button:
    pressed: dict[str, Any] = {"aria-pressed": str(chosen).lower()}
    return html.Button(text, className=kind, **pressed, **sets(**changes))


def _meter(share: float, reach: float, tone: str = "") -> html.Span:
    """Return a percentage in front of a bar of its size."""
    width = float(np.clip(np.nan_to_num(abs(share) / reach), 0, 1)) if reach else 0
    style = {"--part": f"{width:.3f}"}
    return html.Span(
        percent(share), className=f"meter {tone} {'negative' if share < 0 else ''}", style=style
    )


def _status(status: str, detail: str) -> html.Span | str:
    return "" if status == "ok" else html.Span(LABELS[status], className="status", title=detail)


def _scientific(value: float) -> str:
    return number(value, ".2e").replace("e−0", "e−").replace("e+0", "e")


def parts(view: WorkbenchView, answer: Outline, focus: int, scale: AgeScale) -> html.Table:
    frame, slopes = answer.frame, "slope" in answer.frame
    times = shown_as(view, scale)[0]
    # A slope is per unit of age twice over.
    change_times = times * scale.per_shown if slopes else times
    levels = frame["hazard"] if slopes else answer.levels
    plain = view.between or view.measure == "mean-mode" or times * np.min(levels) >= _MIN_PLAIN
    shown = number if plain else _scientific
    factors = [c for c in frame if c.startswith("selection_") and "coefficients" in frame]
    names = part_names(view)
    heads: list[Any] = ["Age", "Hazard", "Slope"] if slopes else ["Step", "From", "Change"]
    if view.between:
        heads[0] = "Populations"
    if "coefficients" in frame:
        heads[1] = "Coefficients"
    heads += [*names, term("share", "Share")]
    doubted = (frame["status"] != "ok").any()
    # A range of next to nothing would pass for precision beside a share that could be chance.
    ranged = (frame["status"] != "ok") & (frame["share_max"] - frame["share_min"] >= POINTS)
    if doubted:
        heads += ["Status", "By assumption"] if ranged.any() else ["Status"]
    if "share_low" in frame:
        heads.append("95% interval")
    heads += [factor_words(column.removeprefix("selection_")) for column in factors]
    rows = []
    for i, row in enumerate(frame.to_dict("records")):
        level = row["hazard"] if slopes else answer.levels[i]
        age = write_age(row.get("age", row.get("age_from", 0)))
        name: Any = sentence_case(answer.places[i])
        if not view.between:
            name = _choice(name, answer.places[i] == answer.places[focus], age=age if i else None)
        cells = [name, shown(times * level)]
        if "coefficients" in row:
            kind = row["coefficients"]
            cells = [name if kind == "earlier" else "", kind]
        for column in "slope" if slopes else "total", "direct", "selection":
            relative = not (slopes or factors) and level
            part = [html.Small(percent(100 * row[column] / level))] if relative else []
            cells.append([shown(change_times * row[column]), *part])
        cells.append(html.B(percent(row["share"])))
        if doubted:
            cells.append(_status(row["status"], row["detail"]) or "ok")
        if ranged.any():
            span = f"{percent(row['share_min'])} to {percent(row['share_max'])}"
            cells.append(span if ranged.iloc[i] else "–")
        if "share_low" in row:
            cells.append(f"{percent(row['share_low'])} to {percent(row['share_high'])}")
        cells += [percent(100 * row[f] / (row["selection"] or np.nan)) for f in factors]
        rows.append(cells)
    return data_table(heads, rows, numeric=range(1, len(heads)))


def intervals_button(view: WorkbenchView) -> html.Button:
    count = view.bootstrap or (_REFITTED_REPLICATES if view.refits else _REPLICATES)
    wanted = None if view.bootstrap else str(count)
    return _choice(f"Bootstrap {count:,} times", bool(view.bootstrap), "pill", bootstrap=wanted)


def ranking_buttons(view: WorkbenchView) -> list[Any]:
    direct, selection = map(str.lower, part_names(view))
    return [
        "Rank by",
        _choice(selection, view.rank == "selection", "pill", rank=None, pin=None),
        _choice(direct, view.rank == "direct", "pill", rank="direct", pin=None),
    ]


def strata(view: WorkbenchView, top: pd.DataFrame, pinned: dict[str, str]) -> html.Table:
    reach, rows = top[["of_selection", "of_direct"]].abs().max(axis=None), []
    for row in top.to_dict("records"):
        levels = [row[factor] for factor in pinned]
        name = " · ".join(levels) or whole_group(view.where)
        choice = _choice(name, levels == list(pinned.values()), pin=pin_key(levels) or None)
        rows.append(
            [choice, _meter(row["of_selection"], reach), _meter(row["of_direct"], reach, "direct")]
        )
    names = (
        ("Of composition", "Of rates") if view.between else ("Of selection", "Of the direct part")
    )
    return data_table([" · ".join(map(factor_words, pinned)) or "Stratum", *names], rows, range(0))


def methods(frame: pd.DataFrame | None) -> html.Table | None:
    if frame is None:
        return None
    first = ~frame["method"].duplicated()
    rows = [
        [
            html.B(METHODS[row.method].title) if first[row.Index] else "",
            sentence_case(row.convention),
            _meter(row.share, 100, "of-all"),
            [_status(row.status, row.detail), html.Span(f" {row.why}", className="why")],
        ]
        for row in frame.itertuples()
    ]
    return data_table(
        ["Method", "Convention", "Selection's share", "What sets it apart"], rows, range(0)
    )
