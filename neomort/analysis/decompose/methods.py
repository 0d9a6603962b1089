"""From a question and its table to one method's parts."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from neomort.analysis import notes
from neomort.analysis.fits import Fitter, fitted, mixture_of
from neomort.analysis.question import Question
from neomort.analysis.tables import (
    default_ages,
    default_model,
    default_timing,
    default_weights,
    kitagawa_intervals,
    require_deaths,
    require_inside,
)
from neomort.decomposition.between import Comparison
from neomort.decomposition.kitagawa import Steps, kitagawa
from neomort.decomposition.parts import Parts
from neomort.decomposition.regression import Regression
from neomort.decomposition.vaupel_zhang import Mixture, vaupel_zhang
from neomort.errors import ChoiceError
from neomort.fitting import fit_model
from neomort.fitting.spline import SPLINE, spline_curves
from neomort.lifetable import LifeTable, Strata
from neomort.lifetable.ages import HOUR, SAME_AGE
from neomort.util.arrays import Floats, Indices, Mask

_DRAFTS_BREAKS = np.array([HOUR, 1, 7, 28, 365])
_FEW_INTERVALS = 12
KEYS = "age", "age_from", "age_to", "coefficients"


@dataclass(frozen=True)
class Split:
    """What every method gives. The slow results are functions, which a bootstrap never calls."""

    shares: Floats  # one for each row of the frame
    frame: Callable[[], pd.DataFrame]
    strata: Strata
    by_stratum: Callable[[], Parts]  # steps or ages × strata
    notes: list[str]
    more_by_stratum: Callable[[], dict[str, Floats]] = dict


def keys_of(frame: pd.DataFrame) -> pd.DataFrame:
    """The columns that say what each row is about."""
    return frame[[name for name in KEYS if name in frame]]


def with_defaults(question: Question, table: LifeTable) -> Question:
    """With the choices that the data made written in, so that other tables get the same."""
    if question.between:
        return question
    if question.method == "kitagawa":
        return replace(question, at=question.at or tuple(default_ages(table)))
    if question.method == "regression":
        return question
    return replace(
        question,
        at=question.at or tuple(default_ages(table)),
        model=question.model or default_model(table),
        timing=question.timing or default_timing(table),
    )


def split(question: Question, table: LifeTable, fitter: Fitter = fit_model) -> Split:
    require_deaths(table)
    _refuse_misfits(question)
    if question.method == "vaupel-zhang":
        return _by_vaupel_zhang(question, table, fitter)
    method = _by_regression if question.method == "regression" else _by_kitagawa
    found = (_between if question.between else method)(question, table)
    if question.model or question.timing or question.weights:
        found.notes.append(
            "This method uses the rates alone: model, timing and weights are unused."
        )
    return found


def _refuse_misfits(question: Question) -> None:
    if question.measure != "mean" and (question.method != "kitagawa" or question.between):
        message = f"Only Kitagawa's method over age decomposes the measure {question.measure!r}."
        raise ChoiceError("measure", message)
    if question.variance and (question.method == "regression" or question.between):
        message = "Hidden frailty is defined for Kitagawa's and Vaupel-Zhang's methods over age."
        raise ChoiceError("variance", f"{message} Leave the variance at 0.")
    if question.between and question.method != "kitagawa":
        raise ChoiceError("method", "Only Kitagawa's method compares two populations.")
    if question.between and question.at:
        raise ChoiceError("at", "Two populations are compared over all ages in view. Use ages.")
    if not question.between and (question.from_ or question.to):
        option = "from" if question.from_ else "to"
        raise ChoiceError(option, "From and to are levels of a factor. Name it with between.")


def _by_kitagawa(question: Question, table: LifeTable) -> Split:
    steps = Steps.of(table, kitagawa_intervals(table, question.at))
    options = question.frailty, question.measure
    return Split(
        steps.parts(*options).share,
        lambda: kitagawa(steps, *options),
        table.strata,
        lambda: steps.by_stratum(*options),
        [*notes.on_strata(table), *notes.on_absent_strata(steps, table)],
    )


def comparison(question: Question, table: LifeTable) -> Comparison:
    return Comparison.of(table, str(question.between), question.from_, question.to)


def _between(question: Question, table: LifeTable) -> Split:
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


def regression_ranges(question: Question, table: LifeTable) -> tuple[LifeTable, Indices]:
    """The ranges of `at` or `breaks`, or else the draft's."""
    if not (question.at or question.breaks or len(table.starts) <= _FEW_INTERVALS):
        if table.scale.origin:
            inner = np.isin(table.breaks, default_ages(table)[:-1])
        else:
            inner = np.abs(table.breaks[:, None] - _DRAFTS_BREAKS).min(axis=1) < SAME_AGE
        inner[[0, -1]] = True
        table = table.merge_ages(table.breaks[inner]) if inner.sum() > 2 else table.coarsened(4)
    lived = tuple(table.starts[table.exposure.any(axis=0)])
    return table, kitagawa_intervals(table, question.at or lived)


def _by_regression(question: Question, table: LifeTable) -> Split:
    regression = Regression.of(*regression_ranges(question, table))
    frame = regression.to_frame()
    return Split(
        frame["share"].to_numpy(),
        lambda: frame,
        table.strata,
        lambda: regression.steps.by_stratum(question.frailty),
        [*notes.on_strata(table), *notes.on_regression(regression)],
    )


def modelled(
    question: Question, table: LifeTable, ages: Floats, fitter: Fitter = fit_model
) -> tuple[Mixture, Mask, list[str]]:
    """The strata's hazards at `ages`; the ages that have no estimate; and what to say of it."""
    if question.model == SPLINE:
        curves, flattened = spline_curves(table, ages)
        weights = question.weights or "births"
        said = [f"Hazards from a monotone spline through survival, weighted by {weights}."]
        said += [notes.SPLINE_AT_BIRTH] * (0 in ages and not table.scale.origin)
        said += notes.on_flattened(ages[flattened], table)
        return Mixture.of(table, ages, curves, weights), flattened, said
    fit = fitted(question, table, fitter)
    weights = question.weights or default_weights(fit.timing)
    said = [f"Hazards from the {fit.model} model, {fit.timing} timing, weighted by {weights}."]
    said += [note for note in fit.notes if note == notes.STORED_FIT] + notes.on_curves(fit)
    return mixture_of(question, table, fit, ages), np.zeros(len(ages), dtype=bool), said


def _by_vaupel_zhang(question: Question, table: LifeTable, fitter: Fitter) -> Split:
    ages = np.array(question.at) if question.at else default_ages(table)
    require_inside(table, ages, "at")
    mixture, flattened, said = modelled(question, table, ages, fitter)
    blank = np.where(flattened, np.nan, 1)

    def frame() -> pd.DataFrame:
        return vaupel_zhang(mixture, question.frailty).mul(blank, axis=0).assign(age=ages)

    def by_stratum() -> Parts:
        parts = mixture.by_stratum(question.frailty)
        return Parts(*(values * blank[:, None] for values in vars(parts).values()))

    def hazards() -> dict[str, Floats]:
        own = mixture.individual_hazards(question.frailty)
        return {"hazard": mixture.hazards, "hazard_individual": np.where(own < np.inf, own, np.nan)}

    shares = mixture.parts(question.frailty).share * blank
    return Split(shares, frame, table.strata, by_stratum, [*notes.on_strata(table), *said], hazards)
