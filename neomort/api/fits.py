"""Fitting, comparing and applying models of the hazard."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from neomort.analysis.fit_notes import on_dispersion, with_dispersion
from neomort.analysis.fits import fitted, with_intervals
from neomort.analysis.question import Question
from neomort.api.arguments import Ages, Data, Factors, Model, Study, Timing, Where, ask, read_id
from neomort.errors import ChoiceError
from neomort.fitting import MULTILEVEL, Fit, diagnostics
from neomort.fitting.ungrouping import Graduated, ungroup
from neomort.lifetable import LifeTable
from neomort.papers import studies
from neomort.util.options import read_switch


def fit(
    data: Data,
    model: Model,
    *,
    by: Factors = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Ages = None,
    timing: Timing | None = None,
    bootstrap: int | str | None = None,
    posterior: bool = False,
    dispersion: bool = False,
    seed: int | str = 0,
) -> Fit:
    """Fit a law of mortality to each stratum, or the multilevel model to all, by likelihood.

    Parameters
    ----------
    data, where, ages, breaks
        The data and the part of them to use, as in `load`.
    model
        "multilevel", a law such as "gompertz" or "power-exponential", or a baseline with a
        frailty, as in "gompertz+gamma". An unknown name lists them all.
    by
        The factors that define strata, outermost first. By default a law pools the strata of a
        data set or file, the multilevel model nests them all, and a `LifeTable` keeps its own.
    timing
        What an interval's deaths are compared with: the hazard at its "start", as in Schöley's
        papers and by default on built-in data, or the rate over the whole "interval", by default
        on your own.
    bootstrap
        A number of replicates, from 20 to 100,000, for percentile intervals in place of Wald's.
    posterior
        Whether to take medians and intervals from the posterior. For "hougaard-gompertz" only.
    dispersion
        Whether to widen Wald's intervals for scatter about the law beyond what chance gives.
    seed
        The seed of the bootstrap or the posterior.

    Returns
    -------
    Fit
        Estimates per day with 95% intervals, and a status for each stratum.

    Examples
    --------
    >>> import neomort
    >>> fit = neomort.fit("us-infant-2005-2010", "power-exponential")
    >>> fit.to_frame()[["parameter", "estimate"]].round(5)
      parameter  estimate
    0         a   0.00025
    1         p   0.61366
    2         c   0.00063
    3         b   0.00424
    """
    drawing = {"bootstrap": bootstrap, "posterior": posterior, "seed": seed}
    if by is None and not isinstance(data, LifeTable):
        by = None if Question.read(model=model).model == MULTILEVEL else ()
    question, table = ask(
        data, model=model, by=by, where=where, ages=ages, breaks=breaks, timing=timing, **drawing
    )
    if not read_switch("dispersion", dispersion):
        return with_intervals(question, fitted(question, table))
    if question.bootstrap or question.posterior:
        raise ChoiceError("dispersion", "Choose one of dispersion, bootstrap and posterior.")
    return with_dispersion(fitted(question, table))


def compare(fits: Iterable[Fit]) -> pd.DataFrame:
    """Rank laws that were fitted to one table by AIC, and test nested ones against each other.

    Parameters
    ----------
    fits
        Results of `fit`, all on the same table.

    Returns
    -------
    DataFrame
        One row for each stratum and law, best first, with `rank`, `deviance`, `aic` and
        `delta_aic`. `likelihood_ratio` and `p_value` test a law against the best of the simpler
        laws that it contains, which `tested_against` names.

    Examples
    --------
    >>> import neomort
    >>> fits = [neomort.fit("us-infant-2005-2010", law) for law in ("pareto", "shifted-power")]
    >>> neomort.compare(fits)[["model", "rank", "tested_against"]]
               model  rank tested_against
    0  shifted-power     1         pareto
    1         pareto     2
    """
    found = list(fits) if isinstance(fits, Iterable) else [fits]
    if not found or not all(isinstance(each, Fit) for each in found):
        raise ChoiceError(
            "fits",
            "compare takes results of fit, as in "
            "compare([fit(data, 'pareto'), fit(data, 'shifted-power')]).",
        )
    return diagnostics.compare(found)


def graduate(
    data: Data,
    model: Model = "power-exponential",
    *,
    by: Factors = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Ages = None,
) -> Graduated:
    """Spread the deaths of wide age groups over single days, keeping each group's total.

    Parameters
    ----------
    data, where, ages, breaks
        The data and the part of them to use, as in `load`.
    model
        The law that deaths follow inside the groups. It is fitted with interval timing.
    by
        The factors that define strata, with the same default as in `fit`.

    Returns
    -------
    Graduated
        The daily table, and the mean age at death.

    Examples
    --------
    >>> import neomort
    >>> daily = neomort.graduate("us-infant-2005-2010", breaks=[0, 1, 7, 28, 91, 182, 365])
    >>> daily.table.deaths.shape, daily.mean_age_at_death.round()
    ((1, 365), array([44.]))
    """
    found = fit(data, model, by=by, where=where, ages=ages, breaks=breaks, timing="interval")
    # A graduation has no intervals, and keeps each group's total however the law misses it.
    scatter = on_dispersion(found)
    return ungroup(replace(found, notes=tuple(n for n in found.notes if n not in scatter)))


def study(name: Study | str, *, where: Where = None) -> pd.DataFrame:
    """Return the rows behind one of the dashboard's charts that has no options.

    Parameters
    ----------
    name
        "populations" for the power-exponential's parameters in each subpopulation;
        "monthly-contest" for the deviance of rival laws in each birth month;
        "second-differences" for the curvature of log rates by age;
        "joint-life-table" for fetal deaths, infant deaths and births by week of gestation;
        "causes" for the rates of 2005-2010 by cause of death;
        "hump" for two laws' residuals with and without sudden deaths;
        "anomalies" for selection's share as clinical factors are added; or
        "recorded-anomalies" for the congenital deaths whose birth record shows an anomaly.
    where
        The cohorts and sexes to keep, as in `load`. For "joint-life-table" only.

    Returns
    -------
    DataFrame
        The chart's rows. The first three studies are slow, so theirs are precomputed.

    Examples
    --------
    >>> import neomort
    >>> list(neomort.study("joint-life-table", where={"cohort": 2009}))
    ['week', 'fetal_deaths', 'infant_deaths', 'live_births']
    """
    return studies.rows_of(read_id("name", name), Question.read(where=where).where)
