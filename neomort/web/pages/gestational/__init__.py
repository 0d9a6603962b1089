"""Fetal and infant mortality on one clock: gestational age."""

from neomort.web.pages.gestational.callbacks import register
from neomort.web.pages.gestational.page import layout

__all__ = ["layout", "register"]
