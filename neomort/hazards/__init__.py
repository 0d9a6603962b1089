"""Hazard laws, one to a module, and frailty. Ages here are in days."""

from neomort.hazards.law import Law, Parameter
from neomort.hazards.log_quadratic import LOG_QUADRATIC
from neomort.hazards.power_exponential import POWER_EXPONENTIAL

__all__ = ["LAWS", "LOG_QUADRATIC", "POWER_EXPONENTIAL", "Law", "Parameter"]

LAWS = {law.name: law for law in (LOG_QUADRATIC, POWER_EXPONENTIAL)}
