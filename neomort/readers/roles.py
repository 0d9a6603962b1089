"""What each column means, and so which shape a table has. The user's word overrides a guess."""

import re
from collections import Counter

import polars as pl

from neomort.errors import ChoiceError, unknown
from neomort.readers.age_codes import unit_of_cell
from neomort.readers.age_labels import read_label
from neomort.readers.headings import (
    RATE_ROLES,
    across_roles,
    constant_texts,
    given_meaning,
    is_numeric,
    labelled_ages,
    meaning_of,
    stated_meaning,
    value_columns,
)
from neomort.readers.numbers import loosely
from neomort.readers.options import Options
from neomort.readers.sheet import Sheet, key_of
from neomort.readers.survey_columns import cluster_column, dhs_roles, is_dhs
from neomort.readers.symbols import RADIXES, letter_of, published_roles
from neomort.readers.synonyms import DERIVED, IDENTIFIER, OWN_ID, is_year, rank_of, role_named

_OF_RECORDS = {"died", "alive", "entry", "weight", "birth_date", "death_date", "end_date"}
_OF_RECORDS |= {"last_age"}
_RATES = set(RATE_ROLES)
_OF_TABLES = {"age_end", "width", "at_risk", "survivors", "exposure", "person_years", "ax"}
_OF_TABLES |= {"deaths", "births", "censored"} | _RATES
_TABLES_OWN = {"deaths", "survivors", "births"} | _RATES
# What WONDER can group deaths by, though births have no such thing.
_OF_THE_DEAD = re.compile(r"cause|icd|autopsy|manner|(place|weekday|month)_of_death|death_place")
_BESIDE_AGE_GROUPS = re.compile(r"total|stillbirth|perinatal|indicator|unknown|ignorad|(^|_)ign$")

_PER_BIRTHS = re.compile(r"per_1[0_]*0_(live_)?births")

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
    guessed = dhs_roles(sheet) if is_dhs(sheet) else _guessed(sheet, given, options)
    is_table = _TABLES_OWN & set((guessed | given).values())
    if not is_table and (cluster := cluster_column(sheet, options)) is not None:
        guessed[cluster] = "cluster"
    roles = guessed | given
    if {"birth_date", "death_date"} <= set(roles.values()) and not is_dhs(sheet):
        roles |= {c: "ignore" for c, role in roles.items() if role == "age" and c not in given}
    if not is_table and not {"died", "alive"} & set(roles.values()):  # a record is censored or not
        roles = {column: "alive" if role == "censored" else role for column, role in roles.items()}
    return roles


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


def repeating_others(sheet: Sheet, roles: Roles, guessed: list[int]) -> list[int]:
    """Return the factors that split no stratum of the others, such as a country's codes."""
    kept = [str(c) for c, role in roles.items() if role in ("age", "factor", "grouped")]
    cells = pl.DataFrame({name: sheet.head.cells[int(name)] for name in kept})
    different, spare = cells.n_unique(), []
    # Short codes go before words. Rows that this leaves alike, further down, are refused.
    for column in sorted(guessed, key=lambda c: sheet.head.cells[c].str.len_chars().mean() or 0):
        others = [name for name in kept if name != str(column)]
        is_usual = sheet.keys[column] in ("location", "country", "time", "year", "sex")
        if str(column) in kept and not is_usual and cells.n_unique(others) == different:
            kept = others
            spare.append(column)
    return spare


