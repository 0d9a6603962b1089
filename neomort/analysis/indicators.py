"""What a reader must be told beside the standard rates of child mortality."""

import pandas as pd

from neomort.errors import Caveat
from neomort.lifetable import LifeTable

_USUAL_MONTH = 28


def notes_on(table: LifeTable, indicators: pd.DataFrame) -> list[str]:
    """Return the notes and warnings for a table's indicators."""
    survey, names = table.survey, set(indicators["indicator"])
    notes = ["Rates are per 1,000 births."]
    if "child" in names:
        notes = ["Rates are per 1,000 births; the child rate is per 1,000 alive at one year."]
    bounds = (*indicators["age_start"], *indicators["age_end"])
    if month := next((age for age in bounds if _USUAL_MONTH < age < 32), None):
        notes.append(f"The neonatal period ends at {month:.3g} days here, not at 28.")
    if survey and survey.period:
        notes.append(f"They are DHS's rates for the years {survey.period} before the interview.")
    elif survey and survey.birth_history:
        notes.append(
            Caveat(
                "These rates pool all births, however long ago, so no survey report prints them. "
                "Read the file with --period 0-4 for the five years before the interview."
            )
        )
    if survey and survey.cluster_count:
        notes.append("Standard errors are from leaving out each cluster in turn.")
    if indicators["per_1000"].isna().any():
        notes.append("A rate is missing where nobody was followed through some of its ages.")
    return notes
