"""A chart's recipe: the calls that give its numbers, and where data and method come from."""

from dataclasses import dataclass, replace
from typing import Any

import neomort
from neomort.analysis.question import Question
from neomort.datasets import CATALOGUE, imported, is_stand_in, store
from neomort.datasets.catalogue import CREDIT
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, SAME_AGE
from neomort.papers.replication import PAPERS
from neomort.web.sharing.calls import Call

_TIMINGS = {
    "start": "Start: an interval's deaths are matched with the hazard at its start.",
    "interval": "Interval: an interval's deaths are matched with the rate over all of it.",
    "": "None is needed: nothing here is fitted.",
}
_SELECTING = "by", "where", "ages", "breaks"


@dataclass(frozen=True)
class Recipe:
    calls: list[Call]
    method: str
    paper: str = "heterogeneity"
    timing: str = ""
    data: str | None = None
    note: str = ""  # how the chart follows from the tables, where that is not plain
    stored: bool = False  # computed on the observed counts, whichever are here

    def sources(self) -> list[tuple[str, str]]:
        citation = f"{PAPERS[self.paper]}. Computed with neomort {neomort.__version__}."
        return [
            ("Data", self._data()),
            ("Method", self.method),
            ("Timing", _TIMINGS.get(self.timing, self.timing)),
            ("Citation", citation),
        ]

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
