"""The nested multilevel Poisson model with log-quadratic hazards."""

from neomort.fitting.multilevel.estimate import fit_multilevel

__all__ = ["fit_multilevel"]
