"""The standard rates of child mortality, from early neonatal to under five."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import betaincinv, ndtri, stdtrit

from neomort.errors import ChoiceError
from neomort.lifetable.ages import MONTH, SAME_AGE, YEAR, write_age
from neomort.lifetable.strata import Strata
from neomort.lifetable.survey import Counts, Survey
from neomort.lifetable.survival import survival_of
from neomort.util.arrays import Floats, Indices, Mask, ratio

# The ages in days that can stand for each bound, the best first.
_BIRTH, _WEEK, _MONTH = (0,), (7,), (28, 30, MONTH, 31)
_YEAR, _FIVE_YEARS = (365, YEAR, 364), (1826, 5 * YEAR, 1825)
INDICATORS = {
    "early-neonatal": (_BIRTH, _WEEK),
    "neonatal": (_BIRTH, _MONTH),
    "postneonatal": (_MONTH, _YEAR),
    "infant": (_BIRTH, _YEAR),
    "child": (_YEAR, _FIVE_YEARS),
    "under-five": (_BIRTH, _FIVE_YEARS),
}
_CONDITIONAL = "child"  # the one rate that is per survivor to its first age, and not per birth
_SURVEY_MONTH = 30

Spans = dict[str, tuple[int, int]]  # each indicator's first and last break, by position


def indicators_of(
    strata: Strata,
    breaks: Floats,
    counts: Counts,
    survival: Floats,
    survey: Survey | None,
    last_age: float,
) -> pd.DataFrame:
    """Return each stratum's indicators up to `last_age`, from its effective counts."""
    is_history = bool(survey and survey.birth_history)
    ends = breaks[0], last_age
    if survey and survey.clusters and is_history:  # whatever groups its ages were merged to
        breaks, counts = survey.clusters.breaks, survey.counts(len(strata))
        survival = _survival(survey, counts)
    spans = _spans(breaks, ends, is_history)
    risks = np.where(_is_followed(spans, counts, survival), _risks(spans, survival), np.nan)
    errors = _greenwood_errors(spans, counts, survival)
    clusters = np.full(len(strata), np.inf)
    if survey and survey.clusters and survey.cluster_count:
        own = _spans(survey.clusters.breaks, ends, is_history)
        jackknife, counted = _jackknife(survey, len(strata), partial(_risks, own))
        several = counted > 1
        errors[several], clusters[several] = jackknife[several], counted[several]

    low, high = _interval(risks, errors, _watched(spans, breaks, counts), clusters[:, None])
    starts, stops = breaks[np.array(list(spans.values())).T]
    return strata.to_frame(repeat=len(spans)).assign(
        indicator=np.tile(list(spans), len(strata)),
        per_1000=1000 * risks.ravel(),
        low=1000 * low.ravel(),
        high=1000 * high.ravel(),
        standard_error=1000 * np.where(np.isnan(risks), np.nan, errors).ravel(),
        age_start=np.tile(starts, len(strata)),
        age_end=np.tile(stops, len(strata)),
    )


def _spans(breaks: Floats, ends: tuple[float, float], is_history: bool) -> Spans:
    """Return the indicators whose bounds are breaks, and lie within `ends`."""

    def position(ages: tuple[float, ...]) -> int | None:
        for age in (_SURVEY_MONTH,) if is_history and ages is _MONTH else ages:
            found = np.flatnonzero(np.abs(breaks - age) < SAME_AGE)
            if len(found) and ends[0] - SAME_AGE < age < ends[1] + SAME_AGE:
                return int(found[0])
        return None

    spans = {}
    for name, bounds in INDICATORS.items():
        first, last = map(position, bounds)
        if first is not None and last is not None:
            spans[name] = first, last
    if not spans:
        raise ChoiceError(
            "show",
            "Indicators need age groups that begin and end at birth, 7 days, 28 days, 1 year or "
            f"5 years. These ages, {'-'.join(map(write_age, ends))}, have no such pair of bounds.",
        )
    return spans


