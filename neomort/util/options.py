"""The one parser of options.

A set of options is a frozen dataclass. Each field says once how it is read, from text or from a
Python value, and how it is written. Keywords, flags and a link's keys all go through it.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import MISSING, Field, dataclass, fields, replace
from typing import Any, Self, TypeVar

from neomort.errors import ChoiceError, quoted, unknown

T = TypeVar("T")
_YES, _NO = ("true", "yes", "on", "1"), ("false", "no", "off", "0", "")


def spelling(read: Callable[[Any], object], write: Callable[[Any], object] = str) -> dict[str, Any]:
    """Return a field's metadata. `read` raises ValueError; `write` gives one text or a list."""
    return {"read": read, "write": write}


def parse(option: str, read: Callable[[Any], T], value: object) -> T:
    """Read one argument, and blame `option` if it cannot be read."""
    try:
        return read(value)
    except ValueError as error:
        raise ChoiceError(option, str(error)) from None
    except (TypeError, OverflowError):
        raise ChoiceError(option, f"{quoted(value)} cannot be read as {option}.") from None


def one_of(kind: str, names: Iterable[str]) -> Callable[[object], str]:
    def read(value: object) -> str:
        if (name := str(value).strip().lower()) not in names:
            raise ValueError(unknown(kind, value, names))
        return name

    return read


def yes_or_no(kind: str) -> Callable[[object], bool]:
    """Return a reader of switches. It goes by words, since Python takes "false" for true."""

    def read(value: object) -> bool:
        word = str(value).strip().lower()
        if word not in _YES + _NO:
            raise ValueError(f"{kind} is either true or false, not {quoted(value)}.")
        return word in _YES

    return read


def read_choice(option: str, names: Iterable[str], value: object) -> str:
    """Read an argument that is one of these names, in any letter case."""
    return parse(option, one_of(option, names), value)


def read_switch(option: str, value: object) -> bool:
    """Read an argument that is true or false. None is false."""
    return value is not None and parse(option, yes_or_no(option), value)


def number(kind: str, allowed: str, holds: Callable[[float], bool]) -> Callable[[Any], float]:
    def read(value: Any) -> float:
        try:
            found = math.nan if isinstance(value, bool | bytes) else float(value)
        except (TypeError, ValueError, OverflowError):
            found = math.nan
        if not (math.isfinite(found) and holds(found)):
            expected = f"a number {allowed}".strip()
            raise ValueError(f"The {kind} must be {expected}, not {quoted(value)}.")
        return found + 0.0

    return read


def whole(kind: str, least: int, most: int) -> Callable[[Any], int]:
    allowed = f"that is whole, from {least} to {most:,}"
    read = number(kind, allowed, lambda value: least <= value <= most and value.is_integer())
    return lambda value: int(read(value))


def write_number(value: float) -> str:
    return f"{value:.12g}"


def items(value: Any) -> list[Any]:
    """Return the items of text with commas, of an iterable, or a lone value as a list."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    if isinstance(value, bytes):
        raise ValueError(f"{quoted(value)} is bytes. Give text or values.")
    is_one = not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0
    return [value] if is_one else list(value)


def read_name(value: object) -> str:
    if not (name := str(value).strip()):
        raise ValueError("A factor or level needs a name.")
    return name


def key_of(name: str) -> str:
    """Return a field's name in a link or a flag. Python's `from_` is `from` there."""
    return name.removesuffix("_")


def _default(field: Field[Any]) -> object:
    return field.default if field.default_factory is MISSING else field.default_factory()


@dataclass(frozen=True)
class Choices:
    """A frozen set of options, each with its spelling."""

    @classmethod
    def read(cls, /, **options: object) -> Self:
        """Read text or Python values. None means the default."""
        readers = {f.name: f.metadata["read"] for f in fields(cls) if f.metadata}
        values = {}
        for name, value in options.items():
            if name not in readers:
                raise ChoiceError(name, unknown("option", name, readers))
            if value is not None:
                values[name] = parse(key_of(name), readers[name], value)
        return cls(**values)

    def written(self) -> dict[str, str | list[str]]:
        """Return the fields that differ from their defaults, as text."""
        return {
            key_of(f.name): f.metadata["write"](getattr(self, f.name))
            for f in fields(self)
            if f.metadata and getattr(self, f.name) != _default(f)
        }

    def without(self, *names: str) -> Self:
        """Return a copy with these fields back at their defaults."""
        defaults: dict[str, Any] = {f.name: _default(f) for f in fields(self) if f.name in names}
        return replace(self, **defaults)
