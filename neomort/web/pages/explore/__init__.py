"""The first page: pick strata, see their hazards, drag hidden frailty."""

from neomort.web.pages.explore.callbacks import register
from neomort.web.pages.explore.page import layout

__all__ = ["layout", "register"]
