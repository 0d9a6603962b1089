"""From a link's query to a view. A bad value is reported and dropped; the others still apply."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar
from urllib.parse import parse_qs

from neomort.ages import parse_age, write_age
from neomort.errors import ChoiceError, quoted
from neomort.question import Question, one_of, spelt

LONGEST_QUERY = 20_000
MOST_NOTICES = 5
_REPEATED = {"where"}
# Added by mail and chat programs.
_TRACKING = "utm_", "fbclid", "gclid"

V = TypeVar("V", bound=Question)


def switch(name: str) -> dict[str, Any]:
    read = one_of(f"{name} setting", ("on", "off"))
    return spelt(lambda value: read(value) == "on", lambda on: "on" if on else "off")


@dataclass(frozen=True)
class ExploreView(Question):
    age: float | None = field(default=None, metadata=spelt(parse_age, write_age))
    pin: str | None = field(default=None, metadata=spelt(str))
    facets: bool = field(default=False, metadata=switch("facets"))


def read_link(kind: type[V], query: object, unused: set[str]) -> tuple[V, list[str]]:
    """`unused` names the fields of a question that mean nothing on this page."""
    if not isinstance(query, str) or len(query) > LONGEST_QUERY:
        return kind(), ["This link is too long to read, so the page shows its default view."]
    known = {f.name for f in fields(kind)} - unused
    values: dict[str, Any] = {}
    notices = []
    for key, texts in parse_qs(query.removeprefix("?"), keep_blank_values=True).items():
        if key not in known:
            if not key.startswith(_TRACKING):
                notices.append(f"This page has no setting {quoted(key)}, so it was ignored.")
            continue
        for text in texts if key in _REPEATED else texts[-1:]:
            try:
                value = getattr(kind.read(**{key: text}), key)
            except ChoiceError as error:
                notices.append(notice_for(error))
                continue
            values[key] = (
                tuple(dict.fromkeys(values.get(key, ()) + value)) if key in _REPEATED else value
            )
    return kind(**values), notices


def without(view: V, error: ChoiceError) -> V:
    """The view without the choice that `error` blames; the same view if it made no such choice."""
    if error.option in _REPEATED:
        value = tuple(item for item in getattr(view, error.option) if item != error.value)
    else:
        value = getattr(type(view)(), error.option)
    return replace(view, **{error.option: value})  # type: ignore[arg-type]


def notice_for(error: ChoiceError) -> str:
    outcome = "was left out" if error.option in _REPEATED else "is back at its default"
    return f"{error} The setting “{error.option}” {outcome}."
