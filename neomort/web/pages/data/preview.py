"""What the page shows of opened files: each column, its first values and its meaning."""

from typing import Any

from neomort.errors import printable
from neomort.readers.headings import given_meaning
from neomort.readers.nchs.covariates import NAMES, NUMBERS
from neomort.readers.opening import Opened
from neomort.readers.options import COUNTS, Options
from neomort.readers.plan import BIRTHS, POPULATION, RECORDS, WIDE, Plan
from neomort.readers.reading import LINKED
from neomort.readers.shapes.across import factors_across

MAX_COLUMNS = 300
_EXAMPLES, _MAX_EXAMPLE_LENGTH = 5, 40


def preview_of(opened: Opened, options: Options) -> dict[str, Any]:
    tables = {_likeness(plan): plan for plan in reversed(opened.plans)}  # once if alike
    plans = [plan for plan in opened.plans if plan is tables[_likeness(plan)]]
    linked = [
        {"file": file.name, "shape": _described(file.layout.years, file.is_numerator)}
        for file in opened.linked
    ]
    deaths = next((plan for plan in plans if plan.shape not in (BIRTHS, POPULATION)), None)
    if linked:
        factors, cuts = [*NAMES, "year"], list(NUMBERS)
    elif deaths:
        factors = [deaths.factor_name(c) for c in deaths.all("factor", "grouped")]
        factors += factors_across(deaths)
        cuts = [_key(deaths, c) for c in deaths.all("grouped")]
    else:
        factors, cuts = [], []
    usual = NAMES if linked else factors
    return {
        "tables": linked + [_table(plan) for plan in plans],
        "unnamed": list(
            dict.fromkeys(p.sheet.file for p in opened.plans if _leaves_counts_open(p))
        ),
        "counts": list(COUNTS.items()),
        "sheets": list(dict.fromkeys(opened.sheets)),
        "factors": factors[:MAX_COLUMNS],
        "by": list(usual if options.by is None else options.by)[:MAX_COLUMNS],
        "cuts": cuts[:MAX_COLUMNS],
    }


def _likeness(plan: Plan) -> tuple[object, ...]:
    return plan.shape, *plan.sheet.names


def _leaves_counts_open(plan: Plan) -> bool:
    """Say whether --counts may settle what the table's numbers are."""
    if given_meaning(plan.sheet, plan.options) or plan.shape in (None, WIDE):
        return True
    if plan.shape == RECORDS:
        return not (plan.has_dates or plan.all("died", "alive"))
    return any(map(plan.is_unnamed, plan.all(*COUNTS))) and plan.is_table


def _described(years: range, is_numerator: bool) -> str:
    span = f"{years[0]}–{years[-1]}" if len(years) > 1 else years[0]
    return f"{LINKED}: {'deaths' if is_numerator else 'births'}, in the layout of {span}"


def _table(plan: Plan) -> dict[str, Any]:
    """Describe a table. If it is very wide, the columns in use come before the others."""
    names = plan.sheet.names
    shown = sorted(range(len(names)), key=lambda c: plan.roles[c] == "ignore")[:MAX_COLUMNS]
    columns = [
        {
            "key": _key(plan, column),
            "name": names[column][:100] or f"(column {column + 1})",
            "role": plan.roles[column],
            "values": _examples(plan, column),
        }
        for column in (shown if len(names) > 30 else sorted(shown))
    ]
    return {
        "file": plan.sheet.file,
        "shape": plan.shape or "no shape recognised yet",
        "columns": columns,
        "more": len(names) - len(shown),
    }


def _key(plan: Plan, column: int) -> str:
    """Return what --column calls it: its name, or its number if the name is shared."""
    name = plan.sheet.names[column]
    return name if 0 < len(name) < 100 and plan.sheet.find(name) == column else str(column + 1)


def _examples(plan: Plan, column: int) -> list[str]:
    cells = plan.sheet.sample(column).unique(maintain_order=True).head(_EXAMPLES)
    return [printable(cell[:_MAX_EXAMPLE_LENGTH]) for cell in cells]
