"""The lab's answer to an address."""

from dataclasses import replace
from typing import Any

from dash import Dash

from neomort.analysis import notes
from neomort.analysis.defaults import chosen_timing
from neomort.datasets import DEFAULT_DATA, find, finest_table
from neomort.hazards import BASELINES, FRAILTIES
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import SINCE_BIRTH, YEAR, write_age
from neomort.lifetable.strata import Levels, write_levels
from neomort.util.options import write_number
from neomort.web.jobs import cached_fit
from neomort.web.pages.lab.presets import OPENING, PLATEAU
from neomort.web.pages.lab.scene import scene, timing_asked, timing_of
from neomort.web.pages.lab.view import (
    GAP,
    OLD_AGE,
    SPREADS,
    LabView,
    Setting,
    setting_of,
    sides_of,
    usual_ages,
)
from neomort.web.state.links import (
    ViewError,
    drop_invalid,
    keys_of,
    no_such_setting,
    read_link,
    read_sliders,
)
from neomort.web.state.scene import Resets, base_scene, problem_scene
from neomort.web.state.wiring import wire
from neomort.web.ui.cohort import cohort_values, data_options, level_options, whole_table
from neomort.web.ui.cohort_words import with_cohort
from neomort.web.ui.pairs import telling_pair
from neomort.web.ui.pickers import options

_LAW_KEYS = {name for law in BASELINES.values() for name in law.names}
_FRAILTY_KEYS = {p.name for family in FRAILTIES.values() for p in family.parameters}
_SLIDER_KEYS = _LAW_KEYS | _FRAILTY_KEYS | {p.name for p in (GAP, *SPREADS)}

_PICKERS: Resets = {
    "baseline": sorted(_LAW_KEYS),
    "frailty": ["index", "share", "ratio"],
    "unit": [*sorted(_LAW_KEYS), "ages", "age"],
    "data": ["where", "ages", "age", "timing", "invert", "held"],
    "where": [],
    "ages": ["age"],
    "timing": [],
    "invert": [],
    "pair": ["first", "second", "gap", "spread_a", "spread_b"],
    "first": [],
    "second": [],
}
_YEAR_RANGES = (0, 120 * YEAR), (30 * YEAR, 110 * YEAR), OLD_AGE, (80 * YEAR, 110 * YEAR)


def register(app: Dash) -> None:
    offers = "data", "pair", "where", "ages", "invert", "first", "second"
    wire(app, "lab", show, _PICKERS, offers, {"formula": "children"})


def open_link(query: object) -> tuple[LabView, Setting, dict[str, float], list[str]]:
    view, notices = read_link(LabView, query, elsewhere=_SLIDER_KEYS)
    view = _with_suggested_sides(_with_implied_frailty(view, query))
    view, setting = drop_invalid(view, notices, setting_of)
    if not setting.scale.of_infants and view.unit == "days" and _is_opening(query):
        # A newborn's falling hazard would lie nowhere near these rates.
        notices.append("This is no cohort of newborns, so the lab opens on a fit to its rates.")
        view = replace(view, fit=True)
        if setting.scale.in_years:
            view, query = replace(view, unit="years"), PLATEAU
    values = read_sliders(view.parameters, query, notices)
    # A variance waits in the link while two groups are shown, and is no mistake.
    unused = _SLIDER_KEYS & keys_of(query).keys() - values.keys() - {"variance"}
    notices += map(no_such_setting, sorted(unused))
    if view.timing == chosen_timing(None, view.data or DEFAULT_DATA):
        view = view.without("timing")
    return view, setting, values, notices


def show(query: object) -> dict[str, Any]:
    try:
        view, setting, values, notices = open_link(query)
    except ViewError as error:
        return {"scene": problem_scene(query, error, _PICKERS)} | _pickers(error.view, None)

    remarks: list[str] = []
    if view.fit and setting.table:
        fitted, remarks = _fit(view, setting.table)
        values |= fitted
        view = replace(view, fit=False, invert="off")
    view = replace(view, held=view.held if view.invert == "on" else None)
    if setting.table and timing_of(view) != timing_asked(view):
        remarks.append(notes.interval_only(view.baseline))
    if setting.table and setting.table.scale.origin:
        remarks.append("For gestational data, ages are days since week 23.")
    if view.pair and _cohorts_of(view.first) != _cohorts_of(view.second):
        remarks += notes.on_cohorts(finest_table(find(view.pair)))

    changed = [p.name for p in view.parameters if values[p.name] != p.typical]
    if not setting.table and setting.span != usual_ages(view.without("age")):
        view = replace(view, ages=setting.span)
    link = view.written() | {name: write_number(values[name]) for name in changed}
    base = with_cohort(base_scene(query, link, notices, _PICKERS), view, setting.table)
    words = {"notes": remarks, "model": f"{view.baseline} hazard, {view.frailty} frailty"}
    shown = {"scene": base | words | scene(view, setting, values), "formula": _formula(view)}
    return shown | _pickers(view, setting.table)


