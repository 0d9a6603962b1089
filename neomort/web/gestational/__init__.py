"""Fetal and infant mortality on one clock: gestational age."""

from neomort.web.gestational.callbacks import register
from neomort.web.gestational.page import layout

__all__ = ["layout", "register"]
