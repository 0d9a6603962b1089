"""Individual records, with ages or with dates."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, DataError
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, SINCE_BIRTH
from neomort.readers.checks.strata import warn_of_slips, without_outcomes
from neomort.readers.checks.units import check_days
from neomort.readers.factors import Factor
from neomort.readers.log import Log, amount, counted
from neomort.readers.plan import Plan
from neomort.readers.shapes.births import Births
from neomort.readers.shapes.events import DEATH, ENTRY, EXIT, condensed, tabulated, with_breaks
from neomort.readers.shapes.exits import between_spans
from neomort.readers.shapes.record_file import RecordFile
from neomort.readers.shapes.sampling import Sampling
from neomort.readers.units import INFANCY, unit_word
from neomort.util.arrays import Floats


def records_table(
    plans: Sequence[tuple[Plan, Sequence[Factor]]], births: Births | None, log: Log
) -> LifeTable:
    (plan, factors), options = plans[0], plans[0][0].options
    asked = options.breaks if isinstance(options.breaks, tuple) else ()
    until = None if plan.has_dates else options.last_age
    marks = [*asked, *([until] if until else []), *([HOUR] if options.breaks == "finest" else [])]
    sampling = Sampling.of([each for each, _ in plans], log, has_births=bool(births))
    files = [RecordFile(each, own, bool(births), sampling, log) for each, own in plans]
    unit, spans = files[0].unit, [file.spans for file in files if file.spans]
    if len({(file.unit, file.spans is None) for file in files if not file.plan.has_dates}) > 1:
        raise DataError("These files give ages in different units. Import them one at a time.")
    events = condensed((found for file in files for found in file.events()), sorted(set(marks)))
    _check_outcomes(plan, events, bool(births), log)
    _note_weights(events, sampling, log)
    factors = without_outcomes(plan, events, factors, log)

    if spans:
        log.note("Each age at death is in completed units of its own, and counts half of one.")
        is_completed = False
    elif is_completed := _are_completed(plan, events, all(f.whole for f in files), unit, log):
        half = (pl.col("kind") == DEATH).cast(pl.Float64) * unit / 2
        events = events.with_columns(age=pl.col("age") + half)
    if (events.filter(pl.col("kind") == ENTRY)["age"] > 0).any():
        log.note(
            "Some enter late, so the births are everyone observed, and a death on a break counts "
            "in the interval that ends there."
        )

    end = max(file.oldest for file in files)
    if births:
        until = files[0].cutoff or until or (INFANCY if end < INFANCY else None)
        log.note(
            f"Each row is a death, and everyone else is taken to be alive at "
            f"{SINCE_BIRTH.exact(until or end)}; --until gives another age."
        )
    grid = _grid(max(unit, 1) if is_completed else 1, until or end, is_last=bool(until))
    if not is_completed or unit < 1:
        grid = with_breaks(grid, marks)
    if spans:
        grid = with_breaks(between_spans(spans, grid, until), ())
    table = tabulated(events, factors, grid, asked, log, births, sampling)
    check_days(plan, table, end, log)
    warn_of_slips(table, log)
    return table


def _check_outcomes(plan: Plan, events: pl.DataFrame, has_births: bool, log: Log) -> None:
    marks = plan.options.died
    dead, left = (float(events.filter(pl.col("kind") == k)["weight"].sum()) for k in (DEATH, EXIT))
    if not dead and marks not in ((), ("all",)):
        raise ChoiceError("died", f"No record has the value {', '.join(marks)} for a death.")
    if has_births and left:
        raise DataError(f"{plan.sheet.file} has its own survivors. Give no other births.")
    followed = events.filter(pl.col("kind") == EXIT)["age"]
    if len(followed) and not (followed > 0).any() and (events["age"] > 0).any():
        raise DataError(
            f"In {plan.sheet.file}, every survivor leaves at age 0, so only the dead would be at "
            "risk. If 0 stands for no age, clear those cells and say how long survivors were "
            "followed, as in --until 28."
        )
    if marks or has_births or dead <= left:
        return
    if not plan.has_dates:
        advice = "If death has the other mark, name it with --died."
    else:
        advice = "If the file lists deaths alone, give the births: a second file, or --births N."
    log.warn(f"{dead / (dead + left):.0%} of these children die. {advice}")


def _are_completed(plan: Plan, events: pl.DataFrame, whole: bool, unit: float, log: Log) -> bool:
    """Say whether ages at death are completed units, and note which was taken."""
    has_entry = (events["kind"] == ENTRY).any()
    kind = plan.options.age_kind or ("completed" if whole and not has_entry else "exact")
    if kind == "exact":
        log.note("Ages at death are exact; --age-kind completed overrides that.")
        return False
    if not whole:
        message = "Some ages at death are not whole numbers, so they are exact."
        raise ChoiceError("age_kind", message)
    words = unit_word(unit)
    log.note(
        f"Ages at death are completed {words}: a death counts half of its {words[:-1]}. "
        "--age-kind exact overrides that."
    )
    return True


def _grid(step: float, end: float, is_last: bool) -> Floats:
    grid = np.arange(np.floor(end / step + 1e-9) + 2) * step
    return np.append(grid[grid < end - 1e-6], end) if is_last else grid


def _note_weights(events: pl.DataFrame, sampling: Sampling, log: Log) -> None:
    people = events.filter(pl.col("kind") != ENTRY)
    if not np.allclose(people["weight"].to_numpy(), people["records"].to_numpy()):
        deaths = people.filter(pl.col("kind") == DEATH)["records"].sum()
        kind = " Intervals take them as numbers of people; --weight-kind survey does not."
        log.note(
            f"The counts are weighted, from {counted(float(people['records'].sum()), 'record')} "
            f"({amount(float(deaths))} of deaths).{'' if sampling.has_survey_weights else kind}"
        )
