"""The paper on gestational age, recomputed."""

from collections.abc import Iterator

import numpy as np

from neomort.datasets import find, raw_counts
from neomort.fitting import fit_model
from neomort.papers.replication.recomputed import Recomputed, load

_COHORT = ("cohort", "2009")
_HUMP_WEEKS = 24


def recompute() -> Iterator[tuple[str, Recomputed]]:
    infants = load("us-conception-infant", where=[_COHORT], by=())
    dead = infants.deaths[0].cumsum()
    values = {
        "births": infants.births[0],
        "deaths": dead[-1],
        "% on the day of birth": 100 * dead[0] / dead[-1],
        "days to half of the deaths": infants.breaks[np.searchsorted(dead, dead[-1] / 2) + 1],
    }
    yield "figure-1", Recomputed.of(values, ("births", "deaths", "days to half of the deaths"))

    joint = load("us-fetal-infant", where=[_COHORT], by=())
    counts = raw_counts(find("us-fetal-infant"))
    assert counts.fetal_deaths is not None
    fetal = counts.fetal_deaths[counts.strata.matching([_COHORT])].sum()
    values = {"alive at week 23": joint.births[0], "fetal deaths": fetal}
    yield "figure-2", Recomputed.of(values, list(values))

    *_, s1, s2 = fit_model(joint, "gestational", "start").values[0]
    mode = joint.scale.origin + _HUMP_WEEKS * (s1 - 1) / (s1 + s2 - 2)
    yield "figure-4", Recomputed.of({"week of the hump's peak": mode})