def _guessed(sheet: Sheet, given: Roles, options: Options) -> Roles:
    free = {column: key for column, key in enumerate(sheet.keys) if column not in given}
    named = {column: role for column, key in free.items() if (role := role_named(key))}
    if is_wonder(sheet):
        return _of_wonder(sheet, free, named)
    rates = {column: named.pop(column) for column in free if named.get(column) in _RATES}
    published = (
        {} if _has_outcome(named | given) else published_roles(sheet, list(free), options.decimal)
    )
    published = {c: "ignore" if role in given.values() else role for c, role in published.items()}
    named = {column: role for column, role in named.items() if column not in published}
    known = given | published
    roles = published | _best_of_each(sheet, _told_apart(sheet, named, known), known)
    found = set((roles | given).values())
    if not found & {"age", "birth_date"} and (labelled := labelled_ages(sheet)) in free:
        roles[labelled] = "age"
    elif "survivors" in found and "age" not in found and 0 in free and 0 not in roles:
        roles[0] = "age"  # under a heading of two rows, it may have no name of its own
    elif not found & {"age", "birth_date"}:
        roles |= _age_groups(sheet, free, options)
    elif not found & {"died", "alive", "deaths", "survivors", "birth_date"}:
        roles |= {column: "survivors" for column in free if _falls_from_radix(sheet, column)}
    roles |= _unnamed_counts(sheet, roles, given, rates, options)

    found = set((roles | given).values())
    is_table = bool(found & _TABLES_OWN) and not found & {"died", "birth_date"}
    is_table = is_table or _is_population(sheet, roles | given, options)
    misfits = _OF_RECORDS if is_table else _OF_TABLES
    roles = {column: role for column, role in roles.items() if role not in misfits}
    for column, key in free.items():
        is_derived = is_table and DERIVED.fullmatch(key) and is_numeric(sheet, column)
        if column in roles:
            continue
        if not is_table and OWN_ID.fullmatch(key) and "id" not in (roles | given).values():
            roles[column] = "id"
        elif is_derived or not key or IDENTIFIER.fullmatch(key):
            roles[column] = "ignore"
        elif "age" in found and _holds_units(sheet, column):
            roles[column] = "age_unit"
    return roles


def _has_outcome(roles: Roles) -> bool:
    return bool({"birth_date", "death_date"} & set(roles.values())) or (
        bool({"died", "alive"} & set(roles.values())) and "survivors" not in roles.values()
    )


def _unnamed_counts(
    sheet: Sheet, roles: Roles, given: Roles, rates: Roles, options: Options
) -> Roles:
    """Find the counts, or else the rates, of a table that has no plain column of deaths."""
    found = set((roles | given).values())
    has_age = "age" in found
    if _has_outcome(roles | given) or found & ({"deaths", "survivors"} | _RATES):
        return {}
    if "births" in found and not has_age:
        return {}
    stated = stated_meaning(sheet, options)
    if stated == "births" and has_age:  # given with --births, though it may be a population
        stated = meaning_of(sheet.title) or stated
    left = [
        c for c in range(len(sheet.names)) if c not in given and roles.get(c) in (None, "weight")
    ]
    meaning = stated or ("deaths" if has_age else "births")
    counts = across_roles(sheet, left, meaning)
    if not counts and has_age and (chosen := _best_rate(sheet, rates, options)):
        return chosen
    if (not counts and not {"person_years", "exposure"} & found) or (
        stated == "deaths" and not counts
    ):
        counts = dict.fromkeys(value_columns(sheet, left, options), meaning)
    return counts if has_age or "births" in counts.values() else {}


def _best_rate(sheet: Sheet, rates: Roles, options: Options) -> Roles:
    """Choose one column of probabilities or rates. A plain `rate` is what the file calls it."""
    numeric = [column for column in rates if is_numeric(sheet, column)]
    if not numeric or (options.births and not letter_of(sheet.names[numeric[0]])):
        return {}
    best = min(numeric, key=lambda column: rank_of(sheet.keys[column]))
    says = [role_named(key_of(text)) for text in constant_texts(sheet)]
    is_probability = "probability" in (*says, given_meaning(sheet, options))
    return dict.fromkeys(numeric, "ignore") | {
        best: "probability" if is_probability else rates[best]
    }


def _is_population(sheet: Sheet, roles: Roles, options: Options) -> bool:
    """Say whether the sheet holds exposure alone. In records, `exposure` is a trait."""
    columns = [column for column, role in roles.items() if role in ("person_years", "exposure")]
    if not columns or _has_outcome(roles) or "age" not in roles.values():
        return False
    is_stated = stated_meaning(sheet, options) == "person_years"
    return is_stated or any((_values(sheet, column) > 1000).any() for column in columns)


