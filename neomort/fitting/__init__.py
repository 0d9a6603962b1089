"""Models fitted to life tables."""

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
    if model == MULTILEVEL:
        return fit_multilevel(table, timing)
    return fit_separately(table, law_of(model), timing)
