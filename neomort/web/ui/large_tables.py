"""A cohort with more strata than a page can fit opens split by fewer factors."""

from dataclasses import replace
from typing import TypeVar

from neomort.analysis.question import Question
from neomort.fitting.multilevel import MAX_FACTORS
from neomort.web import jobs
from neomort.web.ui.cohort import whole_table

_OPENING_STRATA = 300

V = TypeVar("V", bound=Question)


def with_fewer_factors(view: V, notices: list[str]) -> V:
    """Keep only the first factors, if the link leaves them open and all are too many to fit."""
    if view.by is not None or not (whole := whole_table(view.data)) or jobs.can_fit(whole):
        return view
    kept: list[str] = []
    max_strata = min(_OPENING_STRATA, jobs.MAX_FITTED_STRATA)
    for factor in whole.factors:
        groups, _ = whole.strata.grouped([*kept, factor])
        if len(kept) < MAX_FACTORS and len(groups) <= max_strata:
            kept.append(factor)
    notices.append(
        f"All {len(whole.strata):,} strata are more than a page can fit, so this view keeps "
        f"{len(kept)} of the {len(whole.factors)} factors. Choose others under “Split by”."
    )
    return replace(view, by=tuple(kept))
