from neomort.lifetable.poisson import exact_interval
from neomort.lifetable.strata import Strata
from neomort.lifetable.table import LifeTable

__all__ = ["LifeTable", "Strata", "exact_interval"]
