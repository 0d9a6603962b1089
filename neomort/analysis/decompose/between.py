"""Kitagawa's method between two populations, as `decompose` applies it."""

import pandas as pd

from neomort.analysis import notes
from neomort.analysis.decompose.method import Method, Split
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.decomposition.between import Comparison
from neomort.lifetable import LifeTable


def comparison(question: Question, table: LifeTable) -> Comparison:
    """Return the two populations that the question compares."""
    return Comparison.of(table, str(question.between), question.from_, question.to)


def _split(question: Question, table: LifeTable, _: Fitter) -> Split:
    compared = comparison(question, table)
    parts = compared.steps.parts(question.frailty)
    before, after = compared.steps.means()
    columns = parts.columns("total") | {"value_from": before, "value_to": after}
    return Split(
        parts.share,
        lambda: pd.DataFrame(columns).drop(columns=["selection_between", "selection_within"]),
        compared.strata,
        lambda: compared.steps.by_stratum(question.frailty),
        notes.on_comparison(compared, table),
    )


BETWEEN = Method(
    "between",
    "Between populations",
    "Kitagawa's decomposition of the difference between two populations",
    paper="heterogeneity",
    options=(),
    with_defaults=lambda question, _: question,
    split=_split,
)