def _cohorts_of(side: Levels) -> set[str]:
    return {level for factor, level in side if factor.casefold() == "cohort"}


def _is_opening(query: object) -> bool:
    """Tell whether the link's model is the one that the lab opens on, whatever its cohort."""
    keys = keys_of(query)
    return {key: keys[key] for key in keys.keys() & {"baseline", *_SLIDER_KEYS}} == keys_of(OPENING)


def _with_implied_frailty(view: LabView, query: object) -> LabView:
    """Return the view with the frailty that its index or share implies, if it names none."""
    given = _FRAILTY_KEYS & keys_of(query).keys()
    fitting = [name for name, f in FRAILTIES.items() if given <= {p.name for p in f.parameters}]
    return view if "frailty" in keys_of(query) or not fitting else replace(view, frailty=fitting[0])


def _with_suggested_sides(view: LabView) -> LabView:
    """Name the crossover's strata in the link, where the picker has asked for a telling pair."""
    whole = whole_table(view.pair) if view.suggest and not (view.first or view.second) else None
    if whole and whole.factors and (levels := telling_pair(whole, whole.factors[-1])):
        first, second = (((whole.factors[-1], level),) for level in levels)
        view = replace(view, first=first, second=second)
    return view.without("suggest")


def _fit(view: LabView, table: LifeTable) -> tuple[dict[str, float], list[str]]:
    if view.unit == "years":
        table = _in_years(table)
    fit = cached_fit(table, f"{view.baseline}+{view.frailty}", timing_of(view))
    if fit.failed.all():
        return {}, [f"There is no fit: {fit.detail[0]}. The sliders stay where they were."]
    values = {name: float(f"{v:.7g}") for name, v in zip(fit.law.names, fit.values[0], strict=True)}
    return values, [f"The fit is on a boundary: {fit.detail[0]}."] if fit.detail[0] else []


def _in_years(table: LifeTable) -> LifeTable:
    """Return the same counts with ages in years, so that a fit's parameters are per year."""
    years = table.scale.days_per_unit / YEAR
    return replace(
        table,
        breaks=table.scale.to_days(table.breaks) / YEAR,
        exposure=table.exposure * years,
        time_lived=table.time_lived * years,
        scale=SINCE_BIRTH,
    )


def _formula(view: LabView) -> str:
    """Return the formulas in use. Only the package's own text goes into this Markdown."""
    mean, family = r"\bar z(x)", view.family
    if view.invert == "off":
        parts = [f"h_0(x)={view.law.formula}", rf"h(x)=h_0(x)\,{mean}", f"{mean}={family.mean}"]
    else:
        held = r"\text{the rates}" if view.invert == "table" else view.law.formula
        if view.held:
            held += r"\cdot\bar z_\text{held}(x)"
        parts = [f"h(x)={held}", f"h_0(x)=h(x)/{mean}", f"{mean}={family.mean_inverted}"]
    return " ".join(rf"$\displaystyle {part}$" for part in parts)


def _pickers(view: LabView, table: LifeTable | None) -> dict[str, Any]:
    pair = whole_table(view.pair)
    holds = {"on": "Hold the population's hazard fixed"}
    if view.data:
        holds["table"] = "Hold it at the data's rates"
    else:
        view = replace(view, ages=view.ages or usual_ages(view.without("age")))
    shown: dict[str, Any] = cohort_values(view, table) | {
        "baseline value": view.baseline,
        "frailty value": view.frailty,
        "unit value": view.unit,
        "timing value": timing_of(view),
        "invert value": [view.invert] if view.invert in holds else [],
        "invert options": options(holds),
        "pair value": view.pair,
        "pair options": data_options(view.pair, stratified=True),
    }
    if view.unit == "years" and view.ages and not view.data:
        shown["ages options"] = options(dict(map(_range_in_years, (*_YEAR_RANGES, view.ages))))
    sides = sides_of(view, pair) if pair else {"first": (), "second": ()}
    for side, levels in sides.items():
        shown |= {
            f"{side} value": write_levels(levels),
            f"{side} options": level_options(pair, levels),
        }
    return shown


def _range_in_years(ages: tuple[float, float]) -> tuple[str, str]:
    """Return a range of ages as a link spells it, and in words."""
    return "-".join(map(write_age, ages)), f"{ages[0] / YEAR:.4g} to {ages[1] / YEAR:.4g} years"
