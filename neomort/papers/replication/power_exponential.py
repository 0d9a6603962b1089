"""The paper on the power-exponential hazard, recomputed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from neomort.fitting import Fit, fit_model, law_of
from neomort.fitting.likelihood import likelihood_of
from neomort.fitting.scoring import maximise
from neomort.papers import studies
from neomort.papers.replication.recomputed import UNEXPLAINED, Excuse, Recomputed, load, misprint
from neomort.util.arrays import Floats

_ENDS = ["mean", "low", "high"]
_DRAWS = 20_000


def recompute(bootstraps: pd.DataFrame, stored: bool) -> Iterator[tuple[str, Recomputed]]:
    """Yield the exhibits, given the bootstraps of `studies.populations`."""
    fits = [
        fit_model(load(f"us-infant-by-{factor}"), "power-exponential", "start")
        for factor in studies.FACTORS
    ]
    rows = pd.concat(map(_population_rows, fits), ignore_index=True)
    rows["row"] = rows["factor"] + ": " + rows["level"]

    yield "table-1", _contest()
    reductions = rows.pivot(index="row", columns=["cohort", "sex"], values="reduction")
    yield "table-2", Recomputed(reductions.set_axis(map(" ".join, reductions.columns), axis=1))
    yield "table-3", Recomputed(_by_sex(rows), bootstrap="linear")
    for number, name in enumerate("abcp", start=4):
        own = bootstraps[bootstraps["parameter"] == name]
        both = rows.drop(columns=_ENDS).merge(own.rename(columns={"bootstrap_mean": "mean"}))
        # A bootstrap moves with its estimate, so a stored one cannot hide a change in the counts.
        both[_ENDS] = both[_ENDS].mul(both[name] / both["estimate"], axis=0)
        scale = "log" if name == "c" else "linear"
        yield f"table-{number}", Recomputed(_by_sex(both), bootstrap=scale, stored=stored)

    yield "figure-2", _first_year()
    yield "figure-3", _laws()
    yield "figure-4", _goodness(rows)


def _population_rows(fit: Fit) -> pd.DataFrame:
    factor = fit.strata.factors[-1]
    rows = fit.strata.to_frame().astype(str).rename(columns={factor: "level"})
    return rows.assign(
        factor=factor,
        explained=fit.deviance_explained,
        reduction=100 * (1 - fit.deviance / _without_exponential(fit)),
        **dict(zip(fit.law.names, fit.values.T, strict=True)),
        **dict(zip(_ENDS, _first_weeks_fall(fit), strict=True)),
    )


def _without_exponential(fit: Fit) -> Floats:
    """Return the shifted power's deviance, with c held at the power-exponential's estimate."""
    law = law_of("shifted-power")
    start = fit.working[:, [fit.law.names.index(name) for name in law.names]]
    free = np.array(law.names) != "c"
    return maximise(likelihood_of(fit.table, law, "start"), start, free, 1e-9)[1].deviance


def _first_weeks_fall(fit: Fit) -> Floats:
    """Return the first hour's rate over day 7's, in life tables drawn from the fit.

    The paper's intervals are of these rates. Those of the refitted hazards are a third as wide.
    """
    ages = np.array([0.0, 7.0])
    exposure = fit.table.exposure[:, fit.table.locate(ages, "ages")]
    expected = fit.law.hazard(ages, fit.values) * exposure
    deaths = np.random.default_rng(0).poisson(expected, (_DRAWS, *expected.shape))
    first, later = np.moveaxis(np.maximum(deaths, 0.5) / exposure, 2, 0)
    return np.vstack([(first / later).mean(axis=0), np.quantile(first / later, [0.025, 0.975], 0)])


def _by_sex(rows: pd.DataFrame) -> pd.DataFrame:
    named = rows.assign(row=rows["cohort"] + " " + rows["row"])
    wide = named.pivot(index="row", columns="sex", values=_ENDS)
    return wide.set_axis([f"{sex} {end}" for end, sex in wide.columns], axis=1)


def _contest() -> Recomputed:
    rows = studies.monthly_contest()
    won = rows[list(studies.RIVALS)].gt(rows["negative-gompertz"], axis=0)
    by_sex = won.groupby(rows["sex"].str.lower())
    ours = by_sex.sum().T.add_suffix(" wins").join(100 * by_sex.mean().T.add_suffix(" %"))
    return Recomputed(ours, counts=("female wins", "male wins"))


def _first_year() -> Recomputed:
    table = load(studies.WHOLE_COHORT)
    deaths, total = table.deaths[0], table.deaths.sum()
    early = table.keep_ages(0, 5).deaths.sum()
    values = {
        "deaths in 2005-2009": load("us-infant-by-month").deaths.sum(),
        "deaths in the first hour": deaths[0],
        "% in the first hour": 100 * deaths[0] / total,
        "deaths before 5 days": early,
        "% before 5 days": 100 * early / total,
        "% surviving": 100 * table.survival[0, -1],
        "day 1 in % of the first hour's rate": 100 * table.rates[0, 2] / table.rates[0, 0],
    }
    reason = "The totals given for 2005-2009 are those of 2005-2010, as is the life table."
    counts = [name for name in values if name.startswith("deaths")]
    return Recomputed.of(values, counts, {"deaths in 2005-2009": misprint(reason, total)})


def _laws() -> Recomputed:
    table = load(studies.WHOLE_COHORT)
    tail = fit_model(table.keep_ages(studies.POSTNEONATAL, 365), "negative-gompertz", "start")
    _, shifted_p, shifted_c = fit_model(table, "shifted-power", "start").values[0]
    _, p, _, b = fit_model(table, "power-exponential", "start").values[0]
    level = "hazard on day 30, per 100,000"
    other_level = "The fit that gives the text's other numbers has 2.09 on day 30, not 2.03."
    return Recomputed.of(
        {
            level: 1e5 * tail.law.hazard(np.array([30.0]), tail.values)[0, 0],
            "% fall a day after that": -100 * np.expm1(-tail.values[0, 1]),
            "% of deviance explained there": tail.deviance_explained[0],
            "shifted power, c": shifted_c,
            "shifted power, p": shifted_p,
            "shifted power, % fall per doubling": 100 * (1 - 2**-shifted_p),
            "power-exponential, p": p,
            "power-exponential, % fall a day": -100 * np.expm1(-b),
        },
        excuses={
            level: Excuse(UNEXPLAINED, other_level),
            "power-exponential, p": misprint(
                "Section 7.2 quotes the shifted power's p.", shifted_p
            ),
        },
    )


def _goodness(rows: pd.DataFrame) -> Recomputed:
    most, halved = "most % of deviance explained", "populations where the exponential halves it"
    values = {
        "least % of deviance explained": rows["explained"].min(),
        most: rows["explained"].max(),
        halved: (rows["reduction"] > 50).sum(),
    }
    reason = "The fits to the lowest Apgar group explain up to 99.8%, more than the text's 99.6%."
    return Recomputed.of(values, [halved], {most: Excuse(UNEXPLAINED, reason)})
