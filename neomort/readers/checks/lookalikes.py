"""Columns of records whose usual name has a second meaning, which their values betray."""

import re

import numpy as np

from neomort.errors import ChoiceError
from neomort.readers.log import Log
from neomort.readers.numbers import loosely
from neomort.readers.plan import Plan
from neomort.readers.synonyms import role_named, unit_in
from neomort.util.arrays import Floats

_BIRTH_WEIGHTS = {"grams": (500, 700, 5000), "kilograms": (0.5, 2.3, 5)}
_MOTHERS_AGES = 12, 55


def refuse_lookalikes(plan: Plan) -> None:
    # Whoever names the kind of weights has said that the file has them.
    doubted = () if plan.options.weight_kind else ("weight", "wt")
    for name, values in _guessed(plan, "weight", doubted):
        low, middle, high = np.quantile(values, [0.25, 0.5, 0.9])
        for unit, (lightest, usual, heaviest) in _BIRTH_WEIGHTS.items():
            is_count = unit == "kilograms" and (values % 1 == 0).all()
            if low > lightest and middle > usual and high < heaviest and not is_count:
                raise ChoiceError(
                    "column",
                    f"In {plan.sheet.file}, {name!r} looks like birth weight in {unit}, not like a "
                    f"record's weight. Say which: --column {name}=grouped or --column "
                    f"{name}=weight.",
                )
    for name, values in _guessed(plan, "age", ("age",)):
        is_adult = _MOTHERS_AGES[0] <= values.min() < values.max() <= _MOTHERS_AGES[1]
        if is_adult and plan.assumes_days and not plan.all("entry"):
            raise ChoiceError(
                "column",
                f"In {plan.sheet.file}, {name!r} runs from {values.min():g} to {values.max():g}, "
                "like a mother's age. Name the child's age at exit with --column NAME=age; or, if "
                "this is it, give its --age-unit.",
            )


def check_body_weight(plan: Plan, log: Log) -> None:
    """Doubt a `weight` that varies as little as bodies do, most of all beside a height."""
    for name, values in _guessed(plan, "weight", ("weight", "wt")):
        if values.mean() < 2 or values.min() < 1 or len(np.unique(values)) < 5:
            continue
        options = f"--column {name}=grouped or --column {name}=weight"
        if {"height", "length", "bmi"} & set(plan.sheet.keys):
            message = (
                f"In {plan.sheet.file}, {name!r} may be a body's weight. Say which: {options}."
            )
            raise ChoiceError("column", message)
        if values.std() < 0.3 * values.mean():
            log.warn(
                f"{name} weights the records, though it may be a body's. Say which: {options}."
            )


def refuse_age_in_parts(plan: Plan) -> None:
    """Refuse an age in days if a column of months or years says that the child is older."""
    sheet, age = plan.sheet, plan.all("age")[0]
    own = unit_in(sheet.keys[age])
    for column in plan.all("factor", "grouped", "ignore"):
        unit = unit_in(sheet.keys[column]) if role_named(sheet.keys[column]) == "age" else None
        if not (own and unit and unit != own) or plan.is_given(column):
            continue
        cells = sheet.head.cells
        excess = loosely(cells[column]) * unit - loosely(cells[age]) * own
        is_part = (loosely(cells[column]) == 0).any() and unit > own
        if is_part and 10 * (excess > unit).sum() > len(excess):
            raise ChoiceError(
                "column",
                f"In {sheet.file}, {sheet.names[age]!r} and {sheet.names[column]!r} seem to be "
                "parts of one age. Add them up in one column; or, if the second is no age at "
                f"exit, add --column '{sheet.names[column]}=ignore'.",
            )


def warn_of_other_ages(plan: Plan, log: Log) -> None:
    """Say so where a time, which may count from anything, was preferred to a column of ages."""
    sheet, column = plan.sheet, plan.all("age")[0]
    others = [c for c in plan.all("factor", "grouped", "ignore") if sheet.keys[c] == "age"]
    is_time = not re.search("age|exit", sheet.keys[column]) and not plan.is_given(column)
    if is_time and others and not plan.is_given(others[0]):
        log.warn(
            f"{sheet.names[column]} is taken as the age at exit, counted from birth, and "
            f"{sheet.names[others[0]]} as someone else's age. --column NAME=age says which it is."
        )


def _guessed(plan: Plan, role: str, keys: tuple[str, ...]) -> list[tuple[str, Floats]]:
    """Return the name and first values of a column that has this role by its name alone."""
    sheet = plan.sheet
    columns = [c for c in plan.all(role) if sheet.keys[c] in keys and not plan.is_given(c)]
    found = ((sheet.names[c], loosely(sheet.sample(c)).drop_nulls().to_numpy()) for c in columns)
    return [(name, values) for name, values in found if len(values) > 2]
