"""A chart's recipe: the calls that give its numbers, and where data and method come from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import neomort
from neomort.analysis.question import Question
from neomort.datasets import CATALOGUE, imported, is_stand_in, store
from neomort.datasets.catalogue import CREDIT
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, SAME_AGE
from neomort.lifetable.strata import read_levels
from neomort.papers.replication import PAPERS
from neomort.web.sharing.calls import Call
from neomort.web.ui.cohort_words import kept_in_words, split_in_words, title_of

_TIMINGS = {
    "start": "Start: an interval's deaths are matched with the hazard at its start.",
    "interval": "Interval: an interval's deaths are matched with the rate over all of it.",
    "": "None is needed: nothing here is fitted.",
}
_SELECTING = "by", "where", "ages", "breaks"
_UNSTATED = *_SELECTING, "at"  # the rows show these, or the data's description does


@dataclass(frozen=True)
class Recipe:
    calls: list[Call]
    method: str
    paper: str = "heterogeneity"
    timing: str = ""
    data: str | None = None
    note: str = ""  # how the chart follows from the tables, where that is not plain
    stored: bool = False  # computed on the observed counts, whichever are here
    in_years: bool = False  # a model's ages and rates, though not a data set's

    def sources(self) -> list[tuple[str, str]]:
        citation = f"After {PAPERS[self.paper]}. Computed with neomort {neomort.__version__}."
        if self._is_users_own():
            citation += " The settings are the user's own, and this result is not in that paper."
        return [
            ("Data", " ".join(filter(None, [self._data(), _each(self.calls, _part_of_data)]))),
            ("Method", " ".join(filter(None, [self.method, self._values()]))),
            ("Timing", _TIMINGS.get(self.timing, self.timing)),
            ("Citation", citation),
        ]

    def units(self) -> str:
        """Say in which units the tables are, which need not be those of the chart's axes."""
        models = [call.function == "population" for call in self.calls]
        if self.in_years and any(models):
            data = "" if all(models) else " A data set's are in days, and per person-day."
            return f"The model's ages are in years, and its rates per year.{data}"
        in_weeks = any(call.arguments.get("gestational") for call in self.calls) or (
            self.data in CATALOGUE and bool(CATALOGUE[self.data].scale.origin)
        )
        if in_weeks and not all(models):
            return "Ages are weeks of gestation, and a table's rates are per person-week."
        ages = "weeks of gestation" if in_weeks else "days"
        return f"Ages are in {ages}, rates are per person-day, and shares are percentages."

    def about(self, call: Call) -> str:
        """Say in one line what a table is of, for a file that leaves the page."""
        data = title_of(self.data) if self.data and call.function != "population" else ""
        parts = data, _part_of_data(call), _settings(call), self.units()
        return "; ".join(filter(None, parts))

    def _values(self) -> str:
        return "" if self.stored else _each(self.calls, _parameters)

    def _is_users_own(self) -> bool:
        """Tell whether the view has data, levels or values that a paper does not speak for."""
        if self.stored:
            return False
        chosen = any({"variance", "where"} & set(c.options) or c.parameters for c in self.calls)
        return chosen or (self.data is not None and self.data not in CATALOGUE)

    def setup(self) -> str:
        """Say what someone else's copy of neomort needs before it gives these numbers."""
        if self.data is None or self.stored:
            return ""
        if self.data not in CATALOGUE:
            return f"First import the same file, with neomort import FILE --name {self.data}."
        dataset = CATALOGUE[self.data]
        if is_stand_in(dataset):
            return "These are graduated counts. After neomort fetch, they are the observed ones."
        if store.has(dataset) and (dataset.has_stand_in or dataset.deaths_off):
            return "These are the papers' own tables, so run neomort fetch once first."
        return ""

    def _data(self) -> str:
        if self.data is None:
            return "None: the chart follows from the model's parameters."
        if self.data not in CATALOGUE:
            return f"{imported.entry(self.data).title}, a user's own data."
        observed = self.stored or not is_stand_in(CATALOGUE[self.data])
        counts = "observed counts" if observed else "graduated counts, a smooth stand-in"
        return f"{CATALOGUE[self.data].title} ({counts}). {CREDIT}"


def _part_of_data(call: Call) -> str:
    options = call.options
    parts = [kept_in_words(read_levels(options.get("where", ())))]
    if options.get("by", "none") != "none":
        parts.append(split_in_words(options["by"].split(",")))
    if "ages" in options:
        parts.append(f"ages {options['ages']}")
    return "; ".join(filter(None, parts))


def _parameters(call: Call) -> str:
    return ", ".join(f"{name} = {value:.6g}" for name, value in call.parameters.items())


def _settings(call: Call) -> str:
    """Return the options other than the choice of data, and the parameters."""
    named = [f"{key} = {value}" for key, value in call.options.items() if key not in _UNSTATED]
    if call.function == "population":
        named.insert(0, f"baseline = {call.subject}")
    return ", ".join(filter(None, [*named, _parameters(call)]))


def _each(calls: list[Call], describe: Callable[[Call], str]) -> str:
    """Return a sentence on the calls: on both if they are of two kinds, and else on the first."""
    titles: dict[str, str] = {}
    for call in calls:
        text = describe(call)
        if text and not any(earlier.startswith(text) for earlier in titles):
            titles[text] = call.title
    if len(titles) == 2:  # two populations, or a stratum beside its group
        return " ".join(f"{title}: {text}." for text, title in titles.items())
    return next((f"Here: {text}." for text in titles), "")


def on_data(
    title: str,
    function: str,
    question: Question,
    *options: str,
    member: str = "to_frame",
    **more: Any,
) -> Call:
    """Return a call on the question's part of its data, with those `options` that are set."""
    written = question.written()
    chosen = {key: written[key] for key in (*_SELECTING, *options) if key in written}
    return Call(title, function, question.data, chosen, member, more)


def made_explicit(question: Question, table: LifeTable) -> Question:
    """Spell out the strata and the first hour, since the commands' defaults for them differ."""
    has_hour = (abs(table.breaks - HOUR) < SAME_AGE).any()
    hidden = question.data in CATALOGUE and CATALOGUE[question.data].hides_first_hour
    breaks = question.breaks or ("finest" if has_hour and hidden else None)
    return replace(question, by=table.factors, breaks=breaks)
