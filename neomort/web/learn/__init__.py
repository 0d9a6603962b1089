"""Short lessons on frailty and selection, and the glossary."""

from neomort.web.learn.callbacks import register
from neomort.web.learn.pages import PAGES

__all__ = ["PAGES", "register"]
