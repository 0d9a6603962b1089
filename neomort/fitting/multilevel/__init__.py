"""The nested multilevel Poisson model with log-quadratic hazards."""

from neomort.fitting.multilevel.estimate import MAX_FACTORS, fit_multilevel

__all__ = ["MAX_FACTORS", "fit_multilevel"]
