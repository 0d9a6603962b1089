"""The workbench's sentences."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from dash import html

from neomort.analysis import notes as all_notes
from neomort.analysis.decompose import status
from neomort.analysis.decompose.outline import Outline
from neomort.figures.decomposition import number, percent, shown_as
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import AgeScale
from neomort.lifetable.nouns import nouns_of
from neomort.web.pages.decompose.view import Extra, WorkbenchView
from neomort.web.ui.components import sentence_case, sets
from neomort.web.ui.pickers import factor_words

_MEASURES = {
    "mean": "the death rate",
    "variance": "the variance of rates",
    "mean-mode": "the mean-mode ratio",
}


def unusual_shares(shares: Iterable[float], between: bool = False) -> str:
    """Explain shares over 100% or under 0%, if there are any. The text starts with a space."""
    cause, rest = (
        ("composition", "the strata's own risks move")
        if between
        else ("selection", "own risk moves")
    )
    found, text = list(shares), ""
    if any(share >= 100.05 for share in found):
        text += f" Over 100%, {rest} the other way."
    if any(share <= -0.05 for share in found):
        text += f" Below 0%, {cause} works against the change."
    return text


def verdict(view: WorkbenchView, answer: Outline, focus: int, scale: AgeScale) -> list[str]:
    """Return the words before the share, the share, and words after it."""
    row = answer.frame.iloc[focus]
    share, place = percent(row["share"]), answer.places[focus]
    end = "."
    if "share_low" in row and row["share_low"] <= row["share_high"]:
        end = f" (95% interval {percent(row['share_low'])} to {percent(row['share_high'])})."
    beyond = unusual_shares([row["share"]], bool(view.between))
    unknown = row["status"] in ("chance", "unidentified")
    proviso = "on an assumption, " if row["status"] == "assumed" else ""
    if "slope" in row:
        if pd.isna(row["slope"]):
            return [f"At {place}, the spline gives no estimate.", "", ""]
        way = "falls" if row["slope"] < 0 else "rises"
        if unknown:
            return [f"These data cannot tell selection's share of the slope at {place}.", "", ""]
        opening = f"At {place} the hazard {way}, and {proviso}selection accounts for "
        return [opening, share, f" of its slope{end}{beyond}"]
    (first, second), level = answer.ends[focus], answer.levels[focus]
    subject = "the risk of dying" if view.between else _MEASURES[view.measure]
    if view.between and not first[:1].isalpha():  # "9" says nothing without its factor
        first = f"{factor_words(view.between.lower())} {first}"
    if row["total"] == 0:
        return [f"From {first} to {second}, {subject} does not change.", "", ""]
    size = f" {percent(100 * abs(row['total']) / level)}" if level else ""
    if level and (times := 1 + row["total"] / level) > 3:
        size = f" {number(times, ',.0f' if times > 10 else '.1f')}-fold"
    if view.between:
        size += (
            f", from {number(1000 * level)} to {number(1000 * (level + row['total']))} per 1,000"
        )
    opening = (
        f"From {first} to {second}, {subject} {'falls' if row['total'] < 0 else 'rises'}{size}."
    )
    if "coefficients" in row:
        earlier, later = map(percent, answer.frame["share"].iloc[focus - 2 : focus])
        end = f"{end[:-1]}, midway between {earlier} and {later}."
    cause = f"the composition of {nouns_of(scale).entrants}" if view.between else "selection"
    if unknown:
        return [f"{opening} These data cannot tell how much of that is due to {cause}.", "", ""]
    cause = sentence_case(proviso + cause)
    if row["share"] < 0:
        return [f"{opening} {cause} works against that: its share is ", share, end]
    return [f"{opening} {cause} accounts for ", share, f" of that{end}{beyond}"]


def doubt(row: pd.Series) -> str:
    """Return why a row's share is not to be trusted, if it is not."""
    if row["status"] == "ok":
        return ""
    subject = f"The share, {percent(row['share'])}," if pd.notna(row["share"]) else "The share"
    return status.in_words(row["status"], row["detail"], subject)


