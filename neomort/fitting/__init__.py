"""Models fitted to life tables."""

from dataclasses import replace

from neomort.fitting.estimates import MODELS, MULTILEVEL, Curves, Hierarchy, law_of
from neomort.fitting.multilevel import fit_multilevel
from neomort.fitting.rates import TIMINGS
from neomort.fitting.result import Fit
from neomort.fitting.separate import fit_separately
from neomort.lifetable import LifeTable
from neomort.util import progress

__all__ = ["MODELS", "MULTILEVEL", "TIMINGS", "Curves", "Fit", "Hierarchy", "fit_model", "law_of"]


def fit_model(table: LifeTable, model: str, timing: str) -> Fit:
    progress.report(f"Fitting {model}")
    sample = table.effective(each_stratum=True)
    if model == MULTILEVEL:
        return replace(fit_multilevel(sample, timing), table=table)
    return replace(fit_separately(sample, law_of(model), timing), table=table)
