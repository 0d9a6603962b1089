"""A question: which data, which part of it, which model and options.

Python's keywords, the command line's flags and a link's keys are spellings of its fields. Each
field says once how it is read, from text or from a Python value, and how it is written.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, Self

from neomort.ages import parse_age, write_age
from neomort.datasets import DEFAULT_DATA, find
from neomort.decomposition.kitagawa import MEASURES
from neomort.decomposition.spline import SPLINE
from neomort.decomposition.vaupel_zhang import WEIGHTS
from neomort.errors import ChoiceError, quoted, unknown
from neomort.fitting import MODELS, TIMINGS
from neomort.hazards import FRAILTIES, MIXED
from neomort.hazards.frailty import INDEX, LARGEST_VARIANCE, Hougaard

METHODS = "kitagawa", "vaupel-zhang", "regression"
MOST_AGES = 1000

Levels = tuple[tuple[str, str], ...]


def spelt(read: Callable[[Any], object], write: Callable[[Any], object] = str) -> dict[str, Any]:
    """A field's metadata. `read` raises ValueError; `write` gives text, or a list of texts."""
    return {"read": read, "write": write}


def one_of(kind: str, names: Iterable[str]) -> Callable[[object], str]:
    def read(value: object) -> str:
        if (name := str(value).strip().lower()) not in names:
            raise ValueError(unknown(kind, value, names))
        return name

    return read


def number(kind: str, allowed: str, holds: Callable[[float], bool]) -> Callable[[Any], float]:
    def read(value: Any) -> float:
        try:
            found = float(value)
        except (TypeError, ValueError):
            found = math.nan
        if not (math.isfinite(found) and holds(found)):
            raise ValueError(f"The {kind} must be a number {allowed}, not {quoted(value)}.")
        return found + 0.0

    return read


def whole(kind: str, least: int, most: int) -> Callable[[Any], int]:
    allowed = f"that is whole, from {least} to {most:,}"
    read = number(kind, allowed, lambda value: least <= value <= most and value.is_integer())
    return lambda value: int(read(value))


def write_number(value: float) -> str:
    return f"{value:.12g}"


