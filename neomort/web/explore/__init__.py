"""The first page: pick strata, see their hazards, drag hidden frailty."""

from neomort.web.explore.callbacks import register
from neomort.web.explore.page import layout

__all__ = ["layout", "register"]