def _holds_units(sheet: Sheet, column: int) -> bool:
    words = sheet.sample(column).unique()
    if not 1 < len(words) < 9 or (words.str.len_chars() < 3).any():
        return False
    return sum(unit_of_cell(word, None) is not None for word in words) >= max(2, len(words) - 1)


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
    """Resolve the names that mean one thing in a life table and another in records."""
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
        elif key in ("n", "num") and not is_table and _numbers_rows(sheet, column):
            roles[column] = "ignore"
        elif role == "died" and (is_table or not _is_flag(sheet, column)) and key == "died":
            roles[column] = "deaths" if counted or "age_end" in found else role
        elif role == "died" and is_table:
            del roles[column]
        elif key in ("n", "nx") and is_table:
            is_width = ages and _is_width(sheet, column, ages[0])
            roles[column] = "width" if is_width else "at_risk"
        elif key in ("ex", "e_x") and "survivors" in found:
            roles[column] = "ignore"  # life expectancy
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

    entries = [column for column, role in (roles | given).items() if role == "entry"]

    def rank(column: int) -> float:
        if roles[column] == "age" and entries and is_records:
            if _is_before(sheet, column, entries[0]):
                return 2000  # a duration, or someone else's age
            if keys[column] == "age" and keys[entries[0]].startswith(("age", "entry_age")):
                return -1
        yields = is_records and has_exit and keys[column] in ("age", "age_group", "agegroup", "x")
        return 1000 if yields else rank_of(keys[column])

    best: dict[str, int] = {}
    for column in sorted(roles, key=rank):
        best.setdefault(roles[column], column)
    if "age" in best and "birth_date" not in given.values() and keys[best["age"]] == "idade":
        # Brazil's register has an age for every death, and gaps in its dates of birth.
        roles = roles | {
            best.pop(role): "ignore" for role in ("birth_date", "death_date") if role in best
        }
    elif "birth_date" in best and "death_date" not in best and "age" in best:
        del best["birth_date"]
    elif (
        "death_date" in best
        and "birth_date" not in (best.keys() | given.values())
        and "age" in best
    ):
        roles = roles | {best.pop("death_date"): "ignore"}
    elif "birth_date" in best and "death_date" in best and "age" in best:
        roles = roles | {best.pop("age"): "ignore"}
    # A second column of the same name keeps the role too, until the user says which is meant.
    chosen = {(role, keys[column]) for role, column in best.items() if role not in given.values()}
    kept = {column: role for column, role in roles.items() if (role, keys[column]) in chosen}
    return kept | {column: role for column, role in roles.items() if role in ("ignore", "cause")}


def _is_before(sheet: Sheet, column: int, entry: int) -> bool:
    earlier = loosely(sheet.head.cells[column]) < loosely(sheet.head.cells[entry])
    return 4 * earlier.sum() > len(earlier)


def _age_groups(sheet: Sheet, free: dict[int, str], options: Options) -> Roles:
    """Find a wide table's columns of deaths, each of which is headed by its ages."""
    names = sheet.names
    groups = [c for c in free if read_label(names[c]) and not is_year(names[c].lstrip("xXyY"))]
    if len(groups) < 2:
        return {}
    beside = [c for c, key in free.items() if _BESIDE_AGE_GROUPS.search(key) or key == "deaths"]
    # A title may name rates that stand in other columns, so the numbers have their say too.
    are_whole = all((_values(sheet, column) % 1 == 0).all() for column in groups)
    meaning = (given_meaning if are_whole else stated_meaning)(sheet, options)
    has_births = any(role_named(key) == "births" for key in sheet.keys)
    if not (given_meaning(sheet, options) or has_births) and _PER_BIRTHS.search(
        key_of(sheet.title)
    ):
        meaning = "probability"
    role = meaning if meaning in _RATES else "deaths"
    return dict.fromkeys(beside, "ignore") | dict.fromkeys(groups, str(role))


def _values(sheet: Sheet, column: int) -> pl.Series:
    return loosely(sheet.sample(column)).drop_nulls()


def _is_flag(sheet: Sheet, column: int) -> bool:
    """Say whether the column is a yes or no. A Total row may hold the one exception."""
    return (_values(sheet, column) > 1).sum() <= (len(sheet.head) > 20)


def _numbers_rows(sheet: Sheet, column: int) -> bool:
    values = _values(sheet, column)
    return len(values) > 5 and bool((values.diff() == 1).all())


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
    if len(values) < 3 or values[0] not in RADIXES:
        return False
    if 2 * len(values) <= len(sheet.head) or (values[0] == 1 and (values % 1 == 0).all()):
        return False
    return values.is_sorted(descending=True) and values[-1] < values[0]
