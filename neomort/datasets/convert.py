"""Converts the four source files to counts on each data set's finest age grid."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from neomort.datasets import catalogue
from neomort.datasets.catalogue import DataSet, Source
from neomort.datasets.counts import Counts
from neomort.lifetable import Strata
from neomort.lifetable.ages import HOUR
from neomort.util.arrays import Floats

_FACTOR_NAMES = {
    "gestation_at_delivery_c4": "gestation",
    "birthweight_c4": "birthweight",
    "apgar5": "apgar",
    "apgar5_c3": "apgar",
    "education_of_mother_c3": "education",
    "race_and_hispanic_orig_of_mother_c4": "origin",
}
_COHORTS = {"[1995,2000)": "1995-1999", "[2005,2010)": "2005-2009"}
# ilts.Rdata lists each factor's reference level first.
_NATURAL_ORDER = {
    "apgar": ["Very low [0,5)", "Low [5,9)", "Regular 9+"],
    "education": ["Elementary or less", "High school", "College or university"],
    "gestation": [
        "Extremely preterm <28w",
        "Very preterm [28,32)w",
        "Moderate to late preterm [32,37)w",
        "Term 37w+",
    ],
}


def convert(folder: Path) -> Iterator[tuple[DataSet, Counts]]:
    """Yield every data set that the folder's verified source files hold."""
    readers = {
        catalogue.LIFETAB: _from_lifetab,
        catalogue.ILTS: _from_ilts,
        catalogue.CONCEPTION: _from_conception,
        catalogue.FETAL_INFANT: _from_fetal_infant,
    }
    parts = {source: _read(folder, source) for source in catalogue.SOURCES}
    for dataset in catalogue.FETCHABLE:
        assert dataset.source
        rows = parts[dataset.source][dataset.part].rename(columns=_FACTOR_NAMES)
        yield dataset, readers[dataset.source](rows, dataset.factors)


def _read(folder: Path, source: Source) -> dict[str, pd.DataFrame]:
    path = folder / source.name
    if path.suffix == ".csv":
        rows = pd.read_csv(path)
        return {"": rows.assign(cohort=rows["date_of_conception_y"].astype(int).astype(str))}

    import rdata

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Missing constructor")  # tibbles and dates read fine
        return rdata.read_rds(path) if path.suffix == ".rds" else rdata.read_rda(path)


def _spread(
    rows: pd.DataFrame, factors: tuple[str, ...], age: str, *columns: str
) -> tuple[Strata, Floats, list[Floats]]:
    """Turn long rows into arrays of strata × ages, with 0 where there is no row."""
    if factors:
        strata, stratum = Strata.from_columns({f: rows[f] for f in factors}).grouped(factors)
    else:
        strata, stratum = Strata.from_columns({}), np.zeros(len(rows), dtype=np.intp)
    starts, interval = np.unique(rows[age].to_numpy(float), return_inverse=True)
    arrays = np.zeros((len(columns), len(strata), len(starts)))
    arrays[:, stratum, interval] = rows[list(columns)].to_numpy(float).T
    return strata, np.append(starts, starts[-1] + 1), list(arrays)


def _from_lifetab(rows: pd.DataFrame, factors: tuple[str, ...]) -> Counts:
    rows = rows.rename(columns=lambda name: name.removesuffix("_jk").removesuffix("_j"))
    strata, breaks, (at_risk, deaths, exposure) = _spread(
        rows[rows["x"] < 365], factors, "x", "N", "D", "O"
    )
    # Day 0's exposure was built from the first hour's deaths, so it gives them back.
    births, day_0 = at_risk[:, 0], deaths[:, 0]
    time_of_dead = exposure[:, 0] - (births - day_0)
    first_hour = np.round(2 * (day_0 * 25 / 48 - time_of_dead)) + 0.0
    first_hour_exposure = (births - first_hour / 2) * HOUR

    def split(counts: Floats, first: Floats, rest: Floats) -> Floats:
        return np.column_stack([first, rest, counts[:, 1:]])

    deaths = split(deaths, first_hour, day_0 - first_hour)
    return Counts(
        strata,
        np.insert(breaks, 1, HOUR),
        split(at_risk, births, births - first_hour),
        deaths,
        split(exposure, first_hour_exposure, exposure[:, 0] - first_hour_exposure),
        np.zeros_like(deaths),
    )


def _from_ilts(rows: pd.DataFrame, factors: tuple[str, ...]) -> Counts:
    if "cohort" in factors:
        rows = rows.assign(cohort=rows["cohort"].astype(str).map(_COHORTS))
    if "month" in factors:
        days, month = np.unique(rows["date_of_delivery_ym"].to_numpy(int), return_inverse=True)
        dates = days.astype("datetime64[D]")
        rows = rows.assign(
            year=np.datetime_as_string(dates, "Y")[month],
            month=np.datetime_as_string(dates, "M")[month],
        )
    for factor in _NATURAL_ORDER.keys() & set(factors):
        rows = rows.assign(**{factor: rows[factor].cat.reorder_categories(_NATURAL_ORDER[factor])})
    strata, breaks, counts = _spread(rows, factors, "x", "Nx", "nDx", "nEx", "nCx")
    return Counts(strata, breaks, *counts)


def _from_conception(rows: pd.DataFrame, factors: tuple[str, ...]) -> Counts:
    rows = rows[rows["x"] < 365].sort_values(list(factors))
    strata, breaks, (listed, deaths) = _spread(rows, factors, "x", "Nx", "Dx")
    # A day without deaths has no row, so the numbers at risk are counted down from births.
    at_risk = listed[:, :1] - np.cumsum(deaths, axis=1) + deaths
    return Counts(strata, breaks, at_risk, deaths, at_risk - deaths / 2, np.zeros_like(deaths))


def _from_fetal_infant(rows: pd.DataFrame, factors: tuple[str, ...]) -> Counts:
    # The source censors the dead too, which drives its numbers at risk to nothing after week 89.
    rows = rows[rows["x"].between(23, 89)].sort_values(list(factors))
    rows = rows.assign(alive=rows["f"] + rows["i"], dead=rows["fd"] + rows["id"])
    strata, breaks, (at_risk, deaths, censored, fetal, born) = _spread(
        rows, factors, "x", "alive", "dead", "ic", "fd", "fi"
    )
    exposure = at_risk - (deaths + censored) / 2
    return Counts(strata, breaks, at_risk, deaths, exposure, censored, fetal, born)
