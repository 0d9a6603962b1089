"""Short lessons on frailty and selection, and the glossary."""

from neomort.web.pages.learn.callbacks import register
from neomort.web.pages.learn.pages import PAGES

__all__ = ["PAGES", "register"]
