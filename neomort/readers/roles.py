"""What each column means, and so which shape a table has. The user's word overrides a guess."""

import re
from collections import Counter

import polars as pl

from neomort.errors import ChoiceError, unknown
from neomort.readers.age_labels import read_label
from neomort.readers.numbers import loosely
from neomort.readers.options import Options
from neomort.readers.sheet import Sheet
from neomort.readers.survey_columns import cluster_column, dhs_roles, is_dhs
from neomort.readers.synonyms import DERIVED, IDENTIFIER, rank_of, role_named

_OF_RECORDS = {"died", "alive", "entry", "weight", "birth_date", "death_date", "end_date"}
_OF_TABLES = {"age_end", "width", "at_risk", "survivors", "exposure", "person_years", "ax"}
_OF_TABLES |= {"deaths", "births", "censored"}
# What WONDER can group deaths by, though births have no such thing.
_OF_THE_DEAD = re.compile(r"cause|icd|autopsy|manner|(place|weekday|month)_of_death|death_place")
_BESIDE_AGE_GROUPS = re.compile(r"total|stillbirth|perinatal|indicator|unknown|ignorad|^ign$")

Roles = dict[int, str]  # by column; the others are left to be factors


def is_wonder(sheet: Sheet) -> bool:
    keys = set(sheet.keys)
    return {"deaths", "births"} <= keys and any(f"{key}_code" in keys for key in keys)


def has_dates(roles: set[str]) -> bool:
    """Say whether there is a date of death, or a date of exit and who died on it."""
    has_exit = "end_date" in roles and bool(roles & {"died", "alive"}) and "age" not in roles
    return "birth_date" in roles and ("death_date" in roles or has_exit)


def roles_of(sheet: Sheet, options: Options) -> Roles:
    given = {}
    for name, role in options.column.items():
        if (column := sheet.find(name)) is not None:
            given[column] = role
    guessed = dhs_roles(sheet) if is_dhs(sheet) else _guessed(sheet, given)
    is_table = {"deaths", "survivors", "births"} & set((guessed | given).values())
    if not is_table and (cluster := cluster_column(sheet, options)) is not None:
        guessed[cluster] = "cluster"
    return guessed | given


def require_columns(sheets: list[Sheet], options: Options) -> None:
    for option, names in ("column", options.column), ("cut", options.cut):
        for name in names:
            if all(sheet.find(name) is None for sheet in sheets):
                known = [name for sheet in sheets for name in sheet.names]
                raise ChoiceError(option, unknown("column", name, known))


def refuse_twins(sheet: Sheet, roles: Roles) -> None:
    meant = [(role, sheet.keys[column]) for column, role in sorted(roles.items())]
    for column, (role, key) in enumerate(meant):
        if role not in ("ignore", "cause") and role_named(key) and (role, key) in meant[:column]:
            raise ChoiceError(
                "column",
                f"{sheet.file} has two columns named {sheet.names[column]!r}. Rename one, or "
                f"leave it out by its number: --column {column + 1}=ignore.",
            )


def changing_with_age(sheet: Sheet, roles: Roles, guessed: list[int]) -> list[int]:
    """Return a life table's remarks and measures, which as factors would tear its strata apart."""
    ages = [str(c) for c, role in roles.items() if role in ("age", "cause")]
    factors = [str(c) for c, role in roles.items() if role in ("factor", "grouped")]
    cells = pl.DataFrame({name: sheet.head.cells[int(name)] for name in ages + factors})
    cells = cells.select(pl.all().str.to_lowercase())

    def different(names: list[str]) -> int:
        return cells.n_unique(names) if names else 1

    spare = []
    for column in sorted(guessed, key=lambda c: (different([str(c)]), c), reverse=True):
        others = [name for name in factors if name != str(column)]
        is_coded = f"{sheet.keys[column]}_code" in sheet.keys
        if not is_coded and different(ages + others) == different(ages + factors):
            factors = others
            spare.append(column)
    return [c for c in spare if different([*factors, str(c)]) > different(factors)]


def _guessed(sheet: Sheet, given: Roles) -> Roles:
    free = {column: key for column, key in enumerate(sheet.keys) if column not in given}
    named = {column: role for column, key in free.items() if (role := role_named(key))}
    if is_wonder(sheet):
        return _of_wonder(sheet, free, named)
    roles = _best_of_each(sheet, _told_apart(sheet, named, given), given)
    found = set((roles | given).values())
    if not found & {"age", "birth_date"}:
        roles |= _age_groups(sheet, free)
    elif not found & {"died", "alive", "deaths", "survivors", "birth_date"}:
        roles |= {column: "survivors" for column in free if _falls_from_radix(sheet, column)}

    found = set((roles | given).values())
    is_table = bool(found & {"deaths", "survivors", "births"}) and not found & {
        "died",
        "birth_date",
    }
    misfits = _OF_RECORDS if is_table else _OF_TABLES
    roles = {column: role for column, role in roles.items() if role not in misfits}
    for column, key in free.items():
        is_derived = is_table and DERIVED.fullmatch(key) and _is_numeric(sheet, column)
        if column not in roles and (is_derived or not key or IDENTIFIER.fullmatch(key)):
            roles[column] = "ignore"
    return roles


