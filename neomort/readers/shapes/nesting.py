"""Rows whose age groups nest, as `under 28 days` holds `under 7 days`."""

import math

import polars as pl

from neomort.lifetable.ages import SAME_AGE
from neomort.readers.age_labels import bounds_of
from neomort.readers.log import Log, amount
from neomort.readers.plan import Plan
from neomort.readers.sheet import Batch

Span = tuple[float, float]
_ROUNDING = 1e-3


def without_wider_groups(plan: Plan, batch: Batch, log: Log) -> Batch:
    """Set aside the rows of each age group that narrower ones fill, if their sums agree."""
    age = plan.all("age")[0]
    labels = {text: plan.age_labels.get(text) for text in batch.cells[age].unique().sort()}
    if not any(label and label.kind != "single" for label in labels.values()):
        return batch
    bounds = bounds_of({t: label for t, label in labels.items() if label}, plan.stated_unit or 1)
    counted = plan.all("deaths") or plan.all("person_years", "exposure")
    counts = pl.DataFrame(
        {str(c): plan.numbers.loosely(batch.cells[c]) for c in counted}
    ).sum_horizontal()

    def total(spans: list[Span]) -> float:
        texts = [text for text, span in bounds.items() if span in spans]
        return float(counts.filter(batch.cells[age].is_in(texts)).sum())

    spans = sorted(set(bounds.values()), key=lambda span: (span[0], span[1]))
    wider = []
    for span in spans:
        if parts := _filling(span, spans):
            whole, added = total([span]), total(parts)
            texts = [text for text, own in bounds.items() if own == span]
            batch.refuse(
                age,
                batch.cells[age].is_in(texts) & (abs(whole - added) > _ROUNDING * whole),
                f"overlaps other age groups, but its {amount(whole)} is not their sum, "
                f"{amount(added)}. Every stratum needs the same age groups, each once.",
            )
            wider += texts
    return batch.without(batch.cells[age].is_in(wider), log, "a total of narrower age groups")


def _filling(span: Span, spans: list[Span]) -> list[Span]:
    """Return the narrowest groups that follow one another from the span's start to its end."""
    parts: list[Span] = []
    age = span[0]
    while age < span[1] - SAME_AGE:
        part = next((s for s in spans if abs(s[0] - age) < SAME_AGE < s[1] - age), span)
        if part == span or part[1] > span[1] + SAME_AGE:
            return []
        parts.append(part)
        age = part[1]
    return parts if math.isclose(age, span[1], abs_tol=SAME_AGE) else []


def by_difference(cells: pl.DataFrame, keys: list[str], log: Log) -> pl.DataFrame:
    """Take the deaths of a narrower group out of each wider one that starts at the same age."""
    if {"at_risk", "exposure", "censored", "ax"} & set(cells.columns):
        return cells
    group = [*keys, "start"]
    ordered = cells.with_row_index("place").sort("end", maintain_order=True)
    inner = {name: pl.col(name).shift(1).over(group) for name in ("end", "deaths")}
    ordered = ordered.with_columns(inner_end=inner["end"], inner_deaths=inner["deaths"])
    is_wider = (pl.col("end") > pl.col("inner_end") + SAME_AGE).fill_null(False)
    wider = ordered.filter(is_wider)
    if wider.is_empty() or (wider["deaths"] < wider["inner_deaths"]).any():
        return cells  # any overlap is then refused
    log.note("Some age groups hold narrower ones, whose deaths are taken out of them.")
    return (
        ordered.with_columns(
            start=pl.when(is_wider).then("inner_end").otherwise("start"),
            deaths=pl.col("deaths") - pl.when(is_wider).then("inner_deaths").otherwise(0),
        )
        .sort("place")
        .drop("place", "inner_end", "inner_deaths")
    )
