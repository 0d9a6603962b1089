"""What the page shows of opened files: each column, its first values and its meaning."""

from typing import Any

from neomort.errors import printable
from neomort.readers.nchs.covariates import NAMES, NUMBERS
from neomort.readers.opening import Opened
from neomort.readers.options import Options
from neomort.readers.plan import BIRTHS, Plan
from neomort.readers.reading import LINKED

MAX_COLUMNS = 300
_EXAMPLES, _MAX_EXAMPLE_LENGTH = 5, 40


def preview_of(opened: Opened, options: Options) -> dict[str, Any]:
    tables = {tuple(plan.sheet.names): plan for plan in reversed(opened.plans)}  # once if alike
    plans = [plan for plan in opened.plans if plan is tables[tuple(plan.sheet.names)]]
    linked = [
        {"file": file.name, "shape": _described(file.layout.years, file.is_numerator)}
        for file in opened.linked
    ]
    deaths = next((plan for plan in plans if plan.shape != BIRTHS), None)
    if linked:
        factors, cuts = [*NAMES, "year"], list(NUMBERS)
    elif deaths:
        factors = [deaths.factor_name(c) for c in deaths.all("factor", "grouped")]
        cuts = [_key(deaths, c) for c in deaths.all("grouped")]
    else:
        factors, cuts = [], []
    usual = NAMES if linked else factors
    return {
        "tables": linked + [_table(plan) for plan in plans],
        "sheets": list(dict.fromkeys(opened.sheets)),
        "factors": factors[:MAX_COLUMNS],
        "by": list(usual if options.by is None else options.by)[:MAX_COLUMNS],
        "cuts": cuts[:MAX_COLUMNS],
    }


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
