"""Kitagawa's method over age, as `decompose` applies it."""

from dataclasses import replace

from neomort.analysis import notes
from neomort.analysis.decompose import status
from neomort.analysis.decompose.method import Convention, Method, Split
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.analysis.steps import steps_of, with_steps
from neomort.decomposition.closed_cohort import closed
from neomort.decomposition.kitagawa import Steps, kitagawa
from neomort.decomposition.noise import Noise, drawn_steps
from neomort.decomposition.parts import Parts
from neomort.hazards.frailty import Hougaard
from neomort.lifetable import LifeTable


def _split(question: Question, table: LifeTable, _: Fitter) -> Split:
    table, intervals = steps_of(question, table)
    steps = Steps.of(closed(table), intervals)
    frailty, measure = question.frailty, question.measure
    parts = steps.parts(frailty, measure)

    def parts_of(cohort: LifeTable) -> Parts:
        return Steps.of(closed(cohort), intervals).parts(frailty, measure)

    def noise() -> Noise:
        if status.is_clustered(table):
            return status.resampled(table, parts, parts_of)
        draws = drawn_steps(table, intervals)
        return Noise.of(parts, [each.parts(Hougaard(), measure) for each in draws])

    return Split(
        parts,
        lambda: kitagawa(steps, frailty, measure),
        table.strata,
        lambda: steps.by_stratum(frailty, measure),
        [*notes.on_strata(table), *notes.on_absent_strata(steps, table)],
        lambda: [
            *status.of_tiny_groups(table, len(table.strata), parts, parts_of),
            *status.of_steps(table, intervals, parts, parts_of, noise),
        ],
    )


def _of_measure(measure: str, why: str) -> Convention:
    def split(question: Question, table: LifeTable, fitter: Fitter) -> Split:
        return _split(replace(question, measure=measure), table, fitter)

    return Convention(measure, why, split)


KITAGAWA = Method(
    "kitagawa",
    "Kitagawa",
    "Kitagawa's decomposition of the change between two age intervals",
    paper="heterogeneity",
    options=("at", "measure", "variance"),
    with_defaults=with_steps,
    split=_split,
    conventions=(
        _of_measure(
            "mean",
            "Compares the two intervals' rates, pricing the change in who is left at their mean.",
        ),
        _of_measure("variance", "Asks another question: why the strata's rates draw together."),
        _of_measure(
            "mean-mode", "Asks another question: why the average nears the largest stratum's rate."
        ),
    ),
)
