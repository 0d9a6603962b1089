"""Whether rows are what they were taken for: each one a death, or each one a child."""

import math
import re

import polars as pl

from neomort.errors import ChoiceError, DataError, quoted
from neomort.readers import cuts
from neomort.readers.age_labels import read_label
from neomort.readers.log import Log, listed
from neomort.readers.numbers import loosely
from neomort.readers.plan import Plan
from neomort.readers.sheet import key_of
from neomort.readers.synonyms import IDENTIFIER, is_year

_CENSORING = re.compile(r"^cens|censor|^observed$|^e$|^fail|^stat$")
_MANY_ROWS = 30
_MIN_FILLED = 0.2  # of a table's cells have a row, even where those without deaths are left out
_HEAP = 0.3  # of the deaths at the very last age is too many


def refuse_counts(plan: Plan) -> None:
    """Refuse to count rows as deaths if they form a table, with a column of counts to spare."""
    if plan.all("weight") or not (spare := _spare_counts(plan)):
        return
    name = spare[-1]
    raise ChoiceError(
        "column",
        f"{plan.sheet.file} has one row for each age and group, like a table of counts, but no "
        f"column that neomort knows as deaths. Say which of {listed(map(quoted, spare))} counts "
        "them, with --column NAME=deaths; and likewise births, at_risk or person_years, or else "
        f"probability or rate. Only if each row is one death, add --column '{name}=ignore'.",
    )


def _spare_counts(plan: Plan) -> list[str]:
    sheet, age = plan.sheet, plan.all("age")[0]
    others = [c for c in plan.all("factor", "grouped", "ignore") if not _is_index(plan, c)]
    cells = pl.DataFrame({str(c): sheet.head.cells[c] for c in (age, *others)})
    numeric = [column for column in others if _could_count(plan, column)]
    labels = [c for c in others if c not in numeric and plan.roles[c] != "ignore"]

    keys, sizes = [str(age)], [cells[str(age)].n_unique()]
    for column in *labels, *sorted(numeric, key=lambda c: cells[str(c)].n_unique()):
        if (before := cells.n_unique(keys)) == len(cells):
            break
        if cells.n_unique([*keys, str(column)]) > before:
            keys.append(str(column))
            sizes.append(cells[str(column)].n_unique())
    if len(cells) < 2 or cells.n_unique(keys) < len(cells):
        return []
    if len(cells) < _MIN_FILLED * math.prod(sizes) or not _has_regular_ages(cells[str(age)]):
        return []
    return [sheet.names[column] for column in numeric if str(column) not in keys]


def _is_index(plan: Plan, column: int) -> bool:
    return not plan.sheet.keys[column] or bool(IDENTIFIER.fullmatch(plan.sheet.keys[column]))


def _could_count(plan: Plan, column: int) -> bool:
    cells, key = plan.sheet.sample(column), plan.sheet.keys[column]
    if plan.is_given(column) or plan.is_wanted(column) or cuts.published(key):
        return False
    is_number = loosely(cells).is_not_null() | cells.is_in(["-", "..", ":"])
    is_complete = is_number.sum() >= 0.9 * len(plan.sheet.head)
    is_code = cells.str.contains(r"^0\d").any() or key.startswith(("sex", "gender"))
    return is_complete and not is_code and not all(map(is_year, cells.unique()))


def _has_regular_ages(ages: pl.Series) -> bool:
    """Say whether the ages are listed in order, or about equally often, as in a table."""
    times = ages.unique_counts()
    if len(ages) >= 2 * len(times):
        return len(ages) >= _MANY_ROWS or times.n_unique() == 1
    labels = [label for text in ages if (label := read_label(text))]
    values = pl.Series([label.low * (label.low_unit or 1) for label in labels], dtype=pl.Float64)
    return 4 * (values.diff() < 0).sum() < len(values)


def flag_columns(plan: Plan) -> list[str]:
    """Return the names of the factors that hold only 0 and 1, and so may say who died."""
    return [
        plan.sheet.names[column]
        for column in plan.all("factor")
        if not (plan.is_given(column) or plan.is_wanted(column))
        and not re.search("sex|gender|male", plan.sheet.keys[column])
        and set(plan.sheet.sample(column).unique()) == {"0", "1"}
    ]


