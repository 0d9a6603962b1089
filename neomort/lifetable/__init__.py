"""The life table: counts by stratum and age, which every method takes."""

from neomort.lifetable.poisson import exact_interval
from neomort.lifetable.receipt import Receipt
from neomort.lifetable.strata import Strata
from neomort.lifetable.table import LifeTable

__all__ = ["LifeTable", "Receipt", "Strata", "exact_interval"]
