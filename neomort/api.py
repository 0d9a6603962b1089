"""The public functions. Their options are those of the command line, as text or as values."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

import pandas as pd

from neomort import answers
from neomort.errors import ChoiceError, unknown
from neomort.fitting import MULTILEVEL, Fit, diagnostics
from neomort.fitting.ungrouping import Graduated, ungroup
from neomort.hazards import BASELINES, FRAILTIES
from neomort.lifetable import LifeTable
from neomort.populations import Inversion, Population, read_values
from neomort.question import Question
from neomort.risks import Risk
from neomort.selection import select
from neomort.workbench import Decomposition, decomposed

T = TypeVar("T")
Data = str | LifeTable
Factors = str | Iterable[str] | None
Where = str | Iterable[str] | Mapping[str, object] | None
Ages = str | Iterable[float | str] | None


def load(
    data: Data, *, by: Factors = None, where: Where = None, ages: Ages = None, breaks: Ages = None
) -> LifeTable:
    """A built-in data set, or a part of it: observed counts if fetched, else graduated ones.

    `by` names the factors to keep, outermost first (default: all); `where` the levels to keep,
    as in `{"apgar": [9, 10]}`; `ages` a range, as in `(0, 7)`; `breaks` merges intervals.
    """
    return _ask(data, by=by, where=where, ages=ages, breaks=breaks)[1]


def fit(
    data: Data,
    model: str,
    *,
    by: Factors = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Ages = None,
    timing: str | None = None,
    bootstrap: int | str | None = None,
    posterior: bool = False,
    seed: int | str = 0,
) -> Fit:
    """Fit the `multilevel` model, or a law to each stratum.

    Without `by`, a law pools the strata of a data set given by name, and the multilevel model
    nests them all. A LifeTable keeps the strata that it has.

    Intervals are Wald's, unless `bootstrap` gives a number of replicates or `posterior` is set.
    """
    drawing = {"bootstrap": bootstrap, "posterior": posterior, "seed": seed}
    question, table = _ask(
        data, model=model, by=by, where=where, ages=ages, breaks=breaks, timing=timing, **drawing
    )
    if by is None and not isinstance(data, LifeTable) and question.model != MULTILEVEL:
        table = table.pool()
    return answers.with_intervals(question, answers.fitted(question, table))


def compare(fits: Iterable[Fit]) -> pd.DataFrame:
    """Laws fitted to one table, ranked by AIC, with likelihood-ratio tests between nested ones."""
    return diagnostics.compare(list(fits))


def graduate(
    data: Data,
    model: str = "power-exponential",
    *,
    by: Factors = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Ages = None,
) -> Graduated:
    """Spread deaths in wide age groups over single days, keeping each group's total."""
    return ungroup(
        fit(data, model, by=by, where=where, ages=ages, breaks=breaks, timing="interval")
    )


def decompose(
    data: Data,
    method: str = "kitagawa",
    *,
    by: Factors = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Ages = None,
    at: Ages = None,
    measure: str = "mean",
    variance: float | str = 0,
    index: float | str = 0,
    model: str | None = None,
    timing: str | None = None,
    weights: str | None = None,
    between: str | None = None,
    from_: object = None,
    to: object = None,
    bootstrap: int | str | None = None,
    seed: int | str = 0,
) -> Decomposition:
    """Split the change in mortality with age by `kitagawa`, `vaupel-zhang` or `regression`.

    `variance` and `index` describe hidden frailty inside the strata. With `between`, it splits
    the difference between two levels of that factor instead. `bootstrap` adds intervals.
    """
    question, table = _ask(
        data,
        method=method,
        by=by,
        where=where,
        ages=ages,
        breaks=breaks,
        at=at,
        measure=measure,
        variance=variance,
        index=index,
        model=model,
        timing=timing,
        weights=weights,
        between=between,
        from_=from_,
        to=to,
        bootstrap=bootstrap,
        seed=seed,
    )
    return decomposed(question, table)


def risk(
    data: Data,
    *,
    by: Factors = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Ages = None,
    model: str | None = None,
    timing: str | None = None,
    weights: str | None = None,
) -> Risk:
    """How risk is spread over the strata at each age. The model is fitted only if it is used."""
    fitting = {"model": model, "timing": timing, "weights": weights}
    return Risk(*_ask(data, by=by, where=where, ages=ages, breaks=breaks, **fitting))


def population(
    baseline: str, frailty: str = "gamma", *, invert: bool = False, **parameters: float
) -> Population:
    """Any baseline with any frailty, as in `population("constant", a=0.0025, variance=500)`.

    With `invert`, the law is the population's hazard, and the individual's follows from it.
    """
    law, family = _named("baseline", baseline, BASELINES), _named("frailty", frailty, FRAILTIES)
    values = read_values((*law.parameters, *family.parameters), parameters)
    return Population.of(law, family, values, invert)


def invert(
    data: Data,
    frailty: str = "gamma",
    *,
    by: Factors = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Ages = None,
    **parameters: float,
) -> Inversion:
    """The individual hazards behind each stratum's rates, given the frailty inside it."""
    family = _named("frailty", frailty, FRAILTIES)
    table = load(data, by=by, where=where, ages=ages, breaks=breaks)
    return Inversion.of(table, family.make(*read_values(family.parameters, parameters)))


def _named(option: str, name: str, known: Mapping[str, T]) -> T:
    if name not in known:
        raise ChoiceError(option, unknown(option, name, known))
    return known[name]


def _ask(data: Data, **options: object) -> tuple[Question, LifeTable]:
    own = data if isinstance(data, LifeTable) else None
    question = Question.read(data=None if own else data, **options)
    return question, select(question.selecting(), own)
