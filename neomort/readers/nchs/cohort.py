"""Adds up NCHS's files into one cohort."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from neomort.errors import DataError
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR
from neomort.readers.factors import Factor
from neomort.readers.log import Log, counted, listed
from neomort.readers.nchs.covariates import Covariate, covariates
from neomort.readers.nchs.decoding import Values, decoded
from neomort.readers.nchs.files import LinkedFile, Records
from neomort.readers.nchs.years import Years
from neomort.readers.options import Options
from neomort.readers.shapes.births import Births, no_births
from neomort.readers.shapes.events import DEATH, condensed, tabulated
from neomort.readers.units import INFANCY
from neomort.util.arrays import Floats, Indices, Mask

COHORT_FILES, PERIOD_FILES = "NCHS cohort-linked records", "NCHS period-linked records"
_GRID = np.array([0, HOUR, *range(1, int(INFANCY) + 1)])
_ITEMS = "days", "five_groups", "residence"
_FOREIGN = 3
# The first and last day of each of NCHS's five age groups, which count from 1.
_FIRST_DAY, _LAST_DAY = np.array([[0, 0, 0, 1, 7, 28], [365, 0, 0, 6, 27, 365]])
_USUAL_DEATHS_PER_1000 = 3, 12


def linked_table(
    files: Sequence[LinkedFile], births: Births | None, options: Options, log: Log
) -> tuple[LifeTable, str]:
    """Return the table, and which kind of linked file it comes from."""
    numerators = [file for file in files if file.is_numerator]
    denominators = [file for file in files if not file.is_numerator]
    if denominators and births:
        raise DataError(f"{denominators[0].name} holds the births. Give no others.")
    reader = _Reader(covariates(options), options, log)
    for file in numerators if denominators else ():
        if file.layout.link:
            reader.learn_deaths(file)
        else:
            log.note(f"{file.name} was not read: the file of births holds the same deaths.")
    parts = (events for file in denominators or numerators for events in reader.events(file))
    events = condensed(parts, [HOUR])
    reader.report_links()

    deaths = float(events.filter(pl.col("kind") == DEATH)["weight"].sum())
    if not (denominators or births):
        raise no_births(files[0].name, deaths, " NCHS keeps them in the denominator file.")
    if not deaths:
        raise DataError(f"No birth in {listed(f.name for f in files)} is linked to a death.")
    kept, events = _labelled(events, reader.covariates, options, log)
    asked = options.breaks if isinstance(options.breaks, tuple) else ()
    table = tabulated(events, kept, _GRID, asked, log, births)

    periods = [] if denominators else reader.years.on_period_files()
    for warning in *periods, *reader.years.on_items(table.factors):
        log.warn(warning)
    if not periods:
        log.note(f"These are the births of {listed(map(str, reader.years.all()), 30)}.")
    log.note("Record weights are not applied.")
    if "gestation" in table.factors and options.gestation == "lmp":
        log.note(
            "Gestation is from the last menstrual period; --gestation obstetric takes the estimate."
        )
    rate = 1000 * deaths / table.births.sum()
    if not _USUAL_DEATHS_PER_1000[0] <= rate <= _USUAL_DEATHS_PER_1000[1]:
        log.warn(
            f"{rate:.1f} of 1,000 die, far from the 5 to 8 of a whole US cohort. Check the files."
        )
    return table, PERIOD_FILES if periods else COHORT_FILES


def _labelled(
    events: pl.DataFrame, chosen: list[Covariate], options: Options, log: Log
) -> tuple[list[Factor], pl.DataFrame]:
    absent = [c for c in chosen if options.by is None and events[c.factor.slot].max() == 0]
    if absent:
        log.note(f"These files do not have {listed(c.factor.name for c in absent)}.")
    kept = [covariate for covariate in chosen if covariate not in absent]
    return [c.factor for c in kept], events.with_columns(
        c.labels(events[c.factor.slot]) for c in kept
    )


class _Reader:
    def __init__(self, chosen: list[Covariate], options: Options, log: Log) -> None:
        self.covariates, self.options, self.log = chosen, options, log
        self.years = Years()
        self._read: set[tuple[object, ...]] = set()
        # From 2016: the ages at death by link, and the years whose deaths are all at hand.
        self._deaths = pl.DataFrame(schema={"link": pl.Int64, "age": pl.Float64, "year": pl.Int16})
        self._death_years: set[int] = set()
        self._linked = 0

    def learn_deaths(self, file: LinkedFile) -> None:
        for records, values in decoded(file, _ITEMS, self.log):
            link = _links(file, records)
            age = ages_at_exit(file, records, values, np.ones(len(link), dtype=bool))
            found = pl.DataFrame({"link": link, "age": age, "year": values["year"]})
            self._deaths = pl.concat([self._deaths, found]).unique("link", keep="first")
            self._death_years |= set(np.unique(link % 10_000).tolist())

    def events(self, file: LinkedFile) -> Iterator[pl.DataFrame]:
        items = dict.fromkeys([*_ITEMS, *(covariate.item for covariate in self.covariates)])
        if file.layout.link and not file.is_numerator:
            del items["days"], items["five_groups"]
        for number, (records, values) in enumerate(decoded(file, list(items), self.log)):
            if number == 0 and not self._is_wanted(file, values):
                return
            if "days" in values:
                died = (values["flag"] == 1) | (values["days"] >= 0) | file.is_numerator
                age = ages_at_exit(file, records, values, died)
            else:
                age = self._linked_ages(file, records)
            self.years.add(
                file, values["year"], {c.factor.name: values[c.item] for c in self.covariates}
            )
            events = pl.DataFrame(
                [c.codes(values[c.item]) for c in self.covariates] + [pl.Series("age", age)]
            ).with_columns(
                kind=pl.Series(age < INFANCY).cast(pl.Int8), weight=1.0, records=pl.lit(1, pl.Int64)
            )
            if not self.options.foreign_residents:
                foreign = values["residence"] == _FOREIGN
                reason = "foreign residents; --foreign-residents keeps them"
                self.log.set_aside(file.name, records.rows[foreign].tolist(), reason)
                events = events.filter(~foreign)
            yield events

    def _is_wanted(self, file: LinkedFile, first: dict[str, Values]) -> bool:
        """Tell whether to count a file. Archives from 2016 hold two years each, and overlap."""
        year = int(np.median(first["year"]))
        identity = (
            year,
            b"" if file.layout.link else first["birthweight"].tobytes(),
            file.is_numerator,
        )
        if identity in self._read and not (file.is_numerator and file.layout.link):
            self.log.note(f"{file.name} repeats the births of {year}, and was not counted again.")
            return False
        if file.layout.link and not file.is_numerator and not {year, year + 1} <= self._death_years:
            if not {year - 1, year} <= self._death_years:
                raise DataError(
                    f"{file.name} has the births of {year}, but not their ages at death. Give the "
                    f"numerator files of {year} and {year + 1} too, or NCHS's whole zip archive."
                )
            self.log.note(
                f"{file.name} was not counted: births of {year} need the deaths of {year + 1}."
            )
            return False
        self._read.add(identity)
        return True

    def _linked_ages(self, file: LinkedFile, records: Records) -> Floats:
        link = pl.Series(_links(file, records))
        age = link.replace_strict(
            self._deaths["link"], self._deaths["age"], default=None, return_dtype=pl.Float64
        )
        unmatched = records.rows[((link >= 10_000) & age.is_null()).to_numpy()]
        if len(unmatched):
            raise DataError(
                f"{file.name}, row {unmatched[0]}: this birth is linked to a death that no "
                "numerator file has."
            )
        self._linked += age.count()
        return age.fill_null(INFANCY).to_numpy()

    def report_links(self) -> None:
        expected = self._deaths.filter(pl.col("year").is_in(self.years.all())).height
        if expected > self._linked:
            self.log.warn(
                f"{counted(expected - self._linked, 'death')} of these cohorts link to no birth, "
                "and were not counted."
            )


def _links(file: LinkedFile, records: Records) -> Indices:
    number, year = map(records.number, file.layout.link)
    return number * 10_000 + year


def ages_at_exit(
    file: LinkedFile, records: Records, values: dict[str, Values], died: Mask
) -> Floats:
    """Return the middle of the hour or day of each death, and a year for survivors."""
    days, group = values["days"], values["five_groups"].clip(0)
    faults = {
        "a death has no age. If this is a period file, get the cohort file instead": (days < 0)
        | ((days == 0) & (group == 0)),
        "the age at death in days lies outside its age group": (days < _FIRST_DAY[group])
        | (days > _LAST_DAY[group]),
    }
    for fault, found in faults.items():
        if (died & found).any():
            raise DataError(f"{file.name}, row {records.rows[died & found][0]}: {fault}.")
    at_death = np.where(
        group == 1, HOUR / 2, np.where(days == 0, (1 + HOUR) / 2, days.clip(0, 364) + 0.5)
    )
    return np.where(died, at_death, INFANCY)