def check_all_died(plan: Plan, log: Log) -> None:
    """Doubt that every row is a death, if many end at the very last age as survivors do."""
    head = plan.sheet.head
    if flags := [name for name in flag_columns(plan) if _CENSORING.search(key_of(name))]:
        raise ChoiceError(
            "column",
            f"In {head.file}, {quoted(flags[0])} seems to say who died. Add --column "
            f"'{flags[0]}=died' if its 1 is a death, or =alive if its 0 is; or else =factor.",
        )
    if plan.options.died == ("all",) and (flags := flag_columns(plan)):
        log.warn(
            f"Every row is counted as a death. If {listed(flags, 4)} says who died, name it with "
            "--column NAME=died instead."
        )
    ages = loosely(head.cells[plan.all("age")[0]])
    if ages.has_nulls() or ages.n_unique() < 3:
        return
    if (is_last := ages == ages.max()).sum() < max(3, _HEAP * len(head)):
        return
    for column in plan.all("factor"):
        cells = head.cells[column]
        usual = cells.filter(is_last).mode().sort()[0]
        tells_apart = ((cells == usual) == is_last).sum() >= 0.9 * len(cells)
        if cells.n_unique() == 2 and tells_apart and not plan.is_given(column):
            name = head.names[column]
            raise ChoiceError(
                "column",
                f"In {head.file}, many rows end at the last age, and {quoted(name)} tells them "
                f"from the others, as if they were survivors. If so, add --column '{name}=died' "
                "and name its mark of a death with --died, without births; or else add "
                f"--column '{name}=factor'.",
            )
    log.warn(
        f"Every row is counted as a death, yet {is_last.sum() / len(head):.0%} of them end at the "
        "very last age, as survivors would. If a column says who died, name it with --column "
        "NAME=died."
    )


def refuse_person_periods(plan: Plan, outcome: int) -> None:
    """Refuse a file with a row for each age that a child reached, since rows count as births."""
    head, age = plan.sheet.head, plan.all("age")[0]
    texts = head.cells[age]
    are_groups = any(label.kind == "range" for label in plan.age_labels.values())
    ages = loosely(texts)
    steps = ages.diff().slice(1)
    starts_anew = (ages == (ages.min() or 0)).slice(1)
    # Each child's ages run 0, 1, 2 ..., and only its last row can differ in the outcome.
    count_up = len(ages) >= 10 and not ages.has_nulls() and ((steps == 1) | starts_anew).all()
    runs = (starts_anew & (steps < 0)).sum()
    inner = head.cells[outcome].head(-1).filter(~starts_anew.fill_null(True))
    if are_groups or (count_up and runs > 1 and inner.n_unique() == 1):
        raise DataError(
            f"{head.file} looks like person-periods, with a row for each child and each age group "
            "that it reached, so its rows are not births. Keep each child's last row, with its age "
            "at exit as one number; or add the rows up to a table of age, at_risk and deaths."
        )


def refuse_other_exits(plan: Plan, blank: pl.Series, is_date: bool = False) -> None:
    """Refuse to give all survivors one age while a column holds a value for them alone."""
    head = plan.sheet.head
    for column in plan.all("factor", "grouped", "ignore"):
        if plan.is_given(column) or not blank.any() or blank.all():
            continue
        pattern = r"\d[-./]\w+[-./]\d" if is_date else r"^\d+([.,]\d+)?$"
        filled = head.cells[column].str.contains(pattern)
        if (
            2 * (filled & blank).sum() > blank.sum()
            and 10 * (filled & ~blank).sum() < (~blank).sum()
        ):
            name, role = head.names[column], "end_date" if is_date else "last_age"
            raise ChoiceError(
                "column",
                f"In {head.file}, {quoted(name)} is filled in only for survivors, so it may say "
                f"when their follow-up ended. If so, add --column '{name}={role}'; if not, add "
                f"--column '{name}=ignore'.",
            )
