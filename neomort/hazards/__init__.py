"""Hazard laws, one to a module, and frailty. Ages here are in days."""

from neomort.hazards.constant import CONSTANT
from neomort.hazards.frailty import FRAILTIES
from neomort.hazards.gompertz import GOMPERTZ
from neomort.hazards.law import Law
from neomort.hazards.log_quadratic import LOG_QUADRATIC
from neomort.hazards.mixing import mixed
from neomort.hazards.parameter import Parameter
from neomort.hazards.power_exponential import POWER_EXPONENTIAL
from neomort.hazards.weibull import WEIBULL

__all__ = [
    "BASELINES",
    "FRAILTIES",
    "LAWS",
    "LOG_QUADRATIC",
    "MIXED",
    "POWER_EXPONENTIAL",
    "Law",
    "Parameter",
]


def _by_name(*laws: Law) -> dict[str, Law]:
    return {law.name: law for law in laws}


# The laws that an individual can follow in the lab. assets/js/maths/baselines.js repeats them.
BASELINES = _by_name(CONSTANT, GOMPERTZ, WEIBULL, LOG_QUADRATIC, POWER_EXPONENTIAL)
LAWS = dict(BASELINES)
MIXED = _by_name(
    *(mixed(law, family) for law in BASELINES.values() for family in FRAILTIES.values())
)
