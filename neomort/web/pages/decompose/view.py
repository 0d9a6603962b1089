"""The workbench's choices, and what is computed for them."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace

import numpy as np
import pandas as pd

from neomort.analysis.decompose.methods import METHODS, for_table, method_of, with_defaults
from neomort.analysis.decompose.outline import Outline, outline
from neomort.analysis.decompose.result import Decomposition, decomposed
from neomort.analysis.question import Question
from neomort.analysis.steps import merged
from neomort.analysis.tables import select
from neomort.errors import ChoiceError, DataError, FitError
from neomort.figures.thin_ages import without_thin_ages
from neomort.fitting.spline import SPLINE
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import SAME_AGE, parse_age, write_age
from neomort.util.options import one_of, spelling
from neomort.web import jobs
from neomort.web.state.links import switch
from neomort.web.state.pins import find_pin

MAX_REPLICATES = 2000
MAX_STEPS = 40
MAX_STRATUM_INTERVALS = 40
RANKED = 10


@dataclass(frozen=True)
class WorkbenchView(Question):
    method: str = field(default="kitagawa", metadata=spelling(one_of("method", METHODS)))
    age: float | None = field(default=None, metadata=spelling(parse_age, write_age))
    pin: str | None = field(default=None, metadata=spelling(str))
    rank: str = field(
        default="selection", metadata=spelling(one_of("rank", ("selection", "direct")))
    )
    # Asks for a telling pair of populations. No answer holds it.
    suggest: bool = field(default=False, metadata=switch("suggest"))
    noise: bool = field(default=False, metadata=switch("noise"))

    @property
    def question(self) -> Question:
        return Question(**{f.name: getattr(self, f.name) for f in fields(Question)})

    @property
    def refits(self) -> bool:
        """Tell whether each simulated cohort needs a fit of its own."""
        return "model" in method_of(self).options and self.model != SPLINE


@dataclass(frozen=True)
class Extra:
    """The answer to a further question, or else why there is none."""

    rows: pd.DataFrame | None = None
    why_not: str = ""


@dataclass(frozen=True)
class Extras:
    """The further questions about the row in focus."""

    factors: Extra
    methods: Extra
    noise: Extra
    ratios: Extra

    @classmethod
    def missing(cls, why: str) -> "Extras":
        return cls(*(Extra(why_not=why) for _ in fields(cls)))


def select_within_limits(view: WorkbenchView) -> LifeTable:
    if (view.bootstrap or 0) > MAX_REPLICATES:
        message = f"A page takes at most {MAX_REPLICATES:,} replicates; the command line more."
        raise ChoiceError("bootstrap", message)
    ranges = view.breaks if "breaks" in method_of(view).options else None
    for option, ages in ("at", view.at), ("breaks", ranges):
        if isinstance(ages, tuple) and len(ages) > MAX_STEPS:
            raise ChoiceError(option, f"A page compares at most {MAX_STEPS} ages.")
    try:
        return select(for_table(view))
    except ChoiceError as error:
        culprit = "between" if view.between and error.value == view.between else error.option
        raise ChoiceError(culprit, str(error), error.value) from None


def for_stratum_chart(table: LifeTable) -> LifeTable:
    return without_thin_ages(table).coarsened(MAX_STRATUM_INTERVALS)


def answer(table: LifeTable, question: Question) -> Outline:
    return outline(decomposed(question, table, jobs.cached_fit))


def narrowed(view: WorkbenchView, table: LifeTable, row: pd.Series) -> Question:
    """Return the question of the row in focus alone."""
    question = view.question.without("bootstrap")
    if view.between:
        return question
    question = replace(question, breaks=with_defaults(question, table).breaks)
    at = (row["age"],) if "age" in row else (row["age_from"], row["age_to"])
    return replace(question, at=tuple(map(float, at)))


def step_of(
    view: WorkbenchView, table: LifeTable, frame: pd.DataFrame, focus: int
) -> tuple[float, ...]:
    """Return the two ages on which all methods are compared. A lone age looks to the next."""
    if view.between:
        return ()
    if "age_from" in frame:
        return tuple(frame[["age_from", "age_to"]].iloc[focus].astype(float))
    starts = table.starts[np.searchsorted(table.starts, frame["age"] + SAME_AGE) - 1]
    ages = np.unique(starts) if len(set(starts)) > 1 else table.starts
    first = max(0, min(int(np.searchsorted(ages, starts[focus])), len(ages) - 2))
    return tuple(ages[first : first + 2].tolist())


def _decompose(table: LifeTable, question: Question) -> Decomposition:
    return decomposed(question, merged(question, table), jobs.cached_fit)


def ranked(table: LifeTable, question: Question, rank: str) -> pd.DataFrame:
    rows = _decompose(table, question).strata()
    return rows.loc[rows[rank].abs().fillna(0).nlargest(RANKED).index]


def for_every_method(question: Question, step: tuple[float, ...]) -> Question:
    """Return the question about one step that all methods can answer."""
    return replace(question.without("method", "measure", "variance"), at=step or None)


def extras(table: LifeTable, question: Question, step: tuple[float, ...], noise: bool) -> Extras:
    def attempt(ask: Callable[[], pd.DataFrame]) -> Extra:
        try:
            return Extra(ask())
        except (ChoiceError, DataError, FitError) as error:
            return Extra(why_not=str(error))

    def methods() -> pd.DataFrame:
        return _decompose(table, for_every_method(question, step)).methods()

    result = _decompose(table, question)
    return Extras(
        attempt(result.factors),
        attempt(methods),
        attempt(result.noise) if noise else Extra(),
        attempt(result.coefficients) if method_of(question).name == "regression" else Extra(),
    )


def pinned_levels(view: WorkbenchView, table: LifeTable, top: pd.DataFrame) -> dict[str, str]:
    """Return the stratum that the link pins, or else the first of the ranking."""
    factors = [factor for factor in table.factors if factor in top]
    if view.pin is None:
        return {factor: top[factor].iloc[0] for factor in factors}
    strata = table.strata.grouped(factors)[0].labels()
    return dict(zip(factors, strata[find_pin(view.pin, strata)], strict=True))