def _survival(survey: Survey, counts: Counts) -> Floats:
    assert survey.clusters
    at_risk = np.maximum(counts.at_risk, counts.deaths)
    if survey.period:  # inside each of its segments, a synthetic cohort is closed
        dying = ratio(counts.deaths, at_risk, 0)
        return np.insert(np.cumprod(1 - dying, axis=1), 0, 1, axis=1)
    return survival_of(survey.clusters.breaks, at_risk, counts.deaths, counts.exposure.clip(0))[0]


def _risks(spans: Spans, survival: Floats) -> Floats:
    """Return rows × indicators."""
    return np.column_stack(
        [
            ratio(survival[:, a] - survival[:, b], survival[:, a] if name == _CONDITIONAL else 1)
            for name, (a, b) in spans.items()
        ]
    )


def _is_followed(spans: Spans, counts: Counts, survival: Floats) -> Mask:
    """Tell where someone was at risk at every age that an indicator rests on."""
    known = (counts.at_risk > 0) | (survival[:, :-1] == 0)
    return np.column_stack(
        [
            known[:, first if name == _CONDITIONAL else 0 : last].all(axis=1)
            for name, (first, last) in spans.items()
        ]
    )


def _watched(spans: Spans, breaks: Floats, counts: Counts) -> Floats:
    """Return the mean number at risk over each indicator's ages, or else its deaths if more."""
    return np.column_stack(
        [
            np.maximum(
                counts.exposure[:, a:b].sum(axis=1) / (breaks[b] - breaks[a]),
                counts.deaths[:, a:b].sum(axis=1),
            )
            for a, b in spans.values()
        ]
    )


def _greenwood_errors(spans: Spans, counts: Counts, survival: Floats) -> Floats:
    dying = 1 - ratio(survival[:, 1:], survival[:, :-1], 1)
    terms = ratio(dying**2, (1 - dying) * counts.deaths, 0)
    of_log = np.insert(terms.cumsum(axis=1), 0, 0, axis=1)  # the variance of log survival
    variances = []
    for name, (a, b) in spans.items():
        before, after, between = survival[:, a], survival[:, b], of_log[:, b] - of_log[:, a]
        if name == _CONDITIONAL:
            variances.append(ratio(after, before) ** 2 * between)
        else:
            variances.append((before - after) ** 2 * of_log[:, a] + after**2 * between)
    return np.sqrt(np.column_stack(variances))


def _jackknife(
    survey: Survey, size: int, risks_of: Callable[[Floats], Floats]
) -> tuple[Floats, Indices]:
    """Return standard errors from leaving out each cluster, and each stratum's clusters."""
    totals = survey.counts(size)
    whole = risks_of(_survival(survey, totals))
    squares, clusters = np.zeros_like(whole), np.zeros(size, dtype=np.intp)
    for stratum, _, own in survey.by_cluster():
        rest = (
            np.where(np.isclose(total[stratum], part, 1e-9, 0), 0, total[stratum] - part)
            for total, part in zip(totals, own, strict=True)
        )
        shifts = risks_of(_survival(survey, Counts(*rest))) - whole[stratum]
        np.add.at(squares, stratum, np.nan_to_num(shifts) ** 2)
        clusters += np.bincount(stratum, minlength=size)
    return np.sqrt(squares * ratio(clusters - 1, clusters, 0)[:, None]), clusters


def _interval(
    risks: Floats, errors: Floats, watched: Floats, clusters: Floats
) -> tuple[Floats, Floats]:
    """Return Korn and Graubard's 95% interval, which is Clopper and Pearson's for plain counts.

    Where there is no standard error, as when nobody dies, it rests on the number `watched`.
    """
    size = np.where(errors > 1e-12, ratio(risks * (1 - risks), errors**2), watched)
    size = size * (ndtri(0.975) / stdtrit(clusters - 1, 0.975)) ** 2
    dead, alive = size * risks, size * (1 - risks)
    low = np.where(risks == 0, 0, betaincinv(dead, alive + 1, 0.025))
    return low, np.where(risks == 1, 1, betaincinv(dead + 1, alive, 0.975))
