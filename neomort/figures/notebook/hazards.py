"""The charts of a life table and of a fit, from the Explore and Laws pages."""

import numpy as np
import plotly.graph_objects as go

from neomort.analysis.defaults import chosen_timing
from neomort.analysis.fits import mixture_of
from neomort.analysis.overview import ages_drawn
from neomort.analysis.question import Question
from neomort.analysis.tables import require_deaths
from neomort.errors import FitError
from neomort.figures import laws, theme
from neomort.figures.hazards import Hazards, hazard_figure
from neomort.figures.notebook.standalone import caveats, level_key, standalone
from neomort.figures.risk import survival_figure
from neomort.figures.theme import Figure
from neomort.fitting import Fit
from neomort.fitting.ungrouping import Graduated
from neomort.lifetable import LifeTable


def life_table(table: LifeTable, kind: str, facets: bool) -> go.Figure:
    require_deaths(table)
    notes = table.receipt.warnings if table.receipt else ()
    if kind == "survival":
        figure = survival_figure(table.pool())
        return standalone(figure, "Survival", warnings=notes)
    shown = Hazards(table, chosen_timing(None, table.dataset), ages_drawn(table), None)
    title = f"{table.counts.capitalize()} death rates"
    return _strata(shown, facets, title, list(notes))


def graduated(found: Graduated) -> go.Figure:
    shown = Hazards(found.table, "interval", ages_drawn(found.table), None)
    return _strata(shown, False, "Graduated death rates", caveats(found.notes), whiskers=False)


def fit(found: Fit, facets: bool) -> go.Figure:
    table, title = found.table, f"The {found.model} model, {found.timing} timing"
    if found.failed.all():
        raise FitError(f"The {found.model} model has no estimate to draw: {found.detail[0]}.")
    if len(table.strata) == 1 and not found.hierarchy:
        figure = laws.comparison_figure(
            [found], {found.model: laws.COLOURS[0]}, found, found.timing
        )
        return standalone(figure, title, warnings=caveats(found.notes))
    ages = ages_drawn(table)
    if not found.law.regular_at_birth:
        ages = ages[table.scale.to_days(ages) > 0]
    mixture = mixture_of(Question(model=found.model, timing=found.timing), table, found, ages)
    return _strata(Hazards(table, found.timing, ages, mixture), facets, title, caveats(found.notes))


def _strata(
    shown: Hazards, facets: bool, title: str, warnings: list[str], whiskers: bool = True
) -> go.Figure:
    table = shown.table
    figure = hazard_figure(shown, None, facets)
    _name_strata(figure, table)
    if not whiskers:  # expected deaths have no intervals, to draw or to tell
        figure["data"] = [t for t in figure["data"] if "95% intervals" not in t.get("name", "")]
        for trace in figure["data"]:
            trace["hoverinfo"] = "y"
    key = list(level_key(table))
    if key and not shown.mixture and not facets:
        key.append((theme.INK, "Everyone"))
    return standalone(
        figure,
        title,
        key=key,
        key_title=table.factors[-1] if key else "",
        warnings=warnings,
    )


def _name_strata(figure: Figure, table: LifeTable) -> None:
    """Do what the page's script does: draw every marker, and name a stratum under the pointer."""
    names = np.array([theme.as_text(" · ".join(levels)) for levels in table.strata.labels()])
    for trace in figure["data"]:
        if "customdata" in trace:
            words = names[trace["customdata"]].tolist()
            trace |= {"visible": True, "hoverinfo": "text+y", "hovertext": words}
