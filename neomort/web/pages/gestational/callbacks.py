"""The gestational page's answer to an address."""

from dataclasses import dataclass, field
from typing import Any

from dash import Dash

from neomort.analysis.fits import fitted
from neomort.analysis.question import Question, same_as
from neomort.analysis.tables import select
from neomort.errors import ChoiceError, unknown
from neomort.figures import gestational as figures
from neomort.figures.laws import AgeAxis
from neomort.fitting import Fit
from neomort.hazards import GESTATIONAL
from neomort.lifetable.strata import Levels
from neomort.papers.studies import BY_WEEK, joint_life_table
from neomort.util.options import Choices, one_of, spelling
from neomort.web import jobs
from neomort.web.pages.gestational.page import PARTS
from neomort.web.state.links import ViewError, drop_invalid, read_link, switch
from neomort.web.state.scene import Resets, base_scene, problem_scene
from neomort.web.state.wiring import wire
from neomort.web.ui.cohort_words import kept_in_words
from neomort.web.ui.live_law import LawScene, live_law
from neomort.web.ui.pickers import options, switch_value

BY_DAY = "us-conception-infant"
_PICKERS: Resets = dict.fromkeys(("cohort", "sex", "timing"), GESTATIONAL.names) | {
    part: [] for part in PARTS
}


def _read_sex(value: object) -> str:
    sex = one_of("sex", ("both", "female", "male"))(value)
    return sex if sex == "both" else sex.capitalize()


@dataclass(frozen=True)
class GestationalView(Choices):
    cohort: str = field(default="2009", metadata=spelling(str))
    sex: str = field(default="both", metadata=spelling(_read_sex))
    timing: str = field(default="start", metadata=same_as("timing"))
    robustness: bool = field(default=True, metadata=switch("robustness"))
    selection: bool = field(default=True, metadata=switch("selection"))
    hump: bool = field(default=True, metadata=switch("hump"))

    @property
    def where(self) -> Levels:
        return (("cohort", self.cohort), ("sex", self.sex))[: 1 if self.sex == "both" else 2]

    @property
    def questions(self) -> list[Question]:
        """Return the questions of the cohort by week, the same by day, and all cohorts."""
        return [
            Question(BY_WEEK, (), self.where, model=GESTATIONAL.name, timing=self.timing),
            Question(BY_DAY, (), self.where, model="power-exponential", timing=self.timing),
            Question(BY_WEEK, ("cohort", "sex"), model=GESTATIONAL.name, timing=self.timing),
        ]


class GestationalScene(LawScene):
    """assets/js/laws/gestational.js reads it."""

    parts: dict[str, dict[str, Any]]  # whether each is on, and the parameter that turns it off
    alive: float  # at the first week


def register(app: Dash) -> None:
    others = dict.fromkeys(("weeks-chart", "days-chart", "cohorts-chart"), "figure")
    wire(
        app, "gestational", show, _PICKERS, ("cohort",), others | {"gestational-counts": "children"}
    )


def open_link(query: object) -> tuple[GestationalView, list[Fit], list[str]]:
    view, notices = read_link(GestationalView, query, elsewhere=GESTATIONAL.names)
    return *drop_invalid(view, notices, _fits), notices


def show(query: object) -> dict[str, Any]:
    try:
        view, fits, notices = open_link(query)
    except ViewError as error:
        return {"scene": problem_scene(query, error, _PICKERS)}

    by_week, by_day, every_cohort = fits
    table, weeks = by_week.table, joint_life_table(view.where)

    live, moved = live_law(by_week, AgeAxis(table, log=False), query, notices)
    for part, (_, names) in PARTS.items():
        for name in names:
            live["sliders"][name] |= {"host": f"{part}-sliders", "tone": part}
    scene: GestationalScene = {
        **base_scene(query, view.written() | moved, notices, _PICKERS),
        **live,
        "counts": table.counts,
        "parts": {
            part: {"on": getattr(view, part), "key": names[-1]}
            for part, (_, names) in PARTS.items()
        },
        "cohort": f"US conceptions, {kept_in_words(view.where)}",
        "alive": table.births[0],
        "figures": {"model": figures.model_figure(table), "accounts": figures.accounts_figure()},
    }
    return {
        "scene": scene,
        "weeks-chart": figures.life_table_figure(table, weeks),
        "days-chart": figures.by_day_figure(by_day),
        "cohorts-chart": figures.cohorts_figure(every_cohort),
        "gestational-counts": (
            f"{table.births[0]:,.0f} alive at week 23; {weeks['fetal_deaths'].sum():,.0f} fetal "
            f"and {weeks['infant_deaths'].sum():,.0f} infant deaths by week 90 ({table.counts})"
        ),
        "cohort value": view.cohort,
        "cohort options": options({year: year for year in every_cohort.strata.levels[0]}),
        "sex value": view.sex,
        "timing value": view.timing,
    } | {f"{part} value": switch_value(getattr(view, part)) for part in PARTS}


def _fits(view: GestationalView) -> list[Fit]:
    years = select(Question(data=BY_WEEK)).strata.levels[0]
    if view.cohort not in years:
        raise ChoiceError("cohort", unknown("cohort", view.cohort, years))
    return [fitted(each, select(each), jobs.cached_fit) for each in view.questions]
