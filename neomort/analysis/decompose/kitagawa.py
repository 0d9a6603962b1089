"""Kitagawa's method over age, as `decompose` applies it."""

from dataclasses import replace

from neomort.analysis import notes
from neomort.analysis.decompose.method import Convention, Method, Split
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.analysis.steps import steps_of, with_steps
from neomort.decomposition.kitagawa import Steps, kitagawa
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats


def _split(question: Question, table: LifeTable, _: Fitter) -> Split:
    steps = Steps.of(*steps_of(question, table))
    options = question.frailty, question.measure
    return Split(
        steps.parts(*options).share,
        lambda: kitagawa(steps, *options),
        table.strata,
        lambda: steps.by_stratum(*options),
        [*notes.on_strata(table), *notes.on_absent_strata(steps, table)],
    )


def _of_measure(measure: str, why: str) -> Convention:
    def shares(question: Question, table: LifeTable, fitter: Fitter) -> Floats:
        return _split(replace(question, measure=measure), table, fitter).shares

    return Convention(measure, why, shares)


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
