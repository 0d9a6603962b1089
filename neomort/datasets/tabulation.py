"""Tabulates NCHS's death records into the built-in data sets.

The records hold no births, so those come from Schöley's tables. As in his, foreign residents are
kept, record weights are not applied, and a death on day 365 falls outside the year.
"""

import hashlib
import re
from pathlib import Path

import numpy as np
import pandas as pd

from neomort.datasets import codings
from neomort.datasets.catalogue import CLINICAL, CLINICAL_BIRTHS, ILTS, LIFETAB, DataSet
from neomort.datasets.counts import Tally
from neomort.errors import DataError
from neomort.lifetable import Strata
from neomort.lifetable.strata import MISSING
from neomort.readers.nchs.deaths import read_deaths
from neomort.util.arrays import Floats

Births = tuple[Strata, Floats]

_CODINGS = {LIFETAB: codings.HETEROGENEITY, ILTS: codings.POWER_EXPONENTIAL, None: codings.DRAFT}
_NBER_NAME = re.compile(r"linkco(\d{4})us_?num\b", re.IGNORECASE)
_STATA_NAMES = {
    "birthweight_c": "birthweight",
    "gestation_at_delivery_c": "gestation",
    "apgar5": "apgar",
    "congenital_anomalies": "anomalies",
}


def record_files(folder: Path, years: set[int]) -> dict[int, Path]:
    """Return each year's file of deaths, from the folder or one just below it."""
    paths = sorted(folder.glob("*/*")) + sorted(folder.glob("*"))
    found = {int(m[1]): path for path in paths if (m := _NBER_NAME.match(path.name))}
    if missing := sorted(years - found.keys()):
        raise DataError(
            f"{folder} lacks the death records of {', '.join(map(str, missing))}. It must hold "
            f"NBER's birth cohort numerator files, such as linkco{missing[0]}us_num.csv.zip."
        )
    return {year: found[year] for year in sorted(years)}


def read_records(files: dict[int, Path]) -> pd.DataFrame:
    parts = []
    for year, path in files.items():
        parts.append(read_deaths(path, codings.ITEMS))
        if (parts[-1]["year"] != year).any():
            raise DataError(f"{path} holds other births than those of {year}.")
    return pd.concat(parts, ignore_index=True).query("days < 365")


def clinical_births(folder: Path) -> Births | None:
    """Return the births of the clinical cohort, if Schöley's file is in or beside the folder."""
    places = (place / CLINICAL_BIRTHS.name for place in (folder, folder.resolve().parent))
    if not (path := next(filter(Path.is_file, places), None)):
        return None
    if hashlib.sha256(path.read_bytes()).hexdigest() != CLINICAL_BIRTHS.sha256:
        raise DataError(f"{path} is not the published file. Get it from {CLINICAL_BIRTHS.url}.")
    rows = pd.read_stata(path).query("x == 0").rename(columns=_STATA_NAMES)
    return draft_births(rows[list(CLINICAL.factors)].astype(str), rows["Nx"].to_numpy(float))


def draft_births(levels: pd.DataFrame, births: Floats) -> Births:
    """Return births by the draft's levels, with the strata in their natural order."""
    none = pd.DataFrame(columns=["birthweight", *codings.ITEMS], dtype=int)
    columns = {
        str(name): pd.Categorical(
            column.replace("unknown", MISSING), codings.DRAFT[str(name)](none).categories
        )
        for name, column in levels.items()
    }
    strata, stratum = Strata.from_columns(columns).grouped(list(columns))
    return strata, np.bincount(stratum, births).astype(float)


def tabulate(records: pd.DataFrame, dataset: DataSet, births: Births) -> Tally:
    strata, born = births
    own = records[records["year"].isin(dataset.years) & (records["age"] < dataset.days)]
    levels = pd.DataFrame({f: _CODINGS[dataset.source][f](own) for f in strata.factors}, own.index)
    places = {labels: k for k, labels in enumerate(strata.labels())}
    stratum = np.array([places.get(row[1:], -1) for row in levels.itertuples(name=None)])
    # Some of the papers' tables leave out the births whose level is missing.
    lost = (stratum < 0) & ~((levels == MISSING).any(axis=1) & (dataset.source is ILTS))
    if lost.any():
        named = ", ".join(levels[lost].iloc[0])
        raise DataError(f"{dataset.id} has no births for {lost.sum():,} deaths, as in {named}.")
    return Tally(strata, born, _by_age(own["age"], stratum, len(strata), dataset.days))


def tabulate_causes(records: pd.DataFrame) -> Tally:
    """Return the deaths of 2005-2010 by their underlying cause."""
    return _deaths_by(records, ["cause"])


def tabulate_congenital(records: pd.DataFrame) -> Tally:
    """Return the deaths of 2005-2010 from congenital causes, by what the birth record shows."""
    congenital = records[codings.DRAFT["cause"](records) == "congenital"]
    return _deaths_by(congenital, ["years", "any_anomaly", *CLINICAL.factors])


def _deaths_by(records: pd.DataFrame, factors: list[str]) -> Tally:
    own = records[records["year"].isin(CLINICAL.years)]
    columns = {factor: codings.DRAFT[factor](own) for factor in factors}
    strata, stratum = Strata.from_columns(columns).grouped(factors)
    return Tally(strata, None, _by_age(own["age"], stratum, len(strata), CLINICAL.days))


def _by_age(ages: pd.Series, stratum: np.ndarray, strata: int, days: int) -> Floats:
    breaks = Tally.breaks_to(days)
    bins = np.arange(strata + 1) - 0.5, breaks
    return np.histogram2d(stratum, ages, bins)[0]
