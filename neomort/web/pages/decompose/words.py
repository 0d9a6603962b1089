"""The workbench's sentences."""

from typing import Any

import pandas as pd
from dash import html

from neomort.analysis import notes as all_notes
from neomort.analysis.decompose.outline import Outline
from neomort.figures.decomposition import number, percent
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import AgeScale
from neomort.web.pages.decompose.view import Extra, WorkbenchView
from neomort.web.ui.components import sets

_MEASURES = {
    "mean": "the death rate",
    "variance": "the variance of rates",
    "mean-mode": "the mean-mode ratio",
}


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def verdict(view: WorkbenchView, answer: Outline, focus: int) -> list[str]:
    """Return the words before the share, the share, and words after it."""
    row = answer.frame.iloc[focus]
    share, place = percent(row["share"]), answer.places[focus]
    end = "."
    if "share_low" in row and row["share_low"] <= row["share_high"]:
        end = f" (95% interval {percent(row['share_low'])} to {percent(row['share_high'])})."
    if "slope" in row:
        if pd.isna(row["slope"]):
            return [f"At {place}, the spline gives no estimate.", "", ""]
        way = "falls" if row["slope"] < 0 else "rises"
        return [
            f"At {place} the hazard {way}, and selection accounts for ",
            share,
            f" of its slope{end}",
        ]
    (first, second), level = answer.ends[focus], answer.levels[focus]
    subject = "the risk of dying" if view.between else _MEASURES[view.measure]
    if row["total"] == 0:
        return [f"From {first} to {second}, {subject} does not change.", "", ""]
    size = f" {percent(100 * abs(row['total']) / level)}" if level else ""
    opening = (
        f"From {first} to {second}, {subject} {'falls' if row['total'] < 0 else 'rises'}{size}."
    )
    if "coefficients" in row:
        earlier, later = map(percent, answer.frame["share"].iloc[focus - 2 : focus])
        end = f"{end[:-1]}, midway between {earlier} and {later}."
    cause = "The composition of births" if view.between else "Selection"
    if row["share"] < 0:
        return [f"{opening} {cause} works against that: its share is ", share, end]
    return [f"{opening} {cause} accounts for ", share, f" of that{end}"]


def notes(view: WorkbenchView, answer: Outline) -> list[str]:
    shown = [note for note in answer.notes if note != all_notes.STAND_IN]  # the banner says it
    if view.variance:
        shown.append(
            f"Selection includes hidden frailty of variance {view.variance:g} and index "
            f"{view.index:g}, except in the comparison of methods."
        )
    return shown


def change(view: WorkbenchView, table: LifeTable, frame: pd.DataFrame) -> str:
    if view.between:
        return f"The risk of dying in {table.scale.interval(*table.ends)}, per birth."
    unit = f", per person-{table.scale.unit}" if view.measure == "mean" else ""
    mean = ", with mean coefficients" if "coefficients" in frame else ""
    return sentence_case(f"{_MEASURES[view.measure]}{unit}{mean}.")


def parts(view: WorkbenchView, table: LifeTable, frame: pd.DataFrame) -> str:
    if view.between:
        return "Percentages in grey are of the first population's risk."
    if "slope" in frame:
        return f"Hazards are per {table.scale.unit}. Choose an age to look into it."
    if "coefficients" in frame:
        return "A factor's column is its part of selection. Choose a step to look into it."
    return (
        "Percentages in grey are of the level at the step's start. Choose a step to look into it."
    )


def counterfactual(scale: AgeScale, curves: pd.DataFrame) -> str:
    rows = curves.dropna(subset="hazard")
    if rows.empty or not (last := rows.iloc[-1])["hazard"]:
        return ""
    excess = 100 * (last["hazard_fixed_composition"] / last["hazard"] - 1)
    way = "higher" if excess >= 0 else "lower"
    return f"At {scale.exact(last['age'])} the hazard would be {percent(abs(excess))} {way}."


def strata(view: WorkbenchView, place: str, top: pd.DataFrame) -> str:
    if len(top) == 1:
        return "There is only one stratum. Split by a factor to compare them."
    names = ("composition", "the rates' part") if view.between else ("selection", "the direct part")
    part = names[view.rank == "direct"]
    carried = percent(top[f"of_{view.rank}"].sum(min_count=1))
    return f"{sentence_case(place)}: these {len(top)} carry {carried} of {part}. Choose one."


def methods(table: LifeTable, extra: Extra) -> str:
    if (rows := extra.rows) is None:
        return extra.why_not
    shares = rows.loc[~rows["convention"].isin(["variance", "mean-mode"]), "share"].dropna()
    start, end = (table.scale.exact(rows[side].iloc[0]) for side in ("age_from", "age_to"))
    if shares.empty:
        return f"No method has an answer from {start} to {end}."
    above = (shares > 50).sum()
    give = "give" if above > 1 else "gives"
    return (
        f"From {start} to {end}, {above or 'none'} of the {len(shares)} answers about the rate "
        f"{give} selection more than half. They run from {percent(shares.min())} to "
        f"{percent(shares.max())}, because each must assume what no table shows: what the dead "
        "would have risked had they lived, or how the hazard runs inside an interval."
    )


def noise(view: WorkbenchView, table: LifeTable, extra: Extra) -> list[Any]:
    why = html.P(
        "Rates in thin strata differ by chance, and that looks like heterogeneity. So neomort "
        "simulates these same strata with one hazard for all, and decomposes them alike.",
        className="caption",
    )
    if view.between:
        return [html.P("Composition is counted at birth, so chance in the deaths cannot mimic it.")]
    if (rows := extra.rows) is None:
        button = html.Button("Simulate and refit", className="pill", **sets(noise="on"))
        return [why, html.P(extra.why_not) if extra.why_not else button]
    row = rows.iloc[-1]
    if pd.isna(row["floor"]):
        return [why, html.P("The simulated cohorts have no share to give here.")]
    tiny = max(abs(row["floor_low"]), abs(row["floor_high"])) < 0.01
    low, typical, high = (f"{number(row[c], '.2f')}%" for c in ("floor_low", "floor", "floor_high"))
    figure = html.Strong("Under 0.01%" if tiny else typical, className="share", id="floor")
    judgement = (
        html.P("That matters. Split by fewer factors, or use a model.", className="failure")
        if row["matters"]
        else html.P("That is too little to matter.")
    )
    reach = "" if tiny else f" ({low} to {high})"
    found = f" is what chance alone gives{reach}, beside {percent(row['share'])} here."
    paragraphs = [why, html.P([figure, found]), judgement]
    if table.stand_in:
        smooth = "Graduated counts have no such noise of their own."
        paragraphs.append(html.P(smooth, className="caption"))
    return paragraphs
