"""The comparison page's answer to an address."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from dash import Dash

from neomort.analysis import notes
from neomort.analysis.defaults import chosen_timing, falls
from neomort.analysis.fit_notes import on_dispersion, with_dispersion
from neomort.analysis.fits import fitted, with_intervals
from neomort.analysis.question import Question, same_as
from neomort.analysis.tables import select
from neomort.errors import Caveat, DataError
from neomort.figures import laws as figures
from neomort.figures.axes import is_stretched
from neomort.fitting import TIMINGS, Fit
from neomort.fitting.posterior import has_priors
from neomort.hazards import LAWS
from neomort.lifetable import LifeTable
from neomort.lifetable.strata import Levels
from neomort.papers.studies import REPLICATES, WHOLE_COHORT
from neomort.util.options import Choices, items, one_of, spelling
from neomort.web import jobs
from neomort.web.pages.laws import tables
from neomort.web.pages.laws.family_tree import family_tree
from neomort.web.state.links import ViewError, drop_invalid, keys_of, no_such_setting, read_link
from neomort.web.state.scene import base_scene, problem_scene
from neomort.web.state.wiring import wire
from neomort.web.ui.cohort import cohort_values, whole_table
from neomort.web.ui.cohort_words import kept_in_words, with_cohort
from neomort.web.ui.components import BLANK, key
from neomort.web.ui.live_law import LawScene, live_law
from neomort.web.ui.pickers import options

_SLIDER_KEYS = sorted({name for law in LAWS.values() for name in law.names})
_RISING = "gompertz", "gamma-gompertz", "weibull", "log-quadratic"
_INTERVALS = {
    "wald": "Wald",
    "dispersion": "Allowing for dispersion",
    "bootstrap": f"Bootstrap, {REPLICATES:,} replicates",
    "posterior": "Posterior, where there are priors",
}
# Each picker, with the keys that a change of it drops.
_PICKERS = dict.fromkeys(("where", "ages", "timing", "intervals", "focus"), _SLIDER_KEYS)
_PICKERS["data"] = ["where", "ages", "breaks", "timing", *_SLIDER_KEYS]
_TEXTS = (
    *("family-tree", "ranking", "estimates", "law-formula", "profile-caption"),
    *("laws-counts", "laws-key"),
)


def _read_laws(value: object) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(one_of("law", LAWS), items(value) or [""])))


@dataclass(frozen=True)
class LawsView(Choices):
    data: str = field(default=WHOLE_COHORT, metadata=same_as("data"))
    where: Levels = field(default=(), metadata=same_as("where"))
    ages: tuple[float, float] | None = field(default=None, metadata=same_as("ages"))
    breaks: Any = field(default=None, metadata=same_as("breaks"))
    timing: str | None = field(default=None, metadata=same_as("timing"))
    model: tuple[str, ...] = field(
        default=("power-exponential", "competing-risks", "shifted-power", "negative-gompertz"),
        metadata=spelling(_read_laws, ",".join),
    )
    intervals: str = field(
        default="wald", metadata=spelling(one_of("kind of interval", _INTERVALS))
    )
    focus: str | None = field(default=None, metadata=spelling(one_of("law", LAWS)))


class LawsScene(LawScene):
    """assets/js/laws/laws.js reads it."""

    answer: str


def register(app: Dash) -> None:
    others = dict.fromkeys(_TEXTS, "children") | dict.fromkeys(
        ("curves-chart", "profile-chart"), "figure"
    )
    wire(app, "laws", show, _PICKERS, ("data", "where", "ages", "intervals", "focus"), others)


def timing_of(view: LawsView) -> str:
    return chosen_timing(view.timing, view.data)


def open_link(query: object) -> tuple[LawsView, list[Fit], list[str]]:
    view, notices = read_link(LawsView, query, elsewhere=_SLIDER_KEYS)
    if view.timing == chosen_timing(None, view.data):
        view = view.without("timing")
    whole = None if "model" in keys_of(query) else whole_table(view.data)
    if whole and not falls(whole):
        view = replace(view, model=_RISING)
    return *drop_invalid(view, notices, _fits), notices


def sound_and_focus(view: LawsView, fits: list[Fit]) -> tuple[list[Fit], Fit]:
    sound = [fit for fit in fits if not fit.failed.all()]
    return sound, next((fit for fit in sound if fit.model == view.focus), sound[0])


def has_profile(fit: Fit) -> bool:
    return "c" in fit.law.names and not fit.table.stand_in


def show(query: object) -> dict[str, Any]:
    try:
        view, fits, notices = open_link(query)
    except ViewError as error:
        return {"scene": problem_scene(query, error, _PICKERS)} | _pickers(error.view, [])

    sound, focus = sound_and_focus(view, fits)
    if view.focus not in (None, focus.model):  # it has been dropped, and its sliders with it
        view, sliders_from = replace(view, focus=None), ""
    else:
        sliders_from = query if isinstance(query, str) else ""
    table, colours = focus.table, dict(zip(view.model, figures.COLOURS * 2, strict=False))
    (other,) = set(TIMINGS) - {timing_of(view)}
    otherwise = [_fit(table, name, other, "wald") for name in view.model]

    axis = figures.AgeAxis(table, log=is_stretched(table.scale))
    live, moved = live_law(focus, axis, sliders_from, notices)
    notices += map(
        no_such_setting,
        sorted(keys_of(sliders_from).keys() & set(_SLIDER_KEYS) - set(focus.law.names)),
    )
    scene: LawsScene = {
        **with_cohort(base_scene(query, view.written() | moved, notices, _PICKERS), view, table),
        **live,
        "answer": tables.verdict(fits, otherwise, other),
        "notes": _notes(view, fits),
        "figures": {"feel": figures.feel_figure(axis, colours[focus.model])},
    }
    return {
        "scene": scene,
        "family-tree": family_tree(colours, gestational=bool(table.scale.origin)),
        "curves-chart": figures.comparison_figure(sound, colours, focus, timing_of(view)),
        "laws-counts": _counts(view, table),
        "laws-key": key(*((colours[fit.model], fit.model) for fit in sound)),
        "ranking": tables.ranking(fits, otherwise, other, colours),
        "estimates": tables.estimates(focus),
        "law-formula": rf"$\displaystyle h(x)={focus.law.formula}$",
        **_profile(focus, colours[focus.model]),
        **_pickers(view, sound),
        "focus value": focus.model,
    }


def _fits(view: LawsView) -> list[Fit]:
    table = select(Question(view.data, (), view.where, view.ages, view.breaks))
    fits = [_fit(table, name, timing_of(view), view.intervals) for name in view.model]
    if all(fit.failed.all() for fit in fits):
        raise DataError(f"{notes.on_failures(fits[0])[0]} Keep more ages or levels.")
    return fits


def _fit(table: LifeTable, model: str, timing: str, intervals: str) -> Fit:
    question = Question(model=model, timing=timing)
    fit = fitted(question, table, jobs.cached_fit)
    if intervals == "dispersion":
        return with_dispersion(fit)
    if intervals == "bootstrap":
        question = replace(question, bootstrap=REPLICATES)
    elif intervals == "posterior" and has_priors(model):
        question = replace(question, posterior=True)
    else:
        return fit
    return jobs.cached_work(table, question, partial(with_intervals, question, fit))


def _counts(view: LawsView, table: LifeTable) -> str:
    kept = f" ({kept_in_words(view.where)})" if view.where else ""
    return f"{table.deaths.sum():,.0f} {table.counts} deaths{kept}, shown by marker area"


def _notes(view: LawsView, fits: list[Fit]) -> list[str]:
    # One sentence, which points at the picker, stands for each law's warning about dispersion.
    warnings = {n: fit.model for fit in fits for n in on_dispersion(fit) if isinstance(n, Caveat)}
    own = [note for fit in fits for note in fit.notes]
    shown = [note for note in own if note not in (notes.STAND_IN, notes.STAND_IN_FIT, *warnings)]
    if scattered := [model for note, model in warnings.items() if note in own]:
        shown.append(
            f"Deaths scatter more than chance allows about {', '.join(scattered)}: the law misses "
            "something or the counts are noisy, so the intervals are too narrow. Under “95% "
            f"intervals”, choose “{_INTERVALS['dispersion']}”."
        )
    if fits[0].table.scale.in_years:
        shown.append("A law's x is age in days since birth, although the charts are in years.")
    if fits[0].table.stand_in:
        shown.append(
            "Residuals and the profile of c need the observed tables; the button above gets them."
        )
    if view.intervals == "posterior" and not any(map(has_priors, view.model)):
        shown.append(f"None of these laws has priors. Add {', '.join(filter(has_priors, LAWS))}.")
    return list(dict.fromkeys(shown))


def _profile(fit: Fit, colour: str) -> dict[str, Any]:
    if not has_profile(fit):
        return {"profile-caption": "", "profile-chart": BLANK}
    rows = jobs.result_of((fit.table.fingerprint(), fit.model, fit.timing, "profile"), fit.profile)
    caption = "Deviance above the best, by c. The dashed line marks its 95% interval."
    return {"profile-caption": caption, "profile-chart": figures.profile_figure(rows, colour)}


def _pickers(view: LawsView, fits: list[Fit]) -> dict[str, Any]:
    return cohort_values(view, fits[0].table if fits else None) | {
        "timing value": timing_of(view),
        "intervals value": view.intervals,
        "intervals options": options(_INTERVALS),
        "focus options": options({fit.model: fit.model for fit in fits}),
    }