def items(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return list(value) if isinstance(value, Iterable) else [value]


def read_factors(value: Any) -> tuple[str, ...]:
    names = tuple(map(str, items(value)))
    return () if names == ("none",) else names


def read_levels(value: Any) -> Levels:
    if isinstance(value, Mapping):
        lists = {k: [v] if isinstance(v, str) else items(v) for k, v in value.items()}
        if not all(lists.values()):
            raise ValueError("The selection is empty: a factor has no level to keep.")
        return tuple((str(k), str(level)) for k, levels in lists.items() for level in levels)
    pairs = []
    for item in [value] if isinstance(value, str) else value:
        pair = item.split("=", 1) if isinstance(item, str) else item
        if len(pair) != 2:
            raise ValueError(f"{quoted(item)} names no level. Write factor=level, as in apgar=9.")
        pairs.append((str(pair[0]).strip(), str(pair[1]).strip()))
    return tuple(dict.fromkeys(pairs))


def write_levels(levels: Levels) -> list[str]:
    return [f"{factor}={level}" for factor, level in levels]


def read_range(value: Any) -> tuple[float, ...]:
    ends = value.replace("–", "-").split("-") if isinstance(value, str) else items(value)
    if len(ends) != 2 or "" in ends:
        raise ValueError(f"{quoted(value)} is not a range of ages. Write it as in 0-28.")
    start, end = map(parse_age, ends)
    if start >= end:
        raise ValueError(f"The selection is empty: the ages {quoted(value)} end before they begin.")
    return start, end


def read_ages(value: Any) -> tuple[float, ...]:
    ages = tuple(map(parse_age, items(value)))
    if not 0 < len(ages) <= MOST_AGES or sorted(set(ages)) != list(ages):
        raise ValueError(
            f"{quoted(value)} is not a list of up to {MOST_AGES} rising ages, such as 0,1,7."
        )
    return ages


def read_age(value: object) -> float:
    try:
        return parse_age(value)
    except ValueError as error:
        raise ChoiceError("age", str(error)) from None


def read_name(value: object) -> str:
    if not (name := str(value).strip()):
        raise ValueError("A factor or level needs a name.")
    return name


def write_ages(ages: Iterable[float]) -> str:
    return ",".join(map(write_age, ages))


def read_model(value: object) -> str:
    if (name := str(value).strip().lower()) in (*MODELS, SPLINE) or name in MIXED:
        return name
    raise ValueError(
        f"{unknown('model', value, MODELS)} Or add frailty to a baseline, as in gompertz+gamma, "
        f"with {', '.join(FRAILTIES)}."
    )


def read_breaks(value: Any) -> tuple[float, ...] | str:
    return "finest" if str(value).strip().lower() == "finest" else read_ages(value)


_variance = number(
    "variance", f"from 0 to {LARGEST_VARIANCE:,.0f}", lambda v: 0 <= v <= LARGEST_VARIANCE
)
_index = number("index", f"from {INDEX.low:g} to below 1", lambda a: INDEX.low <= a < 1)


def key_of(name: str) -> str:
    """A field's name in a link or a flag. Python's `from_` is `from` there."""
    return name.removesuffix("_")


@dataclass(frozen=True)
class Choices:
    """A frozen set of options, each with its spelling."""

    @classmethod
    def read(cls, **options: object) -> Self:
        """From text or Python values. None means the default."""
        readers = {f.name: f.metadata["read"] for f in fields(cls)}
        values = {}
        for name, value in options.items():
            try:
                if value is not None:
                    values[name] = readers[name](value)
            except ValueError as error:
                raise ChoiceError(key_of(name), str(error)) from None
        return cls(**values)

    def written(self) -> dict[str, str | list[str]]:
        """The fields that differ from their defaults, as text."""
        return {
            key_of(f.name): f.metadata["write"](getattr(self, f.name))
            for f in fields(self)
            if getattr(self, f.name) != f.default
        }

    def without(self, *names: str) -> Self:
        """With these fields back at their defaults."""
        defaults: dict[str, Any] = {f.name: f.default for f in fields(self) if f.name in names}
        return replace(self, **defaults)


@dataclass(frozen=True)
class Question(Choices):
    """None leaves the choice to the data."""

    data: str = field(default=DEFAULT_DATA, metadata=spelt(lambda name: find(str(name)).id))
    by: tuple[str, ...] | None = field(
        default=None, metadata=spelt(read_factors, lambda by: ",".join(by) or "none")
    )
    where: Levels = field(default=(), metadata=spelt(read_levels, write_levels))
    ages: tuple[float, float] | None = field(
        default=None, metadata=spelt(read_range, lambda ends: "-".join(map(write_age, ends)))
    )
    breaks: tuple[float, ...] | Literal["finest"] | None = field(
        default=None, metadata=spelt(read_breaks, lambda b: b if b == "finest" else write_ages(b))
    )
    model: str | None = field(default=None, metadata=spelt(read_model))
    timing: str | None = field(default=None, metadata=spelt(one_of("timing", TIMINGS)))
    method: str = field(default="kitagawa", metadata=spelt(one_of("method", METHODS)))
    measure: str = field(default="mean", metadata=spelt(one_of("measure", MEASURES)))
    at: tuple[float, ...] | None = field(default=None, metadata=spelt(read_ages, write_ages))
    weights: str | None = field(default=None, metadata=spelt(one_of("weights", WEIGHTS)))
    variance: float = field(default=0.0, metadata=spelt(_variance, write_number))
    index: float = field(default=0.0, metadata=spelt(_index, write_number))
    bootstrap: int | None = field(default=None, metadata=spelt(whole("bootstrap", 20, 100_000)))
    posterior: bool = field(default=False, metadata=spelt(bool))
    seed: int = field(default=0, metadata=spelt(whole("seed", 0, 2**53)))
    between: str | None = field(default=None, metadata=spelt(read_name))
    from_: str | None = field(default=None, metadata=spelt(read_name))
    to: str | None = field(default=None, metadata=spelt(read_name))

    @property
    def frailty(self) -> Hougaard:
        return Hougaard(self.variance, self.index)

    def selecting(self) -> "Question":
        """The question to select a table with: it keeps the factor whose levels are compared."""
        by = self.by
        if self.between and by is not None and self.between.casefold() not in map(str.casefold, by):
            by = (self.between, *by)
        # The regression's `at` names intervals, as Kitagawa's does.
        return replace(self, by=by, method=self.method.replace("regression", "kitagawa"))


def like(name: str) -> Mapping[str, Any]:
    """The spelling of a question's field, for other sets of options that share it."""
    return next(f.metadata for f in fields(Question) if f.name == name)
