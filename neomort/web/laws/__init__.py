"""Hazard laws compared, in one cohort and across many."""

from neomort.web.laws import page, studies
from neomort.web.laws.callbacks import register

__all__ = ["PAGES", "register"]

PAGES = {
    "/laws": page.layout,
    "/laws/populations": studies.populations,
    "/laws/evidence": studies.evidence,
}
