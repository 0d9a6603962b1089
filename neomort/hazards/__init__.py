"""Hazard laws and frailty. Ages here are in days."""

from neomort.hazards import power_family
from neomort.hazards.competing_risks import COMPETING_RISKS
from neomort.hazards.constant import CONSTANT
from neomort.hazards.frail_gompertz import GAMMA_GOMPERTZ, HOUGAARD_GOMPERTZ
from neomort.hazards.frailty import FRAILTIES
from neomort.hazards.gestational import GESTATIONAL
from neomort.hazards.gompertz import GOMPERTZ
from neomort.hazards.law import Law
from neomort.hazards.log_quadratic import LOG_QUADRATIC
from neomort.hazards.mixing import mixed
from neomort.hazards.parameter import Parameter
from neomort.hazards.power_exponential import POWER_EXPONENTIAL
from neomort.hazards.two_point_mixture import TWO_POINT_MIXTURE
from neomort.hazards.weibull import WEIBULL

__all__ = [
    "BASELINES", "FRAILTIES", "GESTATIONAL", "LAWS", "LOG_QUADRATIC", "MIXED", "POWER_EXPONENTIAL",
    "Law", "Parameter", "nests_in",
]  # fmt: skip


def _by_name(*laws: Law) -> dict[str, Law]:
    return {law.name: law for law in laws}


# The laws that an individual can follow in the lab. assets/js/maths/baselines.js repeats them.
BASELINES = _by_name(CONSTANT, GOMPERTZ, WEIBULL, LOG_QUADRATIC, POWER_EXPONENTIAL)
MIXED = _by_name(*(mixed(law, kind) for law in BASELINES.values() for kind in FRAILTIES.values()))
LAWS = _by_name(
    CONSTANT,
    GOMPERTZ,
    power_family.NEGATIVE_GOMPERTZ,
    power_family.PARETO,
    power_family.UNITY_SHIFTED_POWER,
    WEIBULL,
    GAMMA_GOMPERTZ,
    power_family.SHIFTED_POWER,
    LOG_QUADRATIC,
    HOUGAARD_GOMPERTZ,
    power_family.HOUGAARD_NEGATIVE_GOMPERTZ,
    POWER_EXPONENTIAL,
    TWO_POINT_MIXTURE,
    COMPETING_RISKS,
    GESTATIONAL,
)


def nests_in(simple: Law, general: Law) -> bool:
    """Tell whether `simple` is a special or limiting case of `general`, with fewer parameters."""

    def reaches(law: Law) -> bool:
        return general.name in law.within or any(reaches(LAWS[name]) for name in law.within)

    return len(simple.names) < len(general.names) and reaches(simple)
