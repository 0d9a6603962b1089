"""Hazard laws compared, in one cohort and across many."""

from neomort.web.pages.laws import causes, page, studies
from neomort.web.pages.laws.callbacks import register

__all__ = ["PAGES", "register"]

PAGES = {
    "/laws": page.layout,
    "/laws/populations": studies.populations,
    "/laws/evidence": studies.evidence,
    "/laws/causes": causes.layout,
}
