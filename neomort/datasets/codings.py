"""How each source groups NCHS's items into levels.

A coding takes the death records and returns each one's level. Its categories are in natural order.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from neomort.lifetable.strata import MISSING
from neomort.readers import cuts
from neomort.readers.nchs.layouts import levels

Coding = Callable[[pd.DataFrame], pd.Categorical]

ITEMS = (
    *("month", "lmp", "obstetric", "apgar", "plurality", "injury", "sex", "education", "origin"),
    *("marital", "residence", "mother_age", "years_at_school", "tobacco", "alcohol", "cause"),
    *("anomalies", "severe_anomalies", "less_severe_anomalies", "least_severe_anomalies"),
)
_WEEKS = 28, 32, 37
_NO, _YES = 0, 2  # of a class of anomalies; between them lies "not known for every item"


def _labelled(codes: object, names: Sequence[str]) -> pd.Categorical:
    """Return the names at these positions, and MISSING at -1."""
    return pd.Categorical.from_codes(np.asarray(codes) % (len(names) + 1), [*names, MISSING])


def _grouped(values: pd.Series, points: Sequence[float], names: Sequence[str]) -> pd.Categorical:
    return _labelled(np.where(values < 0, -1, np.digitize(values, points)), names)


def _cut(item: str, points: Sequence[float], names: Sequence[str]) -> Coding:
    return lambda records: _grouped(records[item], points, names)


def _published_cut(item: str, factor: str, source: str) -> Coding:
    groups = cuts.published(factor, source)
    assert groups
    return _cut(item, groups.points, groups.names)


def _item(item: str, *names: str) -> Coding:
    return lambda records: _labelled(records[item], names or levels()[item])


def _cohort(records: pd.DataFrame) -> pd.Categorical:
    return _grouped(records["year"], [2005], ["1995-1999", "2005-2009"])


def _month(records: pd.DataFrame) -> pd.Categorical:
    return pd.Categorical(records["year"].astype(str) + records["month"].map("-{:02}".format))


def _gestation_by_cohort(records: pd.DataFrame) -> pd.Categorical:
    """Code the clinical estimate in 1995-1999 and the last period after, as the paper does."""
    weeks = records["obstetric"].where(records["year"] < 2000, records["lmp"])
    preterm = "Extremely preterm <28w", "Very preterm [28,32)w", "Moderate to late preterm [32,37)w"
    return _grouped(weeks, _WEEKS, [*preterm, "Term 37w+"])


def _anomalies(records: pd.DataFrame) -> pd.Categorical:
    """Code the severest class, which counts only if every item above it is a known no."""
    severe, less, least = (records[f"{c}severe_anomalies"] for c in ("", "less_", "least_"))
    conditions = [
        (severe == _NO) & (less == _NO) & (least == _YES),
        (severe == _NO) & (less == _YES),
        severe == _YES,
    ]
    codes = np.select(conditions, [1, 2, 3], 0)
    return _labelled(codes, ["None", "Least severe", "Less severe", "Severe"])


def _mothers_age(records: pd.DataFrame) -> pd.Categorical:
    """Code the mother's age. As in the draft, 12 or under and 50 or over are missing."""
    ages = records["mother_age"].where(records["mother_age"].between(13, 49), -1)
    groups = cuts.Groups.at((16, 20, 30, 40))
    return _grouped(ages, groups.points, groups.names)


def _alcohol_or_tobacco(records: pd.DataFrame) -> pd.Categorical:
    both = records[["alcohol", "tobacco"]]
    return _labelled(np.where(both.max(axis=1) == 1, 1, both.min(axis=1)), ["No", "Yes"])


HETEROGENEITY: Mapping[str, Coding] = {
    "gestation": _published_cut("lmp", "gestation", "paper"),
    "birthweight": _published_cut("birthweight", "birthweight", "paper"),
    "apgar": _item("apgar"),
}
POWER_EXPONENTIAL: Mapping[str, Coding] = {
    "cohort": _cohort,
    "year": lambda records: pd.Categorical(records["year"].astype(str)),
    "month": _month,
    "sex": _item("sex"),
    "apgar": _cut("apgar", (5, 9), ("Very low [0,5)", "Low [5,9)", "Regular 9+")),
    "gestation": _gestation_by_cohort,
    "origin": _item("origin"),
    "education": _item("education", "Elementary or less", "High school", "College or university"),
}
DRAFT: Mapping[str, Coding] = {
    "birthweight": _published_cut("birthweight", "birthweight", "draft"),
    "gestation": _cut(
        "lmp",
        (*_WEEKS, 39, 41, 42),
        (
            *("Extremely preterm <28", "Very preterm [28, 32)"),
            *("Moderate to late preterm [32, 37)", "Early term [37, 39)", "Full term [39, 41)"),
            *("Late term [41, 42)", "Post term [42, 50)"),
        ),
    ),
    "apgar": _item("apgar"),
    "anomalies": _anomalies,
    "plurality": _item("plurality"),
    "injury": _item("injury"),
    "sex": _item("sex"),
    "education": _cut(
        "years_at_school",
        (1, 9, 13),
        ("No education", "Elementary school", "High school", "College"),
    ),
    "origin": _item("origin"),
    "marital": _item("marital"),
    "residence": _item(
        "residence",
        *("Residents", "Intrastate nonresidents", "Interstate nonresidents", "Foreign residents"),
    ),
    "mother_age": _mothers_age,
    "alcohol_tobacco": _alcohol_or_tobacco,
    "cause": _item("cause"),
    "any_anomaly": _item("anomalies"),  # on either certificate, whatever its class
    "years": _cut("year", [2007], ("2005-2006", "2007-2010")),  # most anomalies left the files
}
