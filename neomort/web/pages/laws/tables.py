"""The ranking of laws and one law's estimates, as tables and a sentence."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from neomort.fitting import Fit
from neomort.fitting.diagnostics import compare
from neomort.lifetable.ages import YEAR
from neomort.web.ui.components import data_table, term

_DERIVED = {
    "fall_first_week": "Fall in week 1, times",
    "fall_per_doubling": "Fall per doubling of age, %",
    "daily_fall_in_tail": "Daily fall in the tail, %",
    "half_life": "Half-life in the tail, days",
}
NEEDS_OBSERVED = (
    "Goodness of fit means nothing on graduated counts, and no fit to the observed ones is stored "
    "for this cohort. Get the observed tables, at the top of the page, to rank these laws."
)


def _shown(value: float, pattern: str) -> str:
    return format(value, pattern).replace("-", "−") if math.isfinite(value) else "–"


def verdict(fits: list[Fit], otherwise: list[Fit], other_timing: str) -> str:
    if any(fit.to_stand_in for fit in fits + otherwise):
        return "These curves are fitted to graduated counts, which cannot say which law is best."
    best, rival = (compare(each).iloc[0] for each in (fits, otherwise))
    explained = f"explains {_shown(best['deviance_explained'], '.2f')}% of the deviance"
    if len(fits) == 1:
        return f"The {best['model']} law {explained}."
    opening = f"Of these {len(fits)}, {best['model']} fits best, and {explained}."
    if rival["model"] == best["model"]:
        return f"{opening} It wins with {other_timing} timing too."
    return f"{opening} With {other_timing} timing, {rival['model']} wins instead."


def ranking(
    fits: list[Fit], otherwise: list[Fit], other_timing: str, colours: Mapping[str, str]
) -> Any:
    if any(fit.to_stand_in for fit in fits + otherwise):
        return html.P(NEEDS_OBSERVED)
    other = compare(otherwise).set_index("model")
    details = {fit.model: fit.detail[0] for fit in fits}
    heads: list[Any] = ["Law", "Parameters", term("deviance", "Deviance"), "Explained"]
    heads += ["Dispersion", "ΔAIC"]
    heads += [
        f"Rank (deviance) with {other_timing} timing",
        term("likelihood-ratio test", "Likelihood-ratio test"),
        "Status",
    ]
    rows = [
        [
            [html.I(style={"background": colours[row.model]}), row.model],
            row.parameters,
            _shown(row.deviance, ",.1f"),
            "–" if row.status == "failed" else _shown(row.deviance_explained, ".2f") + "%",
            _shown(row.dispersion, ",.1f"),
            _shown(row.delta_aic, ",.1f"),
            f"{other.loc[row.model, 'rank']} ({_shown(other.loc[row.model, 'deviance'], ',.0f')})",
            _test(row),
            f"{row.status}: {details[row.model]}" if details[row.model] else row.status,
        ]
        for row in compare(fits).itertuples()
    ]
    return data_table(heads, rows, numeric=range(1, 7))


def _test(row: Any) -> str:
    if not row.tested_against:
        return "–"
    p = "< 0.001" if row.p_value < 0.001 else f"= {row.p_value:.3f}"
    return f"against {row.tested_against}: p {p}"


def _derived(fit: Fit) -> pd.DataFrame:
    """Return the figures that suit the cohort: a newborn's falls, or else rates per year."""
    if fit.table.scale.of_infants:
        return fit.derived()
    daily = [p.name for p in fit.law.parameters if p.unit == "per day"]
    rows = fit.to_frame()
    rows = rows[rows["parameter"].isin(daily if fit.table.scale.in_years else [])]
    rows = rows[~rows["parameter"].isin(np.array(fit.law.names)[fit.unidentified[0]])]
    yearly = {name: YEAR * rows[name] for name in ("estimate", "low", "high")}
    return rows.assign(parameter=[f"{name}, per year" for name in rows["parameter"]], **yearly)


def estimates(fit: Fit) -> html.Table:
    frame = pd.concat([fit.to_frame(), _derived(fit)], ignore_index=True)
    heads, sampled = ["", "Estimate", "95% interval"], fit.intervals == "posterior"
    unidentified = [n for n, loose in zip(fit.law.names, fit.unidentified[0], strict=True) if loose]
    rows = []
    for row in frame.itertuples():
        cells = [_DERIVED.get(row.parameter, row.parameter), _shown(row.estimate, ".4g")]
        if row.parameter in unidentified or math.isnan(row.estimate):
            why = "not identified" if row.parameter in unidentified else f"left out: {row.detail}"
            rows.append([cells[0], "–", html.Span(why, className="reason")])
            continue
        cells.append(
            f"{_shown(row.low, '.4g')} to {_shown(row.high, '.4g')}" if row.low <= row.high else "–"
        )
        if sampled:
            cells += [_shown(row.r_hat, ".3f"), _shown(row.ess, ",.0f")]
        rows.append(cells)
    if sampled:
        heads += ["R-hat", "ESS"]
    return data_table(heads, rows, numeric=range(1, 5))
