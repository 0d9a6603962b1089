"""What a reader must be told beside a result. Every face shows the same sentences."""

from collections import Counter

import numpy as np

from neomort.decomposition.kitagawa import Steps
from neomort.fitting import Fit
from neomort.lifetable import LifeTable

GRADUATED = (
    "These are graduated counts, a smooth stand-in for the observed deaths. "
    "`neomort fetch` gets the observed tables."
)
STORED_FIT = "The fit is a precomputed one, to the observed counts."
GRADUATED_FIT = "Deviance, likelihood and intervals say nothing about a fit to graduated counts."
BIRTH_HUMP = (
    "This model has no term for the hump of deaths around birth, so its curves and Vaupel-Zhang "
    "miss it. Kitagawa's method uses the rates themselves."
)
ONE_STRATUM = (
    "There is only one stratum, so there is no selection between strata to measure; "
    "only hidden frailty can add any. Split by a factor to compare strata."
)


def on_counts(table: LifeTable) -> list[str]:
    return [GRADUATED] if table.graduated else []


def interval_only(model: str) -> str:
    return f"The {model} hazard is zero or infinite at birth, so it always uses interval timing."


def on_strata(table: LifeTable) -> list[str]:
    return [ONE_STRATUM] if len(table.strata) == 1 else []


def on_failures(fit: Fit) -> list[str]:
    reasons = Counter(np.array(fit.detail)[fit.failed].tolist())
    if fit.failed.all() and len(reasons) == 1:
        return [f"The {fit.model} model has no estimate here: {fit.detail[0]}."]
    return [
        f"The {fit.model} law has no estimate in {count} of {len(fit.strata)} strata: {reason}."
        for reason, count in reasons.items()
    ]


def on_curves(fit: Fit) -> list[str]:
    said = [BIRTH_HUMP] if fit.scale.origin else []
    if fit.failed.any():
        said.append(
            f"In {fit.failed.sum()} of {len(fit.strata)} strata the deaths are too few to fit the "
            f"{fit.model} law. They take the shape of the pooled fit, at their own level."
        )
    return said


def on_absent_strata(steps: Steps, table: LifeTable) -> list[str]:
    absent = np.flatnonzero((steps.absent[0] != steps.absent[1]).any(axis=0))
    if not len(absent):
        return []
    names = "; ".join(" / ".join(levels) for levels in table.strata.take(absent[:3]).labels())
    more = f" and {len(absent) - 3} more" if len(absent) > 3 else ""
    return [
        f"Nobody is at risk on one side of a step in {names}{more}. The rate of the other side "
        "stands in, so that such a stratum's whole contribution counts as selection."
    ]