def notes(view: WorkbenchView, answer: Outline) -> list[str]:
    # The banner says the first, and the shares' doubts stand beside them.
    elsewhere = all_notes.STAND_IN, *status.warnings_for(answer.frame)
    shown = [note for note in answer.notes if note not in elsewhere]
    if view.variance:
        shown.append(
            f"Selection includes hidden frailty of variance {view.variance:g} and index "
            f"{view.index:g}, except in the comparison of methods."
        )
    return shown


def change(view: WorkbenchView, table: LifeTable, frame: pd.DataFrame) -> str:
    if view.between:
        return f"The risk of dying in {table.scale.interval(*table.ends)}, per 1,000."
    unit = f", per person-{table.scale.shown_unit}" if view.measure == "mean" else ""
    mean = ", with mean coefficients" if "coefficients" in frame else ""
    return sentence_case(f"{_MEASURES[view.measure]}{unit}{mean}.")


def parts(view: WorkbenchView, table: LifeTable, frame: pd.DataFrame) -> str:
    unit, beyond = (
        shown_as(view, table.scale)[1],
        unusual_shares(frame["share"], bool(view.between)),
    )
    if view.between:
        return f"{unit}. Percentages in grey are of the first population's risk.{beyond}"
    if "slope" in frame:
        per = table.scale.shown_unit
        return f"{unit}, and their change per {per}.{beyond} Choose an age to look into it."
    if "coefficients" in frame:
        columns = "A factor's column is its part of selection."
    else:
        columns = "Percentages in grey are of the level at the step's start."
    return f"{unit}. {columns}{beyond} Choose a step to look into it."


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
    text = f"{sentence_case(place)}: these {len(top)} carry {carried} of {part}."
    if (top[f"of_{view.rank}"] <= -0.05).any() or top[f"of_{view.rank}"].sum() >= 100.05:
        text += " Strata below 0% pull the other way, so the rest can pass 100%."
    return f"{text} Choose one."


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
    ) + unusual_shares(shares)


def chance(row: pd.Series, table: LifeTable) -> html.P:
    """Answer whether the share in focus could be chance."""
    if row["status"] == "chance":
        verdict, why = "Yes.", row["detail"]
    elif row["status"] == "unidentified" or table.synthetic:
        verdict, why = "These data cannot tell.", row["detail"]
    else:
        verdict, why = (
            "No.",
            f"Chance in the deaths is too small to explain away {percent(row['share'])}.",
        )
        if abs(row["share"]) < status.CHANCE_POINTS:  # then it may well be chance, but is small
            verdict, why = "Not by much.", "The share is small, and chance cannot hide a large one."
    return html.P([html.Strong(verdict, id="chance"), " ", why])


def noise(view: WorkbenchView, table: LifeTable, extra: Extra) -> list[Any]:
    """Say what share the same strata would show if they were all alike."""
    why = html.P(
        "Rates in thin strata differ by chance, and that looks like selection. To see how much, "
        "neomort simulates these strata with one hazard for all, and decomposes them alike.",
        className="caption",
    )
    if view.between or table.synthetic:
        return []
    if (rows := extra.rows) is None:
        button = html.Button("Simulate and refit", className="pill", **sets(noise="on"))
        return [why, html.P(extra.why_not) if extra.why_not else button]
    row = rows.iloc[-1]
    if pd.isna(row["floor"]):
        return [why, html.P("The simulated cohorts have no share to give here.")]
    low, typical, high = (f"{number(row[c], '.2f')}%" for c in ("floor_low", "floor", "floor_high"))
    tiny = max(abs(row["floor_low"]), abs(row["floor_high"])) < 0.01
    figure = html.Strong("under 0.01%" if tiny else typical, id="floor")
    reach = "" if tiny else f" ({low} to {high})"
    found: list[Any] = ["Strata that are all alike give ", figure, f"{reach}; these give "]
    paragraphs = [why, html.P([*found, f"{percent(row['share'])}."])]
    if table.stand_in:
        smooth = "Graduated counts have no such noise of their own."
        paragraphs.append(html.P(smooth, className="caption"))
    return paragraphs
