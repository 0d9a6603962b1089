"""Judges each printed number against ours."""

import math
from collections.abc import Callable, Iterator

import pandas as pd

from neomort.datasets import CATALOGUE, is_stand_in
from neomort.papers import studies
from neomort.papers.replication import draft, gestational_age, heterogeneity, power_exponential
from neomort.papers.replication.exhibits import EXHIBITS
from neomort.papers.replication.published import corrected, last_digit, printed, value_of
from neomort.papers.replication.recomputed import COMPARED, MISPRINT, UNEXPLAINED, Recomputed
from neomort.util import progress

MATCHES, DIFFERS, SKIPPED, NOT_CHECKED = "matches", "differs", "skipped", "not checked"
VERDICTS = MATCHES, MISPRINT, UNEXPLAINED, COMPARED, DIFFERS, SKIPPED  # of printed numbers
_COLUMNS = [
    *("exhibit", "row", "column", "published", "ours", "verdict", "reason", "link"),
    *("reproduced", "stored"),
]
_NEEDS_FETCH = "It needs the observed tables by conception, which `neomort fetch` gets."

Row = dict[str, object]


def replicate(bootstrap: Callable[[], pd.DataFrame] | None = None) -> pd.DataFrame:
    """Return one row for each printed number, and one for each exhibit that has none to check.

    `bootstrap` gives the 56 populations' bootstraps; by default they are the stored ones.
    """
    bootstraps = bootstrap() if bootstrap else studies.stored("populations")
    papers = {
        "heterogeneity": heterogeneity.recompute(),
        "power-exponential": power_exponential.recompute(bootstraps, stored=not bootstrap),
        "selection-draft": draft.recompute(),
    }
    if not any(map(is_stand_in, CATALOGUE.values())):
        papers["gestational-age"] = gestational_age.recompute()
    found: dict[str, Recomputed] = {}
    for done, (paper, exhibits) in enumerate(papers.items()):
        progress.report(f"Recomputing {paper}", done / len(papers))
        with progress.as_one_stage():
            found |= {f"{paper}-{name}": result for name, result in exhibits}

    blank = {"row": "", "column": "", "published": "", "reason": "", "stored": False}
    rows = [
        blank | {"exhibit": name, "link": exhibit.link} | row
        for name, exhibit in EXHIBITS.items()
        for row in judged(name, found.get(name))
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def judged(exhibit: str, result: Recomputed | None) -> Iterator[Row]:
    table, corrections = printed(exhibit), corrected(exhibit)
    if table.empty:
        yield {"verdict": NOT_CHECKED, "reason": "The paper prints no number for it."}
    for (row, column), text in table.stack().dropna().items():
        cell: Row = {"row": row, "column": column, "published": text}
        if not result:
            yield cell | {"verdict": SKIPPED, "reason": _NEEDS_FETCH}
            continue
        ours, excuse = float(result.ours.loc[row, column]), result.excuses.get((row, column))
        exact = row in result.counts or column in result.counts
        cell |= {"ours": ours, "stored": result.stored, "verdict": DIFFERS}
        if excuse and excuse.reproduced is not None:
            cell["reproduced"] = excuse.reproduced
        if result.bootstrap:
            sex = column.split()[0]
            low, high = (value_of(table.loc[row, f"{sex} {end}"]) for end in ("low", "high"))
            matches = _within_bootstrap(text, ours, low, high, result.bootstrap == "log")
        else:
            # Chance agreement with a table that is only compared is no replication.
            matches = _is_near(text, ours, exact) and not (excuse and excuse.verdict == COMPARED)
        if matches:
            cell["verdict"] = MATCHES
        elif (  # An excused number fails too if ours moves, or if its proof no longer holds.
            excuse
            and _is_near(corrections.get((row, column), "nan"), ours, exact)
            and (excuse.reproduced is None or _is_near(text, excuse.reproduced, exact))
        ):
            cell |= {"verdict": excuse.verdict, "reason": excuse.reason}
        yield cell


def findings(rows: pd.DataFrame) -> pd.DataFrame:
    """Return each mistake or open point once: its first number, and how many `cells` it affects."""
    off, keys = rows[rows["verdict"].isin([MISPRINT, UNEXPLAINED])], ["exhibit", "reason"]
    cells = off.groupby(keys)["verdict"].transform("size")
    return off.assign(cells=cells).drop_duplicates(keys, ignore_index=True)


def summary(rows: pd.DataFrame) -> list[str]:
    """Return sentences that count the verdicts, and name what was not recomputed."""
    counts = rows["verdict"].value_counts().reindex(VERDICTS, fill_value=0)
    kinds = findings(rows)["verdict"].value_counts().reindex(VERDICTS, fill_value=0)
    stored = rows["stored"].sum()
    checked = counts[[MATCHES, MISPRINT, UNEXPLAINED, DIFFERS]].sum()
    sentences = [
        f"Of {checked:,} printed numbers, {counts[MATCHES]:,} match, "
        f"{counts[MISPRINT]:,} follow from {kinds[MISPRINT]} proven mistakes, "
        f"{counts[UNEXPLAINED]} are known and unexplained, and {counts[DIFFERS] or 'none'} "
        f"{'differ' if counts[DIFFERS] > 1 else 'differs'} otherwise."
    ]
    if stored:
        sentences.append(
            f"{checked - stored:,} were recomputed just now. The other {stored} are stored "
            "bootstraps, scaled to today's estimates; `neomort replicate --rerun` repeats them."
        )
    if counts[COMPARED]:
        sentences.append(f"The draft's Table 3 ({counts[COMPARED]} numbers) is only compared.")
    if counts[SKIPPED]:
        skipped = ", ".join(rows.loc[rows["verdict"] == SKIPPED, "exhibit"].unique())
        sentences.append(
            f"Skipped, until `neomort fetch` gets their tables: {skipped} "
            f"({counts[SKIPPED]} numbers)."
        )
    return sentences


def _is_near(text: str, value: float, exact: bool) -> bool:
    """Tell whether the value is the printed count, or within one unit of the last digit."""
    if math.isnan(value_of(text)):
        return False
    return abs(value - value_of(text)) <= (0 if exact else last_digit(text) * (1 + 1e-9))


def _within_bootstrap(text: str, ours: float, low: float, high: float, log: bool) -> bool:
    """Allow one unit of the last digit, and a further quarter of the published interval."""
    least, most = (value_of(text) + sign * last_digit(text) for sign in (-1, 1))
    if log:
        times = (high / low) ** 0.25
        return bool(least / times <= ours <= most * times)
    slack = (high - low) / 4
    return least - slack <= ours <= most + slack
