"""How much of a change in mortality is selection, and how unequal the risk behind it is."""

from neomort.analysis.decompose.result import Decomposition, decomposed
from neomort.analysis.risk import Risk
from neomort.api.arguments import (
    Ages,
    Data,
    Factors,
    Measure,
    Method,
    Model,
    Timing,
    Weights,
    Where,
    ask,
)


def decompose(
    data: Data,
    method: Method = "kitagawa",
    *,
    by: Factors = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Ages = None,
    at: Ages = None,
    measure: Measure = "mean",
    variance: float | str = 0,
    index: float | str = 0,
    model: Model | None = None,
    timing: Timing | None = None,
    weights: Weights | None = None,
    between: str | None = None,
    from_: object = None,
    to: object = None,
    bootstrap: int | str | None = None,
    seed: int | str = 0,
) -> Decomposition:
    """Split the change in mortality with age into a direct part and selection.

    The direct part is the change within strata. Selection is the change in their shares, as the
    frailer strata die out.

    Parameters
    ----------
    data, by, where, ages, breaks
        The data, their strata and the part of them to use, as in `load`.
    method
        "kitagawa" splits the change in the rate between two ages [1]_. "vaupel-zhang" splits the
        slope of the fitted hazard at an age [2]_. "regression" splits the change between two age
        ranges factor by factor, after a Poisson regression in each [3]_.
    at
        The ages to compare, rising, as in ``[0, 1, 7]``. The default suits the table.
    measure
        What Kitagawa's method splits: the "mean" of the strata's rates, their "variance", or the
        "mean-mode" ratio.
    variance
        The variance at birth of hidden frailty inside the strata. It is assumed, not estimated.
    index
        That frailty's shape in Hougaard's family [4]_: 0 is the gamma, 0.5 the inverse Gaussian,
        and below 0 some are never at risk.
    model
        The strata's hazards for Vaupel-Zhang's method: a model of `fit`, or "spline". The default
        suits the table, and the result's notes name it.
    timing
        How that model meets the intervals, as in `fit`.
    weights
        The strata's shares at the first age, by "births" or by "exposure". The default is
        exposure with start timing, and else births.
    between
        A factor. The difference between two of its levels is then split, in place of a change
        with age.
    from_, to
        Those two levels. The defaults are the factor's first and last.
    bootstrap
        A number of replicates, from 20 to 100,000, for 95% intervals of the shares.
    seed
        The seed of the bootstrap and of `Decomposition.noise`.

    Returns
    -------
    Decomposition
        Its rows have ``total = direct + selection``, and selection's `share` in percent.

    References
    ----------
    .. [1] Kitagawa (1955), Journal of the American Statistical Association 50: 1168-1194.
    .. [2] Vaupel and Zhang (2010), Demographic Research 23: 737-748.
    .. [3] Yun (2004), Economics Letters 82: 275-280.
    .. [4] Hougaard (1986), Biometrika 73: 387-396.

    Examples
    --------
    >>> import neomort
    >>> result = neomort.decompose("us-neonatal-2008-2012", at=[0, 1, 7])
    >>> result.to_frame()[["age_from", "age_to", "share"]].round(1)
       age_from  age_to  share
    0       0.0     1.0   21.3
    1       1.0     7.0    4.5
    """
    question, table = ask(
        data,
        method=method,
        by=by,
        where=where,
        ages=ages,
        breaks=breaks,
        at=at,
        measure=measure,
        variance=variance,
        index=index,
        model=model,
        timing=timing,
        weights=weights,
        between=between,
        from_=from_,
        to=to,
        bootstrap=bootstrap,
        seed=seed,
    )
    return decomposed(question, table)


def risk(
    data: Data,
    *,
    by: Factors = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Ages = None,
    model: Model | None = None,
    timing: Timing | None = None,
    weights: Weights | None = None,
) -> Risk:
    """Describe how the risk of death is spread over the strata at each age.

    Parameters
    ----------
    data, by, where, ages, breaks
        The data, their strata and the part of them to use, as in `load`.
    model, timing, weights
        The strata's hazards and their shares at the first age, as in `decompose`. The model is
        fitted only when the result is asked for `fitted` figures, or for `pace`.

    Returns
    -------
    Risk
        The distribution, with its summaries as methods.

    Examples
    --------
    On the day of birth, nearly all babies run less than the mean risk:

    >>> import neomort
    >>> rows = neomort.risk("us-neonatal-2008-2012").to_frame()
    >>> print(rows["below_mean"][0].round(1))
    97.8
    """
    fitting = {"model": model, "timing": timing, "weights": weights}
    return Risk(*ask(data, by=by, where=where, ages=ages, breaks=breaks, **fitting))
