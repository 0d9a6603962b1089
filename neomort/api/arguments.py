"""The types of the public functions' arguments, and the way from those to a question and table."""

import os
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

import pandas as pd

from neomort.analysis.decompose.methods import for_table
from neomort.analysis.question import Question
from neomort.analysis.tables import select
from neomort.datasets import CATALOGUE, imported
from neomort.errors import ChoiceError, quoted
from neomort.lifetable import LifeTable
from neomort.readers.file import File, is_file, table_in

Data: TypeAlias = str | os.PathLike[str] | File | pd.DataFrame | LifeTable
Factors = str | Iterable[str] | None
Where = str | Iterable[str] | Iterable[tuple[str, object]] | Mapping[str, object] | None
Ages = str | float | Iterable[float | str] | None

# For editors and type checkers. A test keeps them equal to the tables that decide at run time.
Timing = Literal["start", "interval"]
Method = Literal["kitagawa", "vaupel-zhang", "regression"]
Measure = Literal["mean", "variance", "mean-mode"]
Weights = Literal["births", "exposure"]
Frailty = Literal["gamma", "inverse-gaussian", "hougaard", "two-groups"]
Study = Literal[
    "populations",
    "monthly-contest",
    "second-differences",
    "joint-life-table",
    "causes",
    "hump",
    "anomalies",
    "recorded-anomalies",
]
Law = Literal[
    "constant",
    "gompertz",
    "negative-gompertz",
    "pareto",
    "unity-shifted-power",
    "weibull",
    "gamma-gompertz",
    "shifted-power",
    "log-quadratic",
    "hougaard-gompertz",
    "hougaard-negative-gompertz",
    "power-exponential",
    "two-point-mixture",
    "competing-risks",
    "gestational",
]
# Any baseline can also be joined to a frailty, as in "gompertz+gamma", hence `str`.
Model = Literal["multilevel"] | Law | str


def names_a_file(data: str) -> bool:
    """Tell a file from a data set's id, which comes first.

    No id has a dot or a slash, so such a name is a file's, even if that file is missing.
    """
    is_id = data in CATALOGUE or imported.has(data)
    return not is_id and (is_file(data) or bool(set(data) & set("./\\")))


def read_id(option: str, name: object) -> str:
    """Return the id of a data set or a study as it is stored, in lower case."""
    if not isinstance(name, str):
        raise ChoiceError(option, f"The {option} must be text, not {quoted(name)}.")
    return name.strip().lower()


def ask(data: Data, **options: object) -> tuple[Question, LifeTable]:
    """Read the options as a question, and select its part of the data."""
    if isinstance(data, str) and not names_a_file(data):
        question = Question.read(data=read_id("data", data), **options)
        return question, select(for_table(question))
    if not isinstance(data, os.PathLike | str | File | pd.DataFrame | LifeTable):
        raise ChoiceError(
            "data",
            "The data must be a data set's id, a path, a File, a DataFrame or a LifeTable, not "
            f"{type(data).__name__}. For several files, write File(first, second).",
        )
    question = Question.read(**options)
    selecting = for_table(question)
    if not isinstance(data, LifeTable):
        filtered = [factor for factor, _ in selecting.where]
        by = None if selecting.by is None else (*selecting.by, *filtered)
        file = data if isinstance(data, File) else File(data)
        reach = max([0, *(question.ages or ()), *(age + 1 for age in question.at or ())])
        data = table_in(file, by, selecting.breaks, reach)
    return question, select(selecting, data)
