"""How one sheet will be read: its shape, its columns' roles, its factors and its units."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, DataError
from neomort.lifetable.ages import YEAR
from neomort.readers import cuts
from neomort.readers.age_codes import (
    AgeCode,
    code_named,
    in_words,
    recognised_code,
    unit_of_bare_numbers,
)
from neomort.readers.age_labels import Label, implied_unit, read_label
from neomort.readers.factors import UNKNOWN, Factor, factor_name
from neomort.readers.headings import RATE_ROLES, SEXES, constant_texts, split_heading
from neomort.readers.limits import MAX_FACTORS
from neomort.readers.log import Log, listed
from neomort.readers.numbers import Numbers, loosely
from neomort.readers.options import Options
from neomort.readers.roles import (
    Roles,
    changing_with_age,
    has_dates,
    is_wonder,
    refuse_twins,
    repeating_others,
    roles_of,
)
from neomort.readers.sheet import Batch, Sheet, key_of
from neomort.readers.survey_columns import DHS_FACTORS, DHS_NAMES, is_dhs, refuse_misfits
from neomort.readers.symbols import letter_of
from neomort.readers.synonyms import PERSONAL, THOUSANDS, role_named, unit_in
from neomort.readers.units import UNITS

RECORDS, DHS, WONDER = "individual records", "DHS birth histories", "CDC WONDER export"
LONG, WIDE, SURVIVORS = "life table", "deaths with age groups as columns", "survivors by age"
RATES, BIRTHS, POPULATION = "probabilities or rates by age", "births", "exposure by age"

_MAX_CODES = 31  # a column with more different numbers than this is a measurement
_NOT_NUMBERS = {
    "factor",
    "id",
    "age_unit",
    "cause",
    "cluster",
    "ignore",
    "died",
    "alive",
    "birth_date",
    "death_date",
    "end_date",
}

# The Human Mortality Database's titles.
_HMD = re.compile(
    r"\((period|cohort) \d+x\d+\)|\(Lexis triangle|Population size \(|Methods Protocol"
)
_FULL_NAME = r"^\p{Lu}[\p{L}'.-]*,?( \p{L}[\p{L}'.-]*)+$"
_OPEN_CLASS = "Y_OPEN"  # Eurostat's last age group, which begins where the others end


def _names_people(key: str, cells: pl.Series) -> bool:
    """Say whether a column of text is so varied that its levels would point to single children."""
    count, different = len(cells), cells.n_unique()
    if key.endswith("id") and different > _MAX_CODES:
        return True
    if PERSONAL.fullmatch(key) or different > min(max(_MAX_CODES, count // 2), 1000):
        return True
    if cells.str.contains(f"(?i)^({SEXES})$").all():
        return False
    if 2 * different > count and cells.str.contains(_FULL_NAME).all():
        return True  # siblings share their mother's name
    return (different == count and (count > 1 or key == "name")) or (
        count >= 8 and 4 * different > 3 * count
    )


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
        if plan.shape in (LONG, SURVIVORS, WONDER, POPULATION) or (
            plan.shape == RATES and plan.all("age")
        ):
            guessed = [c for c, role in roles.items() if role == "factor" and c not in plan.roles]
            roles |= dict.fromkeys(changing_with_age(sheet, roles, guessed), "ignore")
            if sum(role == "factor" for role in roles.values()) > MAX_FACTORS:
                roles |= dict.fromkeys(repeating_others(sheet, roles, guessed), "ignore")
        return replace(plan, roles=roles)

    def all(self, *roles: str) -> list[int]:
        return sorted(column for column, role in self.roles.items() if role in roles)

    def one(self, role: str) -> int | None:
        columns = self.all(role)
        if len(columns) > 1:
            names = listed(self.sheet.names[column] for column in columns)
            raise ChoiceError("column", f"Only one column can be {role}, not all of {names}.")
        return columns[0] if columns else None

    def is_given(self, column: int) -> bool:
        """Say whether the user has said what the column means."""
        return column in map(self.sheet.find, self.options.column)

    def is_wanted(self, column: int) -> bool:
        return self.factor_name(column) in map(factor_name, self.options.by or ())

    def is_unnamed(self, column: int) -> bool:
        """Say whether a column of counts has a heading such as `2019`, that names no count."""
        name = self.sheet.names[column]
        is_named = role_named(self.sheet.keys[column]) in (self.roles[column], "died", "alive")
        if is_named or self.is_given(column) or self.roles[column] == "survivors":
            return False
        rest, levels = split_heading(name)
        return not rest if levels else not (letter_of(name) or role_named(rest))

    @property
    def has_dates(self) -> bool:
        return has_dates(set(self.roles.values()))

    @property
    def is_table(self) -> bool:
        return self.shape not in (RECORDS, DHS)

    @cached_property
    def shape(self) -> str | None:
        has = set(self.roles.values())
        if is_dhs(self.sheet):
            return DHS
        if is_wonder(self.sheet):
            return WONDER
        if "age" in has and has & {"deaths", "survivors"}:
            return LONG if "deaths" in has else SURVIVORS
        if has & set(RATE_ROLES):
            return RATES if "age" in has or len(self.all(*RATE_ROLES)) > 1 else None
        if "age" in has and not has & {"died", "alive", "birth_date"}:
            if has & {"person_years", "exposure"}:
                return POPULATION
            if "births" in has:
                return None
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
        if self.all("age") and self.all("births") and not self.all("deaths"):
            age = sheet.names[self.all("age")[0]]
            raise DataError(
                f"{sheet.file} has ages and births, but no deaths. Name those with --column "
                f"NAME=deaths. If it is a file of births and {age!r} is the mother's, add --column "
                f"'{age}=factor'; if it is a population by age, give it with --exposure."
            )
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
        if self.shape in (LONG, RATES, SURVIVORS):  # its rates show the decimal mark too
            columns += self.all("ignore")
        numbers = Numbers.of(self.sheet, columns, self.options.decimal)
        return replace(numbers, thousands=frozenset(self.in_thousands))

    @cached_property
    def in_thousands(self) -> list[int]:
        """Return the columns of counts that their name, or the title, says are in thousands."""
        counts = self.all("deaths", "births", "at_risk", "exposure", "person_years")
        if not self.is_table or (
            named := [c for c in counts if THOUSANDS.search(self.sheet.keys[c])]
        ):
            return named if self.is_table else []
        texts = self.sheet.title, *constant_texts(self.sheet)
        if not any(THOUSANDS.search(key_of(text)) for text in texts):
            return []
        if len({self.roles[column] for column in counts}) > 1:
            raise DataError(
                f"{self.sheet.file} says that numbers are in thousands, but not which. Head those "
                "columns as in `Population (thousands)`, or remove the word if none is."
            )
        return counts

    @cached_property
    def stated_unit(self) -> float | None:
        """Return the ages' unit in days, if the user or the file says what it is."""
        if self.options.age_unit:
            return UNITS[self.options.age_unit]
        if (age := self.one("age")) is None:
            return None
        if _HMD.search(self.sheet.title):
            return YEAR
        named = unit_in(self.sheet.keys[age]) or implied_unit(list(self.age_labels))
        return named or unit_of_bare_numbers(self.sheet.file, self.age_labels)

    @property
    def assumes_days(self) -> bool:
        """Say whether nothing at all gives the ages a unit."""
        labels = (
            self.age_labels.values()
            if self.all("age")
            else map(read_label, (self.sheet.names[c] for c in self.all("deaths", *RATE_ROLES)))
        )
        is_worded = any(label and label.low_unit for label in labels)
        return not (self.has_dates or is_worded or self.stated_unit)

    @cached_property
    def age_code(self) -> AgeCode | None:
        """Return the code that the ages or their units are in, if any."""
        if self.options.age_code:
            return code_named(self.options.age_code)
        if self.options.age_unit or self.all("age_unit") or not self.all("age"):
            return None
        age = self.all("age")[0]
        name = recognised_code(self.sheet.keys[age], self.sheet.sample(age).to_list())
        return code_named(name) if name else None

    def in_words(self, batch: Batch) -> Batch:
        """Return the batch with coded ages, and ages beside a unit, written as `3 months`."""
        if not self.all("age"):
            return batch
        age = self.all("age")[0]
        if (batch.cells[age] == _OPEN_CLASS).any():
            oldest = batch.cells[age].str.extract(r"^Y(?:\d+-)?(\d+)$").cast(pl.Int64).to_list()
            last = f"Y_GE{max(filter(None, oldest), default=0) + 1}"
            batch = batch.with_cells(age, batch.cells[age].replace(_OPEN_CLASS, last))
        return in_words(batch, age, self.one("age_unit"), self.age_code)

    @cached_property
    def age_labels(self) -> dict[str, Label]:
        """Return what each age in the file says, unless they begin as plain numbers."""
        if self.has_dates or not self.all("age"):
            return {}
        age = self.all("age")[0]
        first = self.in_words(self.sheet.head).cells[age].unique()
        if not any(map(read_label, first.filter(loosely(first).is_null()))):
            return {}
        batches = self.sheet.batches(self.all("age", "age_unit"), Log())
        texts = pl.concat(self.in_words(batch).cells[age].unique() for batch in batches)
        return {text: label for text in texts.unique().sort() if (label := read_label(text))}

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
        wanted = self.is_wanted(column)
        if self._cuts(column):
            return "grouped"
        if is_dhs(sheet) and not wanted and key not in DHS_FACTORS:
            return "ignore"
        if self.is_table:
            is_measure = self.shape == WIDE and read_label(sheet.names[column])
            return "ignore" if is_measure else "factor"
        cells = sheet.sample(column)
        cells = cells.filter(~cells.str.contains(UNKNOWN))
        values, different = loosely(cells), cells.n_unique()
        if values.null_count() > len(values) // 100 or values.is_empty():
            return "ignore" if _names_people(key, cells) and not wanted else "factor"
        counts_rows = len(values) > 2 and values[0] in (0, 1) and (values.diff() == 1).all()
        if counts_rows and not wanted:
            return "ignore"
        if self._published(column, values):
            return "grouped"
        are_codes = different <= _MAX_CODES and not (different == len(cells) >= 8 and not wanted)
        if are_codes or (key.endswith(("year", "cohort", "code")) and different < 999):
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
