"""What a population and an inversion share: their parameters as typed, and their survivors."""

from collections.abc import Mapping, Sequence

import numpy as np

from neomort.errors import ChoiceError, quoted, unknown
from neomort.hazards import FRAILTIES, Parameter
from neomort.hazards.frailty import Family, Frailty, Hougaard, Survivors, TwoGroups
from neomort.util.arrays import Floats
from neomort.util.options import items, number, one_of, parse, write_number

_HUGE = 1e15
NO_FRAILTY = Family("none", "None", (), Hougaard, "1", "1")

# A frailty's name and values. It made the population hazard that an inversion holds fixed.
Held = tuple[str, tuple[float, ...]]


def limits(parameter: Parameter) -> tuple[float, float]:
    """Return what may be typed. A bound that only keeps a fit off 0 or 1 does not apply."""
    low, high = np.clip([parameter.low, parameter.high], *parameter.scale.domain)
    return max(round(float(low), 6), -_HUGE), min(round(float(high), 6), _HUGE)


def read_value(parameter: Parameter, given: object) -> float:
    low, high = limits(parameter)
    bounds = []
    if low > -_HUGE:
        bounds.append(f"from {low:g}")
    if high < _HUGE:
        bounds.append(f"up to {high:g}")
    read = number(f"parameter {parameter.name}", " ".join(bounds), lambda v: low <= v <= high)
    return parse(parameter.name, read, given)


def in_words(frailty: Frailty) -> str:
    """Return a frailty by the name and the parameters with which users ask for it."""
    if isinstance(frailty, TwoGroups):
        return f"two-groups frailty(share={frailty.share:g}, ratio={frailty.ratio:g})"
    assert isinstance(frailty, Hougaard)
    if not frailty.variance:
        return "no frailty"
    if name := {0.0: "gamma", 0.5: "inverse-gaussian"}.get(frailty.index):
        return f"{name} frailty(variance={frailty.variance:g})"
    return f"hougaard frailty(variance={frailty.variance:g}, index={frailty.index:g})"


def read_values(parameters: Sequence[Parameter], given: Mapping[str, object]) -> list[float]:
    """Return the values in the order of `parameters`, all of which must be given."""
    names = [parameter.name for parameter in parameters]
    if strange := [name for name in given if name not in names]:
        raise ChoiceError(strange[0], unknown("parameter", strange[0], names))
    if missing := [name for name in names if name not in given]:
        raise ChoiceError(missing[0], f"Give a value for {' and '.join(missing)}.")
    return [read_value(parameter, given[parameter.name]) for parameter in parameters]


def read_held(given: object) -> Held:
    name, *values = items(given) or [""]
    family = FRAILTIES[one_of("frailty", FRAILTIES)(name)]
    if len(values) != len(family.parameters):
        raise ValueError(f"{quoted(given)} is not a frailty with its values, such as gamma,500.")
    try:
        return family.name, tuple(map(read_value, family.parameters, values))
    except ChoiceError as error:
        raise ValueError(str(error)) from None


def write_held(held: Held) -> str:
    return ",".join([held[0], *map(write_number, held[1])])


def described(left: Survivors) -> dict[str, Floats]:
    """Return the columns that describe survivors and their frailty."""
    mean = np.exp(left.log_mean)
    return {
        "individual_survival": np.exp(-left.individual),
        "survival": np.exp(-left.cumulative),
        "mean_frailty": mean,
        "frailty_variance": left.squared_cv * mean**2,
        "frailty_cv": np.sqrt(left.squared_cv),
    }


def unmixed(frailty: Frailty, cumulative: Floats) -> Survivors:
    """Return the survivors under a population's cumulative hazard, or say that none can be."""
    with np.errstate(over="ignore"):
        survivors = frailty.unmix(cumulative)
    if np.isnan(survivors.log_mean[np.isfinite(cumulative)]).any():
        raise ChoiceError(
            "variance",
            "No individual hazard gives this population hazard: with a negative index, more are "
            "never at risk than survive. Lower the variance, or raise the index.",
        )
    return survivors
