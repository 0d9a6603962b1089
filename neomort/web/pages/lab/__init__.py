"""The frailty lab: any baseline with any frailty, against data, inverted, and crossing over."""

from neomort.web.pages.lab.callbacks import register
from neomort.web.pages.lab.page import layout

__all__ = ["layout", "register"]
