"""The workbench's answer to an address."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from dash import Dash

from neomort.analysis.decompose.between import comparison
from neomort.analysis.decompose.methods import method_of, with_defaults
from neomort.analysis.decompose.outline import Outline, part_names, row_at
from neomort.analysis.steps import merged
from neomort.errors import NeomortError
from neomort.figures import decomposition as figures
from neomort.fitting.spline import SPLINE
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import YEAR, write_age
from neomort.lifetable.strata import is_missing
from neomort.web import jobs
from neomort.web.pages.decompose import cohort, ratios, tables, words
from neomort.web.pages.decompose import view as work
from neomort.web.pages.decompose.view import Extra, Extras, WorkbenchView
from neomort.web.state.links import ViewError, drop_invalid, read_link
from neomort.web.state.scene import ReportScene, Resets, Scene, base_scene, problem_scene
from neomort.web.state.wiring import wire
from neomort.web.ui.cohort import whole_table
from neomort.web.ui.cohort_words import whole_group, with_cohort
from neomort.web.ui.components import BLANK, key, sentence_case
from neomort.web.ui.large_tables import with_fewer_factors
from neomort.web.ui.pairs import telling_pair
from neomort.web.ui.pickers import factor_words, options

_HOW = ["measure", "model", "timing", "weights", "variance", "index", "bootstrap", "noise", "age"]
_PAIR = ["between", "from", "to"]
_PICKERS: Resets = {
    "data": ["by", "where", "ages", "breaks", "at", "pin", *_PAIR, *_HOW],
    "by": ["pin", "bootstrap", "noise"],
    "where": ["pin", "bootstrap", "noise"],
    "ages": ["age", "at", "breaks", "bootstrap", "noise"],
    "between": ["from", "to", "method", "at", "breaks", "pin", *_HOW],
    "method": ["at", "breaks", *_HOW],
    "measure": ["variance"],
    "at": ["age"],
    "breaks": ["age", "at"],
    "model": ["bootstrap", "noise", "timing"],
    **{name: [] for name in ("from", "to", "timing", "weights")},
}
_CHARTS = "change", "slope", "counterfactual", "stratum", "factors"
_TABLES = "parts", "strata", "methods"
_MAX_OFFERED = 60


@dataclass(frozen=True)
class Opened:
    table: LifeTable
    answer: Outline
    focus: int
    top: pd.DataFrame
    pinned: dict[str, str]


class WorkbenchScene(ReportScene):
    mode: str
    uses: list[str]  # says which cards and pickers show


def register(app: Dash) -> None:
    texts = [f"{name}-caption" for name in (*_CHARTS, *_TABLES)]
    texts += [f"{name}-table" for name in _TABLES] + ["intervals", "ranking", "noise", "doubt"]
    others = dict.fromkeys(texts, "children") | {f"{name}-chart": "figure" for name in _CHARTS}
    others |= ratios.OUTPUTS
    wire(app, "decompose", show, _PICKERS, (*cohort.OFFERS, *_PAIR, "at", "breaks"), others)


def open_link(query: object) -> tuple[WorkbenchView, Opened, list[str]]:
    def build(view: WorkbenchView) -> Opened:
        table = work.select_within_limits(view)
        answer = jobs.on_table(work.answer, table, view.question)
        focus = row_at(view, table, answer.frame, view.age)
        one = work.narrowed(view, table, answer.frame.iloc[focus])
        top = jobs.on_table(work.ranked, table, one, view.rank)
        return Opened(table, answer, focus, top, work.pinned_levels(view, table, top))

    view, notices = read_link(WorkbenchView, query, unused={"posterior"})
    view = _with_suggested_pair(view)
    if view.refits:
        view = with_fewer_factors(view, notices)
    return *drop_invalid(view, notices, build), notices


def _with_suggested_pair(view: WorkbenchView) -> WorkbenchView:
    """Name a telling pair, if the view asks for one or would compare missing values.

    Otherwise a link that names none keeps meaning the first and last level.
    """
    if view.between and not (view.from_ or view.to):
        with suppress(NeomortError):  # which the view itself will raise again
            table = work.select_within_limits(view)
            wanted = view.suggest or any(map(is_missing, comparison(view, table).levels))
            if wanted and (pair := telling_pair(table, view.between)):
                view = replace(view, from_=pair[0], to=pair[1])
    return view.without("suggest")


def show(query: object) -> dict[str, Any]:
    try:
        view, opened, notices = open_link(query)
    except ViewError as error:
        problem = _in_mode(problem_scene(query, error, _PICKERS), error.view, [])
        return {"scene": problem} | _pickers(error.view, None)

    table, answer, focus = opened.table, opened.answer, opened.focus
    row = answer.frame.iloc[focus]
    base = with_cohort(base_scene(query, view.written(), notices, _PICKERS), view, table)
    scene = _in_mode(base, view, words.verdict(view, answer, focus, table.scale), table)
    scene["notes"] = words.notes(view, answer)
    try:
        extras = _extras(view, opened)
    except jobs.Pending as pending:  # the rest of the page need not wait for these
        extras, scene["meanwhile"] = Extras.missing("Working…"), pending.job
    except jobs.Unavailable as error:
        extras, scene["unfinished"] = Extras.missing(str(error)), True
    return {
        "scene": scene,
        **_change(view, opened),
        "parts-caption": words.parts(view, table, answer.frame),
        "parts-table": tables.parts(view, answer, focus, table.scale),
        "intervals": tables.intervals_button(view),
        **_strata(view, opened),
        **_factors(view, opened, extras.factors),
        **ratios.show(table, extras.ratios.rows, extras.ratios.why_not),
        "methods-caption": words.methods(table, extras.methods),
        "methods-table": tables.methods(extras.methods.rows),
        "noise": [words.chance(row, table), *words.noise(view, table, extras.noise)],
        "doubt": words.doubt(row),
        **_pickers(view, table),
    }


def _in_mode(
    base: Scene, view: WorkbenchView, answer: list[str], table: LifeTable | None = None
) -> WorkbenchScene:
    method = method_of(view)
    uses = {*method.options, "slopes" if method.slopes else "steps"}
    if view.model == SPLINE:
        uses.discard("timing")
    # Where too few deaths made the default merge ages, it is the ranges that one would change.
    if table and not view.at and with_defaults(view, table).breaks != view.breaks:
        uses = uses - {"at"} | {"breaks"}
    elif {"steps", "at"} <= uses and isinstance(view.breaks, tuple) and not view.at:
        uses.add("breaks")
    return {**base, "answer": answer, "mode": method.name, "uses": sorted(uses)}


def _extras(view: WorkbenchView, opened: Opened) -> Extras:
    one = work.narrowed(view, opened.table, opened.answer.frame.iloc[opened.focus])
    step = work.step_of(view, opened.table, opened.answer.frame, opened.focus)
    noise = not view.between and (view.noise or not view.refits)
    return jobs.on_table(work.extras, opened.table, one, step, noise, patience=0.1)


def _change(view: WorkbenchView, opened: Opened) -> dict[str, Any]:
    answer, focus, scale = opened.answer, opened.focus, opened.table.scale
    if answer.curves is not None:
        return {
            "slope-chart": figures.shares_figure(scale, answer.curves, answer.frame),
            "slope-caption": "The rest is direct. The dashed line marks one half."
            + words.unusual_shares(answer.curves["share"]),
            "counterfactual-chart": figures.counterfactual_figure(scale, answer.curves),
            "counterfactual-caption": words.counterfactual(scale, answer.curves),
        }
    return {
        "change-chart": figures.step_figure(view, scale, answer, focus),
        "change-caption": words.change(view, opened.table, answer.frame),
    }


def _strata(view: WorkbenchView, opened: Opened) -> dict[str, Any]:
    table, pinned = work.for_stratum_chart(opened.table), opened.pinned
    group = whole_group(view.where)
    name = " · ".join(pinned.values()) or group
    own = table.filter(pinned.items())
    lines = {group: table.pool(), f"{name} ": own.pool()}
    caption = "Whiskers are exact 95% intervals."
    if view.between:
        pair = comparison(view, table)
        lines = {
            level: own.filter([(pair.factor, level)]).pool()
            for level in pair.levels
            if own.strata.matching([(pair.factor, level)]).any()
        }
        caption = f"{name}. {caption}"
    return {
        "strata-caption": words.strata(view, opened.answer.places[opened.focus], opened.top),
        "strata-table": tables.strata(view, opened.top, pinned),
        "ranking": tables.ranking_buttons(view),
        "stratum-chart": figures.stratum_figure(lines),
        "stratum-caption": [caption, key(*zip(figures.STRATUM_COLOURS, lines, strict=False))],
    }


def _factors(view: WorkbenchView, opened: Opened, extra: Extra) -> dict[str, Any]:
    if (rows := extra.rows) is None:
        return {"factors-chart": BLANK, "factors-caption": extra.why_not}
    rows = rows[rows["coefficients"] == "mean"] if "coefficients" in rows else rows
    alone, added = (rows[rows["role"] == role] for role in ("alone", "added"))
    names = [factor_words(factor) for factor in alone["factor"]]
    finer = [
        f"{'+ ' if i else ''}{n} ({k:,})"
        for i, (n, k) in enumerate(zip(names, added["strata"], strict=True))
    ]
    panels = {"Each alone": (names, alone["share"]), "As strata get finer": (finer, added["share"])}
    if "coefficients" in rows:
        row = opened.answer.frame.iloc[opened.focus]
        parts = row[[f"selection_{factor}" for factor in alone["factor"]]].to_numpy(float)
        panels = {
            "Its part in the full regression": (names, 100 * parts / (row["total"] or 1))
        } | panels
    place = sentence_case(opened.answer.places[opened.focus])
    part = part_names(view)[1].lower()
    caption = f"{place}: {part}'s share, with the number of strata in brackets."
    caption += words.unusual_shares(rows["share"], bool(view.between))
    return {"factors-chart": figures.share_bars_figure(panels), "factors-caption": caption}


def _pickers(view: WorkbenchView, table: LifeTable | None) -> dict[str, Any]:
    shown = cohort.cohort_values(view, table)
    shown |= {"method value": view.method, "measure value": view.measure}
    if not (table and (whole := whole_table(view.data))):
        return shown
    compared = {"ages": "Ages"} | {f: f"By {factor_words(f).lower()}" for f in whole.factors}
    shown |= {"between options": options(compared), "between value": "ages"}
    if view.between:
        pair = comparison(view, table)
        levels = options(
            {name: name for name in table.strata.levels[table.factors.index(pair.factor)]}
        )
        shown |= {"between value": pair.factor, "from options": levels, "to options": levels}
        return shown | {"from value": pair.levels[0], "to value": pair.levels[1]}

    usual = with_defaults(view, table)
    chosen = {"at": usual.at or (), "breaks": merged(usual, table).breaks}
    # The first hour is on offer even where the table in view has merged it into day 0.
    finest = whole.keep_ages(*(view.ages or whole.ends))
    for name, offered in ("at", finest.starts), ("breaks", finest.breaks):
        kept = [
            a
            for a in offered
            if len(offered) <= _MAX_OFFERED or a <= 28 or a % 7 == 0 or a % YEAR == 0
        ]
        ages = map(write_age, sorted({*kept, *offered[-1:], *chosen[name]}))
        shown[f"{name} options"] = options({age: age for age in ages})
        shown[f"{name} value"] = [write_age(age) for age in chosen[name]]
    return shown
