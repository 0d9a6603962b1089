"""The scene: what the browser is told about a view, beside the components that Dash fills."""

from collections.abc import Mapping
from typing import NotRequired, TypedDict

from neomort.analysis.notes import on_reading
from neomort.datasets import CATALOGUE, DEFAULT_DATA, imported, is_stand_in
from neomort.errors import DataError
from neomort.lifetable.receipt import on_single_births
from neomort.web import hosting
from neomort.web.state.links import ViewError
from neomort.web.state.versions import own_data, version_of

MAX_NOTICES = 5

# Each picker of a page, with the keys of the link that a change of it drops.
Resets = Mapping[str, list[str]]


class Scene(TypedDict):
    """What every page's scene holds. assets/js/page.js reads it."""

    query: str  # as it was asked
    link: Mapping[str, object]  # the view's shortest spelling
    notices: list[str]  # about settings that were dropped
    warnings: list[str]  # about a user's own data, as they were read
    notes: list[str]  # about the results
    resets: Resets
    problem: str  # why there is nothing to show
    counts: str  # the kind of counts that the view is made on, or the version of a user's own
    cohort: NotRequired[str]  # the data and the part of them in view, in words
    nouns: NotRequired[dict[str, str]]  # for those whom they count
    meanwhile: NotRequired[str]  # the job that the rest of the page waits for
    unfinished: NotRequired[bool]  # part of the page could not be computed


class ReportScene(Scene):
    """A page that the server draws whole. assets/js/report.js reads it."""

    answer: list[str]  # the words before the marked figure, the figure, and the words after it


def base_scene(
    query: object,
    link: Mapping[str, object],
    notices: list[str],
    resets: Resets | None = None,
    problem: str = "",
) -> Scene:
    """Return the part of a scene that all pages share."""
    if len(notices) > MAX_NOTICES:
        more = f"{len(notices) - MAX_NOTICES} more settings were dropped."
        notices = [*notices[:MAX_NOTICES], more]
    own = own_data(link)
    return {
        "query": query if isinstance(query, str) else "",
        "link": link,
        "notices": notices,
        "warnings": [warning for name in own for warning in _warnings_of(name)],
        "notes": [],
        "resets": resets or {},
        "problem": hosting.for_visitor(problem),
        "counts": version_of(own[0]) if own else counts_of(link.get("data", DEFAULT_DATA)),
    }


def _warnings_of(name: str) -> list[str]:
    try:
        table = imported.read(name) if imported.has(name) else None
    except DataError:  # the page says why
        return []
    if not table:
        return []
    # Older receipts say nothing of single births.
    return list(dict.fromkeys([*on_reading(table), *on_single_births(table.births)]))


def problem_scene(query: object, error: ViewError, resets: Resets) -> Scene:
    """Return a scene that says why its view cannot be shown, and leaves the pickers usable."""
    return base_scene(query, error.view.written(), error.notices, resets, str(error))


def counts_of(data: object) -> str:
    """Return which counts a built-in data set has here, or nothing for a user's own."""
    if str(data) not in CATALOGUE:
        return ""
    return "graduated" if is_stand_in(CATALOGUE[str(data)]) else "observed"
