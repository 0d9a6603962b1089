"""From a link's query to a view. A bad value is reported and dropped; the others still apply."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import fields, replace
from typing import Any, TypeVar
from urllib.parse import parse_qs

from neomort.analysis.frailty_models import read_value
from neomort.errors import ChoiceError, NeomortError, quoted
from neomort.hazards import Parameter
from neomort.util.options import Choices, key_of, one_of, spelling

MAX_QUERY_LENGTH = 20_000
_REPEATED = {"where", "first", "second"}
# Added by mail and chat programs.
_TRACKING = "utm_", "fbclid", "gclid"
# About the view rather than of it. The browser reads them.
FRAME_KEYS = {"embed", "controls", "counts"}
# These travel through every page. The browser says so where a page cannot use them.
_COHORT = {"data", "by", "where", "ages"}
DATA_KEYS = "data", "pair"  # those that name a data set

V = TypeVar("V", bound=Choices)
T = TypeVar("T")


class ViewError(NeomortError):
    """A view cannot be shown, even without its bad choices. It holds what is left of the view."""

    def __init__(self, message: str, view: Any, notices: list[str]) -> None:
        super().__init__(message)
        self.view = view
        self.notices = notices


def switch(name: str) -> dict[str, Any]:
    read = one_of(f"{name} setting", ("on", "off"))
    return spelling(lambda value: read(value) == "on", lambda on: "on" if on else "off")


def read_link(
    kind: type[V], query: object, unused: Collection[str] = (), elsewhere: Collection[str] = ()
) -> tuple[V, list[str]]:
    """Return a link's view, and a notice for each value that cannot be read.

    `unused` names fields that mean nothing on this page, and `elsewhere` keys that others read.
    """
    if not isinstance(query, str) or len(query) > MAX_QUERY_LENGTH:
        return kind(), ["This link is too long to read, so the page shows its default view."]
    known = {key_of(f.name): f.name for f in fields(kind) if f.name not in unused}
    values: dict[str, Any] = {}
    notices = []
    for key, texts in keys_of(query).items():
        if key not in known:
            if key not in {*elsewhere, *FRAME_KEYS, *_COHORT} and not key.startswith(_TRACKING):
                notices.append(no_such_setting(key))
            continue
        for text in texts if key in _REPEATED else texts[-1:]:
            try:
                value = getattr(kind.read(**{known[key]: text}), known[key])
            except ChoiceError as error:
                if key in DATA_KEYS:
                    notices.append(f"{no_such_data(text)} The page shows its default instead.")
                else:
                    notices.append(notice_for(error))
                continue
            if key in _REPEATED:
                value = tuple(dict.fromkeys(values.get(key, ()) + value))
            values[known[key]] = value
    return kind(**values), notices


def keys_of(query: object) -> dict[str, list[str]]:
    if not isinstance(query, str) or len(query) > MAX_QUERY_LENGTH:
        return {}
    return parse_qs(query.removeprefix("?"), keep_blank_values=True)


def read_sliders(
    parameters: Iterable[Parameter], query: object, notices: list[str]
) -> dict[str, float]:
    """Return each parameter's value in the link, or its typical one."""
    keys, values = keys_of(query), {}
    for parameter in parameters:
        values[parameter.name] = parameter.typical
        try:
            if parameter.name in keys:
                values[parameter.name] = read_value(parameter, keys[parameter.name][-1])
        except ChoiceError as error:
            notices.append(notice_for(error))
    return values


def drop_invalid(view: V, notices: list[str], build: Callable[[V], T]) -> tuple[V, T]:
    """Drop the choices that `build` refuses, one by one, and return the view and its result.

    Raises ViewError if no choice is to blame.
    """
    while True:
        try:
            return view, build(view)
        except NeomortError as error:
            if not isinstance(error, ChoiceError) or (simpler := _without(view, error)) == view:
                raise ViewError(str(error), view, notices) from error
            view = simpler
            notices.append(notice_for(error))


def _without(view: V, error: ChoiceError) -> V:
    """Return the view without the choice that `error` blames, or as it is if it made none."""
    if error.option in _REPEATED and hasattr(view, error.option):
        kept = tuple(item for item in getattr(view, error.option) if item != error.value)
        changes: dict[str, Any] = {error.option: kept}
        return replace(view, **changes)
    return view.without(error.option, f"{error.option}_")


def no_such_data(name: str) -> str:
    return f"Unknown data set {quoted(name)}: it has been deleted, or is kept on another server."


def no_such_setting(key: str) -> str:
    return f"This view has no setting {quoted(key)}, so it was ignored."


def notice_for(error: ChoiceError) -> str:
    outcome = "was left out" if error.option in _REPEATED else "is back at its default"
    return f"{error} The setting “{error.option}” {outcome}."