def _of_wonder(sheet: Sheet, free: dict[int, str], named: Roles) -> Roles:
    roles = {column: role for column, role in named.items() if role in ("deaths", "births")}
    for column, key in free.items():
        if key == "notes" or key.endswith("_code") or DERIVED.fullmatch(key):
            roles[column] = "ignore"
        elif key.startswith("age_of_infant"):
            roles[column] = "age"
        elif _OF_THE_DEAD.search(key):
            roles[column] = "cause"
    return roles


def _told_apart(sheet: Sheet, named: Roles, given: Roles) -> Roles:
    """Settle the names that mean one thing in a life table and another in records."""
    roles = dict(named)
    found = set((named | given).values())
    deaths = [column for column, role in named.items() if role == "deaths"]
    counted = bool(found & (_OF_TABLES - {"deaths", "censored", "age_end"}))
    flags = [c for c in deaths if not counted and _is_flag(sheet, c) and sheet.keys[c] != "deaths"]
    is_table = bool(set(deaths) - set(flags)) or "deaths" in given.values() or "survivors" in found
    ages = [column for column, role in (named | given).items() if role == "age"]
    for column, role in named.items():
        key = sheet.keys[column]
        if column in flags:
            roles[column] = "died"
        elif role == "died" and (is_table or not _is_flag(sheet, column)) and key == "died":
            roles[column] = "deaths" if counted or "age_end" in found else role
        elif role == "died" and is_table:
            del roles[column]
        elif key in ("n", "nx") and is_table:
            is_width = ages and _is_width(sheet, column, ages[0])
            roles[column] = "width" if is_width else "at_risk"
        elif key == "ex" and "survivors" in found:
            roles[column] = "ignore"  # life expectancy
        elif key == "lx" and sheet.keys.count("lx") > 1 and column != sheet.keys.index("lx"):
            roles[column] = "ignore"  # Lx, which follows lx
        elif role == "alive" and is_table:
            roles[column] = "censored" if _adds_to_deaths(sheet, column) else "at_risk"
        elif (key == "start" and is_table) or (key == "end" and not is_table):
            roles[column] = "age"
        elif role == "censored" and not is_table:
            roles[column] = "ignore" if "died" in found or flags else "alive"
    return roles


def _best_of_each(sheet: Sheet, roles: Roles, given: Roles) -> Roles:
    """Keep one column for each role. Beside `exit` or `time`, a plain `age` is someone else's."""
    keys = sheet.keys
    has_exit = any(r == "age" and keys[c] not in ("age", "day") for c, r in roles.items())
    is_records = bool({"died", "alive"} & set((roles | given).values()))

    def rank(column: int) -> float:
        yields = is_records and has_exit and keys[column] in ("age", "age_group", "agegroup", "x")
        return 1000 if yields else rank_of(keys[column])

    best: dict[str, int] = {}
    for column in sorted(roles, key=rank):
        best.setdefault(roles[column], column)
    if "birth_date" in best and "death_date" not in best and "age" in best:
        del best["birth_date"]
    elif "birth_date" in best and "death_date" in best and "age" in best:
        roles = roles | {best.pop("age"): "ignore"}
    # A second column of the same name keeps the role too, until the user says which is meant.
    chosen = {(role, keys[column]) for role, column in best.items() if role not in given.values()}
    kept = {column: role for column, role in roles.items() if (role, keys[column]) in chosen}
    return kept | {column: role for column, role in roles.items() if role in ("ignore", "cause")}


def _age_groups(sheet: Sheet, free: dict[int, str]) -> Roles:
    """Find a wide table's columns of deaths, each of which is headed by its ages."""
    groups = [column for column in free if read_label(sheet.names[column])]
    if len(groups) < 2:
        return {}
    beside = [c for c, key in free.items() if _BESIDE_AGE_GROUPS.search(key) or key == "deaths"]
    return dict.fromkeys(beside, "ignore") | dict.fromkeys(groups, "deaths")


def _values(sheet: Sheet, column: int) -> pl.Series:
    return loosely(sheet.sample(column)).drop_nulls()


def _is_numeric(sheet: Sheet, column: int) -> bool:
    starts = sheet.sample(column).str.contains(r"^[-\d.\[]|^inf")
    return 2 * starts.sum() >= len(starts)


def _is_flag(sheet: Sheet, column: int) -> bool:
    """Say whether the column is a yes or no. A Total row may hold the one exception."""
    return (_values(sheet, column) > 1).sum() <= (len(sheet.head) > 20)


def _is_width(sheet: Sheet, column: int, age: int) -> bool:
    starts, widths = _values(sheet, age).unique().sort(), _values(sheet, column)
    if len(starts) < 2 or widths.is_empty():
        return False
    steps = Counter(starts.diff().drop_nulls().round(3))
    return 2 * sum(width in steps for width in widths.round(3)) > len(widths)


def _adds_to_deaths(sheet: Sheet, column: int) -> bool:
    """Say whether these are the last seen alive in each interval, not all alive in it."""
    values = _values(sheet, column)
    return len(values) > 1 and values[0] < values.max()


def _falls_from_radix(sheet: Sheet, column: int) -> bool:
    values = _values(sheet, column)
    if len(values) < 3 or values[0] not in (1, 100, 1000, 10_000, 100_000, 1_000_000):
        return False
    return values.is_sorted(descending=True) and values[-1] < values[0]
