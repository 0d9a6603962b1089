"""How one sheet will be read: its shape, its columns' roles, its factors and its units."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, DataError
from neomort.readers import cuts
from neomort.readers.age_labels import implied_unit, read_label
from neomort.readers.factors import UNKNOWN, Factor, factor_name
from neomort.readers.log import Log, listed
from neomort.readers.numbers import Numbers, loosely
from neomort.readers.options import Options
from neomort.readers.roles import (
    Roles,
    changing_with_age,
    has_dates,
    is_wonder,
    refuse_twins,
    roles_of,
)
from neomort.readers.sheet import Sheet
from neomort.readers.survey_columns import DHS_FACTORS, DHS_NAMES, is_dhs, refuse_misfits
from neomort.readers.synonyms import unit_in
from neomort.readers.units import UNITS

RECORDS, DHS, WONDER = "individual records", "DHS birth histories", "CDC WONDER export"
LONG, WIDE, SURVIVORS = "life table", "deaths with age groups as columns", "survivors by age"
BIRTHS = "births"

_MAX_CODES = 31  # a column with more different numbers than this is a measurement
_NOT_NUMBERS = {
    "factor",
    "cause",
    "cluster",
    "ignore",
    "died",
    "alive",
    "birth_date",
    "death_date",
    "end_date",
}


@dataclass(frozen=True)
class Plan:
    sheet: Sheet
    options: Options
    roles: Roles

    @classmethod
    def of(cls, sheet: Sheet, options: Options) -> "Plan":
        """Give every column a role."""
        plan = cls(sheet, options, roles_of(sheet, options))
        left = (column for column in range(len(sheet.names)) if column not in plan.roles)
        roles = plan.roles | {column: plan._as_factor(column) for column in left}
        if plan.shape in (LONG, SURVIVORS, WONDER):
            guessed = [c for c, role in roles.items() if role == "factor" and c not in plan.roles]
            roles |= dict.fromkeys(changing_with_age(sheet, roles, guessed), "ignore")
        return replace(plan, roles=roles)

    def all(self, *roles: str) -> list[int]:
        return sorted(column for column, role in self.roles.items() if role in roles)

    def one(self, role: str) -> int | None:
        columns = self.all(role)
        if len(columns) > 1:
            names = listed(self.sheet.names[column] for column in columns)
            raise ChoiceError("column", f"Only one column can be {role}, not all of {names}.")
        return columns[0] if columns else None

    @cached_property
    def shape(self) -> str | None:
        has = set(self.roles.values())
        if is_dhs(self.sheet):
            return DHS
        if is_wonder(self.sheet):
            return WONDER
        if "age" in has and has & {"deaths", "survivors"}:
            return LONG if "deaths" in has else SURVIVORS
        if "age" in has or has_dates(has):
            return RECORDS
        if len(self.all("deaths")) > 1:
            return WIDE
        return BIRTHS if "births" in has and "deaths" not in has else None

    def require_shape(self) -> str:
        refuse_twins(self.sheet, self.roles)
        refuse_misfits(self.sheet, self.options, self.shape in (RECORDS, BIRTHS, None))
        if self.shape:
            return self.shape
        sheet = self.sheet
        if not sheet.headed:
            raise DataError(
                f"{sheet.file} has no header, so its {len(sheet.names)} columns could mean "
                "anything. Name them with --header, as in --header country,age,population,deaths."
            )
        raise DataError(
            f"{sheet.file} has no column of ages at death that neomort knows; its columns are "
            f"{listed(map(repr, sheet.names), 12)}. A life table needs age, deaths and at_risk, "
            "exposure or births; records need age and died, or birth_date and death_date. "
            "Say which is which, as in --column Alter=age."
        )

    @cached_property
    def numbers(self) -> Numbers:
        columns = [column for column, role in self.roles.items() if role not in _NOT_NUMBERS]
        if self.shape == LONG:  # its rates show the decimal mark too
            columns += self.all("ignore")
        return Numbers.of(self.sheet, columns, self.options.decimal)

    @cached_property
    def stated_unit(self) -> float | None:
        """Return the ages' unit in days, if the user or the file says what it is."""
        if self.options.age_unit:
            return UNITS[self.options.age_unit]
        if (age := self.one("age")) is None:
            return None
        return unit_in(self.sheet.keys[age]) or implied_unit(self.sheet.sample(age).to_list())

    def unit_of(self, column: int) -> float:
        own = None if self.roles[column] == "age" else unit_in(self.sheet.keys[column])
        return own or self.stated_unit or 1.0

    def factors(self, log: Log) -> list[Factor]:
        """Return all the factors that --by can name, in the file's order."""
        found = list(self._factors(log))
        names = [factor.name for factor in found]
        if twins := [name for name in names if names.count(name) > 1]:
            raise DataError(f"{self.sheet.file} has two columns named like {twins[0]}. Rename one.")
        return found

    def describe(self, factors: tuple[str, ...]) -> str:
        names = self.sheet.names
        used = [
            c for c in sorted(self.roles) if self.roles[c] not in ("factor", "grouped", "ignore")
        ]
        meant = listed((f"{names[c]} = {self.roles[c]}" for c in used), 7)
        if self.shape == DHS:
            meant = listed(names[c] for c in used)
        unused = [
            n
            for c, n in enumerate(names)
            if n and c not in used and self.factor_name(c) not in factors
        ]
        return f"{meant}; not used: {listed(unused, 5)}" if unused else meant

    def factor_name(self, column: int) -> str:
        key = self.sheet.keys[column]
        return DHS_NAMES[key] if is_dhs(self.sheet) and key in DHS_NAMES else factor_name(key)

    def _cuts(self, column: int) -> cuts.Groups | None:
        asked = (c for name, c in self.options.cut.items() if self.sheet.find(name) == column)
        return next((cuts.asked_for(self.factor_name(column), c) for c in asked), None)

    def _as_factor(self, column: int) -> str:
        sheet, key = self.sheet, self.sheet.keys[column]
        wanted = self.factor_name(column) in map(factor_name, self.options.by or ())
        if self._cuts(column):
            return "grouped"
        if is_dhs(sheet) and not wanted and key not in DHS_FACTORS:
            return "ignore"
        if self.shape not in (RECORDS, DHS):
            is_measure = self.shape == WIDE and read_label(sheet.names[column])
            return "ignore" if is_measure else "factor"
        cells = sheet.sample(column)
        cells = cells.filter(~cells.str.contains(UNKNOWN))
        values, different = loosely(cells), cells.n_unique()
        if values.null_count() > len(values) // 100 or values.is_empty():
            is_unique = different > max(_MAX_CODES, len(cells) // 2) or different > 1000
            return "ignore" if is_unique and not wanted else "factor"
        if self._published(column, values):
            return "grouped"
        if different <= _MAX_CODES or (
            key.endswith(("year", "cohort", "code")) and different < 999
        ):
            return "factor"
        if key.endswith("id"):
            return "factor" if wanted else "ignore"
        return "grouped"

    def _published(self, column: int, values: pl.Series) -> cuts.Groups | None:
        groups = cuts.published(self.factor_name(column))
        middle = values.median()
        in_unit = (
            groups and isinstance(middle, float) and middle == np.clip(middle, *groups.possible)
        )
        return groups if in_unit else None

    def _factors(self, log: Log) -> Iterator[Factor]:
        by = self.options.by
        for column in self.all("factor", "grouped"):
            name, groups = self.factor_name(column), None
            if self.roles[column] == "grouped":
                values = self.numbers.parse(self.sheet.head, column).drop_nulls()
                groups = self._cuts(column) or self._published(column, values)
                how = (
                    "" if groups else f", the quartiles of the first {len(self.sheet.head):,} rows"
                )
                groups = groups or self._quartiles(column, values)
                if by is None or name in map(factor_name, by):
                    points = ", ".join(f"{point:g}" for point in groups.points)
                    log.note(f"{name} is cut at {points}{how}; --cut {name}=A,B,C cuts elsewhere.")
            yield Factor(name, column, self.sheet.orders.get(column, ()), groups)

    def _quartiles(self, column: int, values: pl.Series) -> cuts.Groups:
        if values.is_empty():
            raise ChoiceError("column", f"{self.sheet.names[column]!r} has no numbers to group.")
        quartiles = np.quantile(values.to_numpy(), [0.25, 0.5, 0.75], method="higher")
        return cuts.Groups.at(sorted({float(f"{point:.4g}") for point in quartiles}))
