"""The nested multilevel Poisson model with log-quadratic hazards."""

from neomort.fitting.multilevel.estimate import MOST_FACTORS, fit_multilevel

__all__ = ["MOST_FACTORS", "fit_multilevel"]
