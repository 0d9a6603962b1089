"""The public functions. Their options are those of the command line, as text or as values."""

from collections.abc import Iterable, Mapping

from neomort import answers
from neomort.answers import Decomposition
from neomort.fitting import MULTILEVEL, Fit
from neomort.lifetable import LifeTable
from neomort.question import Question
from neomort.selection import select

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
) -> Fit:
    """Fit `multilevel`, or `log-quadratic` or `power-exponential` to each stratum.

    Without `by`, a law pools the strata of a data set given by name, and the multilevel model
    nests them all. A LifeTable keeps the strata that it has.
    """
    question, table = _ask(
        data, model=model, by=by, where=where, ages=ages, breaks=breaks, timing=timing
    )
    if by is None and not isinstance(data, LifeTable) and question.model != MULTILEVEL:
        table = table.pool()
    return answers.fitted(question, table)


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
) -> Decomposition:
    """Split the change in mortality with age by `kitagawa` or `vaupel-zhang`.

    `variance` and `index` describe hidden frailty inside the strata.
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
    )
    return answers.decomposed(question, table)


def _ask(data: Data, **options: object) -> tuple[Question, LifeTable]:
    own = data if isinstance(data, LifeTable) else None
    question = Question.read(data=None if own else data, **options)
    return question, select(question, own)
