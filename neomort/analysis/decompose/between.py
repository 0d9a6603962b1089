"""Kitagawa's method between two populations, as `decompose` applies it."""

import numpy as np
import pandas as pd

from neomort.analysis import notes
from neomort.analysis.decompose import status
from neomort.analysis.decompose.method import Method, Split
from neomort.analysis.decompose.status import Doubt
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.decomposition.between import Comparison
from neomort.decomposition.closed_cohort import closed
from neomort.decomposition.noise import Noise
from neomort.decomposition.parts import Parts
from neomort.hazards.frailty import Hougaard
from neomort.lifetable import LifeTable


def comparison(question: Question, table: LifeTable) -> Comparison:
    """Return the two populations that the question compares, at the ages that both reach."""
    return Comparison.of(table, str(question.between), question.from_, question.to)


def _split(question: Question, table: LifeTable, _: Fitter) -> Split:
    compared = comparison(question, table)
    both, steps = compared.table, compared.steps
    parts = steps.parts(Hougaard())
    before, after = steps.means()
    columns = parts.columns("total") | {"value_from": before, "value_to": after}

    def parts_of(cohort: LifeTable) -> Parts:
        return compared.steps_in(closed(cohort)).parts(Hougaard())

    def noise() -> Noise:
        if status.is_clustered(both):
            return status.resampled(both, parts, parts_of)
        return Noise.of(parts, [each.parts(Hougaard()) for each in compared.drawn_steps()])

    def doubts() -> list[Doubt]:
        fewest = np.array([compared.deaths().min()])
        by_chance = status.of_chance(both, noise, fewest, "Fewer strata or larger populations")
        return [by_chance, *status.of_follow_up(both, parts, parts_of)]

    remarks = notes.on_comparison(compared, both)
    if both.ends != table.ends:
        remarks.append(
            f"Ages outside {both.span} are left out, as only one population reaches them."
        )
    return Split(
        parts,
        lambda: pd.DataFrame(columns).drop(columns=["selection_between", "selection_within"]),
        compared.strata,
        lambda: steps.by_stratum(Hougaard()),
        remarks,
        doubts,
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
