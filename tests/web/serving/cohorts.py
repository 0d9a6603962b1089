import neomort
from neomort.datasets import imported

# Each replicate needs a multilevel fit, so this goes on until it is stopped.
ENDLESS = "method=vaupel-zhang&bootstrap=2000&seed={}"


def keep_cohort(name, deaths):
    """1,000 births, of whom so many die in two days."""
    early = deaths * 3 // 4
    table = neomort.LifeTable.from_counts(
        [0, 1, 2], at_risk=[1000, 1000 - early], deaths=[early, deaths - early]
    )
    imported.write(name, table, replace=True)
