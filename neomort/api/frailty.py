"""Frailty models with given parameters, forwards from a law and backwards from a table."""

from collections.abc import Iterable, Mapping
from typing import Literal, TypeVar

from neomort.analysis.frailty_models import (
    NO_FRAILTY,
    read_held,
    read_values,
)
from neomort.analysis.inversion import Inversion
from neomort.analysis.population import Population
from neomort.api.arguments import Ages, Data, Factors, Frailty, Law, Where
from neomort.api.data import load
from neomort.hazards import BASELINES, FRAILTIES, LAWS
from neomort.util.options import parse, read_choice, read_switch

T = TypeVar("T")


def population(
    baseline: Law,
    frailty: Frailty | Literal["none"] = "gamma",
    *,
    invert: bool = False,
    held: str | Iterable[object] | None = None,
    **parameters: float | str,
) -> Population:
    """Make a population whose members' hazards are their frailty times a baseline.

    Parameters
    ----------
    baseline
        The hazard at frailty 1: "constant", "gompertz", "weibull", "log-quadratic" or
        "power-exponential". Without frailty, any law of `fit`.
    frailty
        The distribution of frailty at birth, with mean 1. "gamma" and "inverse-gaussian" take a
        `variance`, "hougaard" also an `index`, and "two-groups" the frail group's `share` of births
        (from 0 to 1) and its hazard `ratio`. "none" evaluates the law alone.
    invert
        Whether the law is the population's hazard instead, from which the individual's follows.
    held
        Another frailty and its values, as in "gamma,500". The law under that frailty is then the
        population's hazard, and the result explains the same curve with `frailty`.
    **parameters
        A value for each parameter of the baseline, per day, and of the frailty. The error for a
        missing one names it.

    Returns
    -------
    Population
        The model, which gives its curves at any ages.

    Examples
    --------
    Nobody's risk changes, and yet the population's falls:

    >>> import neomort
    >>> model = neomort.population("constant", a=0.002, variance=500)
    >>> model.to_frame([0, 1, 7])[["age", "individual_hazard", "hazard"]]
       age  individual_hazard   hazard
    0  0.0              0.002  0.00200
    1  1.0              0.002  0.00100
    2  7.0              0.002  0.00025
    """
    family = _named("frailty", frailty, FRAILTIES | {"none": NO_FRAILTY})
    other = parse("held", lambda value: read_held(value) if value else None, held)
    law = _named("baseline", baseline, BASELINES if other or family.parameters else LAWS)
    values = read_values((*law.parameters, *family.parameters), parameters)
    return Population.of(law, family, values, read_switch("invert", invert), other)


def invert(
    data: Data,
    frailty: Frailty = "gamma",
    *,
    by: Factors = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Ages = None,
    **parameters: float | str,
) -> Inversion:
    """Find the individual hazards behind each stratum's rates, given the frailty inside it.

    Rates alone cannot tell how much frailty there is, so it is an assumption.

    Parameters
    ----------
    data, by, where, ages, breaks
        The data, their strata and the part of them to use, as in `load`.
    frailty
        The distribution of frailty at birth, as in `population`.
    **parameters
        A value for each of the frailty's parameters, as in ``variance=100``.

    Returns
    -------
    Inversion
        The rates of an individual of frailty 1, beside the observed ones.

    Examples
    --------
    >>> import neomort
    >>> found = neomort.invert("us-infant-2005-2010", breaks=[0, 1, 28, 365], variance=500)
    >>> (found.individual_rates / found.table.rates).round(1)
    array([[ 2.3,  6.4, 18.9]])
    """
    family = _named("frailty", frailty, FRAILTIES)
    table = load(data, by=by, where=where, ages=ages, breaks=breaks)
    return Inversion.of(table, family.make(*read_values(family.parameters, parameters)))


def _named(option: str, name: str, known: Mapping[str, T]) -> T:
    return known[read_choice(option, known, name)]
