"""A question: which data, which part of it, which model and options.

Python's keywords, the command line's flags and a link's keys are spellings of its fields. Each
field says once how it is read, from text or from a Python value, and how it is written.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from neomort.datasets import DEFAULT_DATA, find
from neomort.decomposition.kitagawa import MEASURES
from neomort.decomposition.vaupel_zhang import WEIGHTS
from neomort.errors import unknown
from neomort.fitting import MODELS, TIMINGS
from neomort.fitting.spline import SPLINE
from neomort.hazards import FRAILTIES, MIXED
from neomort.hazards.frailty import INDEX, MAX_VARIANCE, Hougaard
from neomort.lifetable.ages import read_ages, read_breaks, read_range, write_age, write_ages
from neomort.lifetable.strata import Levels, read_factors, read_levels, write_levels
from neomort.util.options import (
    Choices,
    number,
    one_of,
    read_name,
    spelling,
    whole,
    write_number,
    yes_or_no,
)


def read_model(value: object) -> str:
    if (name := str(value).strip().lower()) in (*MODELS, SPLINE) or name in MIXED:
        return name
    raise ValueError(
        f"{unknown('model', value, MODELS)} Or add frailty to a baseline, as in gompertz+gamma, "
        f"with {', '.join(FRAILTIES)}."
    )


_variance = number("variance", f"from 0 to {MAX_VARIANCE:,.0f}", lambda v: 0 <= v <= MAX_VARIANCE)
_index = number("index", f"from {INDEX.low:g} to below 1", lambda a: INDEX.low <= a < 1)


@dataclass(frozen=True)
class Question(Choices):
    """None leaves the choice to the data."""

    data: str = field(default=DEFAULT_DATA, metadata=spelling(lambda name: find(str(name)).id))
    by: tuple[str, ...] | None = field(
        default=None, metadata=spelling(read_factors, lambda by: ",".join(by) or "none")
    )
    where: Levels = field(default=(), metadata=spelling(read_levels, write_levels))
    ages: tuple[float, float] | None = field(
        default=None, metadata=spelling(read_range, lambda ends: "-".join(map(write_age, ends)))
    )
    breaks: tuple[float, ...] | Literal["finest"] | None = field(
        default=None,
        metadata=spelling(read_breaks, lambda b: b if b == "finest" else write_ages(b)),
    )
    model: str | None = field(default=None, metadata=spelling(read_model))
    timing: str | None = field(default=None, metadata=spelling(one_of("timing", TIMINGS)))
    # The table of methods, which is built on questions, refuses an unknown name.
    method: str = field(default="kitagawa", metadata=spelling(lambda v: str(v).strip().lower()))
    measure: str = field(default="mean", metadata=spelling(one_of("measure", MEASURES)))
    at: tuple[float, ...] | None = field(default=None, metadata=spelling(read_ages, write_ages))
    weights: str | None = field(default=None, metadata=spelling(one_of("weights", WEIGHTS)))
    variance: float = field(default=0.0, metadata=spelling(_variance, write_number))
    index: float = field(default=0.0, metadata=spelling(_index, write_number))
    bootstrap: int | None = field(default=None, metadata=spelling(whole("bootstrap", 20, 100_000)))
    posterior: bool = field(default=False, metadata=spelling(yes_or_no("posterior")))
    seed: int = field(default=0, metadata=spelling(whole("seed", 0, 2**53)))
    between: str | None = field(default=None, metadata=spelling(read_name))
    from_: str | None = field(default=None, metadata=spelling(read_name))
    to: str | None = field(default=None, metadata=spelling(read_name))

    @property
    def frailty(self) -> Hougaard:
        return Hougaard(self.variance, self.index)


def same_as(name: str) -> Mapping[str, Any]:
    """Return the spelling of a question's field, for other sets of options that share it."""
    return next(f.metadata for f in fields(Question) if f.name == name)
