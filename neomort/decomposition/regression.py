"""Oaxaca and Blinder's decomposition for rates, after Powers, Yoshioka and Yun (2011)."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np
import pandas as pd

from neomort.decomposition.closed_cohort import exposure_at_rates
from neomort.decomposition.kitagawa import Steps
from neomort.decomposition.parts import Parts
from neomort.fitting.main_effects import Design, MainEffects, fit_main_effects
from neomort.hazards.frailty import Hougaard
from neomort.lifetable import LifeTable
from neomort.util import progress
from neomort.util.arrays import Floats, Indices, ratio

COEFFICIENTS = "earlier", "later", "mean"
_SWEEPS = 2


@dataclass(frozen=True)
class Regression:
    steps: Steps  # with fitted rates in place of the observed ones
    factors: tuple[str, ...]
    design: Design
    portions: Floats  # of selection: (earlier, later) coefficients × steps × factors

    @classmethod
    def of(cls, table: LifeTable, intervals: Indices, cohort: LifeTable) -> Self:
        """Regress the table's deaths, and weight the strata as in the closed `cohort`."""
        steps, design = Steps.of(cohort, intervals), Design.of(table.strata)
        exposure = exposure_at_rates(table, cohort)
        models = []
        for done, j in enumerate(intervals):
            progress.report("Fitting the regressions", done / len(intervals))
            models.append(fit_main_effects(design, table.deaths[:, j], exposure[:, j]))

        fitted = np.array([model.rates for model in models])
        rates = np.stack([fitted[:-1], fitted[1:]])
        rates = np.nan_to_num(np.where(np.isnan(rates), rates[::-1], rates))
        shifts = (steps.weights[1] - steps.weights[0]) @ design.matrix
        portions = [
            [_portions(design, shift, *pair), _portions(design, shift, *pair[::-1])]
            for shift, pair in zip(shifts, pairwise(models), strict=True)
        ]
        return cls(replace(steps, rates=rates), table.factors, design, np.swapaxes(portions, 0, 1))

    def to_frame(self) -> pd.DataFrame:
        """Return three rows to a step: the parts at either side's rates, and their mean."""
        steps, count = self.steps, len(COEFFICIENTS)
        selection = _selection(steps)[..., None]
        by_factor = np.where(selection == 0, 0, selection * self.portions)
        parts = parts_of(steps).columns("total")
        return pd.DataFrame(
            {
                "age_from": steps.ages[:-1].repeat(count),
                "age_to": steps.ages[1:].repeat(count),
                "coefficients": COEFFICIENTS * (len(steps.ages) - 1),
            }
            | {name: parts[name] for name in ("total", "direct", "selection", "share")}
            | {f"selection_{f}": _rows(by_factor[..., i]) for i, f in enumerate(self.factors)}
        )

    def refitted(self, deaths: Floats, exposure: Floats, seen: Floats) -> Floats:
        """Return nearly the deaths that would be fitted to draws × intervals × strata of counts.

        They were drawn around the rates `seen`. Proportional fitting moves the fit as they moved.
        """
        matrix, shape = self.design.matrix, deaths.shape
        fitted = exposure * np.vstack([self.steps.rates[0], self.steps.rates[1, -1]])
        margins = ((fitted + deaths - exposure * seen).reshape(-1, shape[2]) @ matrix).clip(0)
        fitted = fitted.reshape(-1, shape[2])
        for levels in self.design.columns * _SWEEPS:
            own = matrix[:, levels]
            fitted *= ratio(margins[:, levels], fitted @ own, 1) @ own.T
        return fitted.reshape(shape)


def parts_of(steps: Steps) -> Parts:
    """Return three rows to a step, in the order of COEFFICIENTS."""
    total = steps.parts(Hougaard()).total.repeat(len(COEFFICIENTS))
    return Parts(total, _rows(_selection(steps)), np.zeros_like(total))


def _selection(steps: Steps) -> Floats:
    """Price the change in composition at the rates of either side."""
    return ((steps.weights[1] - steps.weights[0]) * steps.rates).sum(axis=2)


def _rows(sides: Floats) -> Floats:
    return np.stack([*sides, sides.mean(axis=0)], axis=1).ravel()


def _portions(design: Design, shift: Floats, model: MainEffects, other: MainEffects) -> Floats:
    """Return Yun's weights. A factor's shifts add up to zero, so no reference level matters."""
    terms = np.zeros(len(design.columns))
    for i, levels in enumerate(design.columns):
        own, others = model.coefficients[levels], other.coefficients[levels]
        shared = np.isfinite(own + others)
        # A level with no exposure stands as far from the other levels as on the other side.
        offset = (own - others)[shared].mean() if shared.any() else np.nan
        priced = np.where(np.isnan(own), others + offset, own)
        terms[i] = np.where(shift[levels] == 0, 0, shift[levels] * priced).sum()
    identified = [model.identifies(levels, shift[levels]) for levels in design.columns]
    return np.where(identified, ratio(terms, terms.sum()), np.nan)
