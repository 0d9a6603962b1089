"""The site's pages, and what a link to each says of itself when it is pasted into a chat."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from dash import html

from neomort.datasets import CATALOGUE
from neomort.web import sharing
from neomort.web.pages import data, decompose, explore, gestational, lab, laws, learn, replicate
from neomort.web.pages.lab.presets import OPENING
from neomort.web.pages.learn.lessons import LESSONS

PARTS = explore, decompose, lab, laws, gestational, learn, replicate, data, sharing

PAGES: dict[str, Callable[[], html.Main]] = {
    "/": explore.layout,
    "/frailty": lab.layout,
    "/gestational": gestational.layout,
    "/replicate": replicate.layout,
    "/data": data.layout,
    **decompose.PAGES,
    **laws.PAGES,
    **learn.PAGES,
}

# The query that a page opens on when its link has none, where that is not the default view.
OPENINGS = {"/frailty": OPENING}


@dataclass(frozen=True)
class Section:
    name: str
    about: str


SECTIONS = {
    "/": Section("Explore", "Is each newborn getting safer, or are the frailest dying first?"),
    "/decompose": Section("Decompose", "How much of a change in mortality is selection?"),
    "/frailty": Section("Frailty lab", "Mix any baseline with any frailty, and see who is left."),
    "/laws": Section("Laws", "Which law does infant mortality follow?"),
    "/gestational": Section("Gestational age", "Fetal and infant mortality on one clock."),
    "/learn": Section("Lessons", "Short experiments on frailty and selection."),
    "/replicate": Section("Replication", "The papers' printed numbers beside our own."),
    "/data": Section("Your data", "Bring your own cohort."),
}
_LESSONS = {f"/learn/{lesson.slug}": lesson.topic for lesson in LESSONS}
_DESCRIBED = "method", "by", "between", "model", "baseline", "frailty", "variance", "index", "age"


def known(path: str) -> str | None:
    path = path.removesuffix("/") or "/"
    return path if path in PAGES else None


def preview(path: str, choices: Mapping[str, str]) -> tuple[str, str]:
    """Return a title and a description, from the link alone. Neither names an uploaded cohort."""
    section = SECTIONS["/" + path.split("/")[1]]
    title, named = _LESSONS.get(path, section.name), choices.get("data")
    if named and named not in CATALOGUE:
        return f"{title}: a user's own cohort · neomort", section.about
    chosen = [f"{key} {choices[key][:40]}" for key in _DESCRIBED if choices.get(key)]
    if named:
        title += f": {CATALOGUE[named].title}"
    description = f"{section.about} With {'; '.join(chosen)}." if chosen else section.about
    return f"{title} · neomort", description
