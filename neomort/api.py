"""The public functions. Their options are those of the command line, as text or as values."""

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias, TypeVar

import pandas as pd

from neomort.analysis.decompose.methods import for_table
from neomort.analysis.decompose.result import Decomposition, decomposed
from neomort.analysis.fits import fitted, with_intervals
from neomort.analysis.frailty_models import (
    NO_FRAILTY,
    Inversion,
    Population,
    read_held,
    read_values,
)
from neomort.analysis.question import Question
from neomort.analysis.risk import Risk
from neomort.analysis.tables import select
from neomort.datasets import CATALOGUE, imported
from neomort.errors import ChoiceError, unknown
from neomort.fitting import MULTILEVEL, Fit, diagnostics
from neomort.fitting.ungrouping import Graduated, ungroup
from neomort.hazards import BASELINES, FRAILTIES, LAWS
from neomort.lifetable import LifeTable
from neomort.papers import studies
from neomort.readers.file import File, is_file, table_in

T = TypeVar("T")
Data: TypeAlias = str | os.PathLike[str] | File | pd.DataFrame | LifeTable
Factors = str | Iterable[str] | None
Where = str | Iterable[str] | Mapping[str, object] | None
Ages = str | Iterable[float | str] | None


def load(
    data: Data, *, by: Factors = None, where: Where = None, ages: Ages = None, breaks: Ages = None
) -> LifeTable:
    """A data set or a file, or a part of it. A file's table has a `receipt`, worth reading.

    Built-in data sets have observed counts if those are fetched, and else graduated ones.
    `by` names the factors to keep, outermost first (default: all); `where` the levels to keep,
    as in `{"apgar": [9, 10]}`; `ages` a range, as in `(0, 7)`; `breaks` merges intervals.
    """
    return _ask(data, by=by, where=where, ages=ages, breaks=breaks)[1]


def import_data(
    data: Data, name: str, *, by: Factors = None, breaks: Ages = None, replace: bool = False
) -> LifeTable:
    """Keep a file's counts as the data set `name`, for every command and page."""
    name = imported.checked_id(name, replace)
    table = load(File(data) if isinstance(data, str) else data, by=by, breaks=breaks)
    if table.dataset or table.scale.origin:
        raise ChoiceError("data", "Only your own tables, by age since birth, can be imported.")
    imported.write(name, table, replace)
    return table


def delete_data(name: str) -> None:
    """Delete an imported data set."""
    imported.delete(name)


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

    Without `by`, a law pools the strata of a data set or file, and the multilevel model
    nests them all. A LifeTable keeps the strata that it has.

    Intervals are Wald's, unless `bootstrap` gives a number of replicates or `posterior` is set.
    """
    drawing = {"bootstrap": bootstrap, "posterior": posterior, "seed": seed}
    if by is None and not isinstance(data, LifeTable):
        by = None if Question.read(model=model).model == MULTILEVEL else ()
    question, table = _ask(
        data, model=model, by=by, where=where, ages=ages, breaks=breaks, timing=timing, **drawing
    )
    return with_intervals(question, fitted(question, table))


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
    baseline: str,
    frailty: str = "gamma",
    *,
    invert: bool = False,
    held: str | Iterable[object] | None = None,
    **parameters: float | str,
) -> Population:
    """A law with a frailty, as in `population("constant", a=0.0025, variance=500)`, or with `none`.

    With `invert`, the law is the population's hazard, and the individual's follows from it.
    With `held`, as in `"gamma,500"`, the law under that other frailty is the population's hazard.
    """
    family = _named("frailty", frailty, FRAILTIES | {"none": NO_FRAILTY})
    law = _named("baseline", baseline, BASELINES if held or family.parameters else LAWS)
    values = read_values((*law.parameters, *family.parameters), parameters)
    try:
        return Population.of(law, family, values, invert, read_held(held) if held else None)
    except ValueError as error:
        raise ChoiceError("held", str(error)) from None


def invert(
    data: Data,
    frailty: str = "gamma",
    *,
    by: Factors = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Ages = None,
    **parameters: float | str,
) -> Inversion:
    """The individual hazards behind each stratum's rates, given the frailty inside it."""
    family = _named("frailty", frailty, FRAILTIES)
    table = load(data, by=by, where=where, ages=ages, breaks=breaks)
    return Inversion.of(table, family.make(*read_values(family.parameters, parameters)))


def study(name: str, *, where: Where = None) -> pd.DataFrame:
    """The rows behind a chart that has no options. An unknown name lists the studies."""
    return studies.rows_of(name, Question.read(where=where).where)


def _named(option: str, name: str, known: Mapping[str, T]) -> T:
    if name not in known:
        raise ChoiceError(option, unknown(option, name, known))
    return known[name]


def names_a_file(data: str) -> bool:
    """An id comes first. No id has a dot or a slash, so such a name is a file, if a missing one."""
    is_id = data in CATALOGUE or imported.has(data)
    return not is_id and (is_file(data) or bool(set(data) & set("./\\")))


def _ask(data: Data, **options: object) -> tuple[Question, LifeTable]:
    if isinstance(data, str) and not names_a_file(data):
        question = Question.read(data=data, **options)
        return question, select(for_table(question))
    question = Question.read(**options)
    selecting = for_table(question)
    if not isinstance(data, LifeTable):
        filtered = [factor for factor, _ in selecting.where]
        by = None if selecting.by is None else (*selecting.by, *filtered)
        data = table_in(data if isinstance(data, File) else File(data), by, selecting.breaks)
    return question, select(selecting, data)
