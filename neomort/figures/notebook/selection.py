"""The charts of a decomposition and of the distribution of risk, from the Decompose pages."""

import numpy as np
import plotly.graph_objects as go

from neomort.analysis.decompose.outline import Outline, outline, part_names, row_at
from neomort.analysis.decompose.result import Decomposition
from neomort.analysis.question import Question
from neomort.analysis.risk import Risk, largest_levels
from neomort.errors import ChoiceError, DataError
from neomort.figures import decomposition as parts
from neomort.figures import forest, theme
from neomort.figures import risk as spread
from neomort.figures.notebook.standalone import caveats, level_key, standalone


def decomposition(result: Decomposition, kind: str | None, age: float | None) -> go.Figure:
    question, table, found = result._question, result._table, outline(result)
    warnings, scale = caveats(result.notes), table.scale
    if kind == "coefficients":
        return _rate_ratios(result, found, age)
    if found.curves is None:
        kind = kind or ("parts" if age is not None or len(found.places) == 1 else "shares")
    if kind not in (("parts", "shares") if found.curves is None else (None, "shares", "hazards")):
        other = "'parts'" if found.curves is None else "'hazards'"
        raise ChoiceError("kind", f"This method's charts are 'shares' and {other}.")
    if age is not None and kind != "parts":
        raise ChoiceError("age", "Only a step's 'parts' and 'coefficients' take an age.")

    if found.curves is not None and kind == "hazards":
        return standalone(
            parts.counterfactual_figure(scale, found.curves),
            "The hazard, with and without selection",
            key=[(theme.INK, "As it is"), (theme.DIRECT, "Composition fixed")],
            warnings=warnings,
        )
    if found.curves is not None:
        figure = parts.shares_figure(scale, found.curves, found.frame)
        return standalone(figure, "Selection's share of the slope", warnings=warnings)
    if kind == "shares":
        rows = found.frame.reset_index(drop=True)
        if "coefficients" in rows:
            rows = rows[rows["coefficients"] == "mean"]
        places = [
            found.places[i] if status == "ok" else f"{found.places[i]} ({status})"
            for i, status in zip(rows.index, rows["status"], strict=True)
        ]
        figure = parts.share_bars_figure({"": (places, rows["share"])})
        # The page shortens its labels for phones.
        figure["layout"]["yaxis"] |= {"ticktext": [*map(theme.as_text, places)], "automargin": True}
        return standalone(
            figure, f"{part_names(question)[1]}'s share of the change", warnings=warnings
        )

    focus = row_at(question, table, found.frame, age)
    first, second = found.ends[focus]
    figure = parts.step_figure(question, scale, found, focus)
    return standalone(figure, f"From {first} to {second}", warnings=warnings)


def _rate_ratios(result: Decomposition, found: Outline, age: float | None) -> go.Figure:
    rows, table = result.coefficients(), result._table
    step = found.frame.iloc[row_at(result._question, table, found.frame, age)]
    rows = rows[rows["age_start"].isin([step["age_from"], step["age_to"]])]
    ranges = {
        table.scale.interval(*ages): own for ages, own in rows.groupby(["age_start", "age_end"])
    }
    figure = standalone(
        forest.forest_figure(ranges, str),
        "Adjusted rate ratios, with 95% intervals",
        key=zip(forest.COLOURS, ranges, strict=True),
        warnings=caveats(result.notes),
    )
    lines = len(rows) // 2 + rows["factor"].nunique()
    return figure.update_layout(height=figure.layout.height + max(0, 22 * lines - 360))


def risk(found: Risk, kind: str, age: float | None, fitted: bool) -> go.Figure:
    table, scale, warnings = found._table, found._table.scale, caveats(found.notes)
    if age is not None and kind != "distribution":
        raise ChoiceError("age", "Only the chart of the 'distribution' takes an age.")
    if kind in ("survivors", "pace") and len(table.strata) < 2:
        raise DataError("This chart needs two or more strata. Split the table by a factor.")
    if kind == "survivors":
        pooled = largest_levels(table, table.factors[0])
        return standalone(
            spread.survivors_figure(scale, Risk(Question(), pooled).survivors(), table.factors[0]),
            "Each level's share of the living, over its share at first",
            key=level_key(pooled),
            key_title=table.factors[0],
            warnings=warnings,
        )
    summary = found.to_frame()
    smooth = found.to_frame(fitted=True) if fitted or kind == "pace" else None
    warnings = caveats(found.notes)  # which now has the fit's
    if kind == "pace" and smooth is not None:
        everyone = smooth["mean"].iloc[0] / smooth["mean"].iloc[-1]
        figure = spread.pace_figure(scale, found.pace().dropna(), table.factors, everyone)
        key, factor = level_key(table), table.factors[-1]
        return standalone(
            figure, "Level against pace", key=key, key_title=factor, warnings=warnings
        )

    if kind == "distribution":
        rows = found.distribution(age)
        (j,) = np.flatnonzero(summary["age"] == rows["age"][0])
        marked = summary.iloc[j][["mean", "mode"]].to_dict()
        modelled = found.distribution(age, fitted=True) if fitted else None
        figure = spread.spread_figure(scale, rows, modelled, marked)
        (k,) = table.locate([rows["age"][0]], "age")
        when = scale.interval(*table.breaks[k : k + 2])
        title = f"The part of the time lived in {when} at or below each rate"
    elif kind == "ratio":
        figure, title = spread.ratio_figure(scale, summary, smooth), "The mean rate over the mode"
    else:
        figure, title = spread.taylor_figure(scale, summary, smooth, found.taylor()), "Taylor's law"
    sources = [(spread.TABLE, "Table"), (spread.MODEL, "Model")] if fitted else []
    return standalone(figure, title, key=sources, warnings=warnings)
