"""Smooth stand-ins for the tables that cannot be tabulated from death records.

A stand-in keeps births and a few spline coefficients for each stratum.
Each stratum's log odds of dying per unit of age is a cubic B-spline, fitted with a penalty on
its distance from the spline of its parent (the stratum that ignores its innermost factor).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from neomort.datasets.counts import Counts
from neomort.lifetable import Strata
from neomort.util.arrays import Floats, sum_by
from neomort.util.numerics import bspline_basis

# Inner knots, in the table's unit of age.
INFANT_KNOTS = 0.5, 2.0, 6.0, 18.0, 40.0, 90.0, 190.0
GESTATIONAL_KNOTS = 27.0, 32.0, 36.0, 39.0, 42.0, 47.0, 60.0
BIRTH_KNOTS = 32.0, 36.5, 39.0, 41.0, 43.0
CENSORING_KNOTS = (85.0,)

# How far a stratum is expected to lie from its parent, as standard deviations of log odds:
# in level, and in the step from one coefficient to the next.
LEVEL_SD = 3.0
SHAPE_SD = 1.0
DECIMALS = 4


@dataclass(frozen=True)
class Spline:
    """The log odds of an event in the intervals from `first` up to `end`; it has none outside."""

    first: int
    end: int
    knots: tuple[float, ...]
    coefficients: Floats  # strata × basis functions

    def probabilities(self, breaks: Floats) -> Floats:
        covered = breaks[self.first : self.end + 1]
        log_odds = self.coefficients @ _basis(covered, self.knots).T + np.log(np.diff(covered))
        return np.pad(expit(log_odds), ((0, 0), (self.first, len(breaks) - 1 - self.end)))


@dataclass(frozen=True)
class StandIn:
    strata: Strata
    breaks: Floats
    births: Floats
    # "dying"; by gestational age also "censoring", "fetal" (of deaths) and "born" (of the living)
    splines: dict[str, Spline]

    def expected_counts(self) -> Counts:
        chances = {name: s.probabilities(self.breaks) for name, s in self.splines.items()}
        dying, leaving = chances["dying"], chances.get("censoring", 0)
        staying = np.cumprod((1 - dying) * (1 - leaving), axis=1)
        at_risk = self.births[:, None] * np.insert(staying[:, :-1], 0, 1, axis=1)
        deaths = at_risk * dying
        censored = (at_risk - deaths) * leaving
        exposure = (at_risk - (deaths + censored) / 2) * np.diff(self.breaks)
        more = (deaths * chances["fetal"], at_risk * chances["born"]) if "born" in chances else ()
        return Counts(self.strata, self.breaks, at_risk, deaths, exposure, censored, *more)


def smooth(counts: Counts) -> StandIn:
    at_risk, deaths = counts.at_risk, counts.deaths
    if counts.fetal_deaths is None or counts.live_births is None:
        splines = {"dying": _fit(counts, deaths, at_risk, INFANT_KNOTS)}
    else:
        splines = {
            "dying": _fit(counts, deaths, at_risk, GESTATIONAL_KNOTS),
            "censoring": _fit(counts, counts.censored, at_risk - deaths, CENSORING_KNOTS),
            "fetal": _fit(counts, counts.fetal_deaths, deaths, BIRTH_KNOTS[::2]),
            "born": _fit(counts, counts.live_births, at_risk, BIRTH_KNOTS),
        }
    return StandIn(counts.strata, counts.breaks, at_risk[:, 0], splines)


def _basis(breaks: Floats, knots: tuple[float, ...]) -> Floats:
    log_age = np.log((breaks[:-1] + breaks[1:]) / 2)
    all_knots = np.concatenate([[log_age[0]] * 4, np.log(knots), [log_age[-1]] * 4])
    return bspline_basis(log_age, all_knots)


def _fit(counts: Counts, events: Floats, trials: Floats, knots: tuple[float, ...]) -> Spline:
    (occupied,) = np.nonzero(events.any(axis=0))
    first, end = int(occupied[0]), int(occupied[-1]) + 1
    breaks, events, trials = (
        counts.breaks[first : end + 1],
        events[:, first:end],
        trials[:, first:end],
    )
    basis, offset = _basis(breaks, knots), np.log(np.diff(breaks))
    size = basis.shape[1]
    steps = np.diff(np.eye(size), axis=0)
    penalty = steps.T @ steps / SHAPE_SD**2 + np.full((size, size), (size * LEVEL_SD) ** -2)

    overall = np.log(events.sum() / (trials @ np.diff(breaks)).sum())
    coefficients = np.full((len(counts.strata), size), overall)
    for depth in range(len(counts.strata.factors) + 1):
        _, groups = counts.strata.grouped(counts.strata.factors[:depth])
        parents = coefficients[np.unique(groups, return_index=True)[1]]
        pooled = sum_by(groups, events), sum_by(groups, trials)
        coefficients = _shrunken_logit(*pooled, basis, offset, parents, penalty)[groups]
    return Spline(first, end, knots, coefficients.round(DECIMALS))


def _shrunken_logit(
    events: Floats, trials: Floats, basis: Floats, offset: Floats, prior: Floats, penalty: Floats
) -> Floats:
    """Fit penalised binomial regressions by Newton's method, all strata at once."""
    coefficients = prior.copy()
    for _ in range(200):
        chance = expit(coefficients @ basis.T + offset)
        score = (events - trials * chance) @ basis - (coefficients - prior) @ penalty
        weights = trials * chance * (1 - chance)
        information = basis.T @ (weights[:, :, None] * basis) + penalty
        step = np.linalg.solve(information, score[:, :, None])[:, :, 0]
        # Far from the optimum a full step overshoots.
        coefficients += step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True))
        if np.abs(step).max() < 1e-9:
            return coefficients
    raise ArithmeticError("The smoothing did not converge.")
