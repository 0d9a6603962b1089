"""Each printed number, judged against ours."""

import math
from collections.abc import Callable, Iterator
from functools import cache

import pandas as pd

from neomort import paths
from neomort.datasets import store
from neomort.errors import DataError
from neomort.papers import studies
from neomort.papers.replication import gestational_age, heterogeneity, power_exponential
from neomort.papers.replication.exhibits import EXHIBITS
from neomort.papers.replication.finding import Finding
from neomort.papers.replication.published import last_digit, printed, value_of
from neomort.util import progress

VERDICTS = MATCHES, MISPRINT, BOUNDARY, DIFFERS = "matches", "misprint", "boundary", "differs"
NOT_CHECKED = "not checked"
_COLUMNS = "exhibit row column published ours verdict reason link".split()  # noqa: SIM905
_PRACTICALLY_ZERO = 1e-4  # a c of under nine seconds


def replicate(bootstrap: Callable[[], pd.DataFrame] | None = None) -> pd.DataFrame:
    """One row for each printed number, and one for each exhibit that has none to check.

    `bootstrap` gives the 56 populations' bootstraps; by default they are the stored ones.
    """
    if not store.is_complete():
        raise DataError(
            "The replication needs the observed tables. `neomort fetch` gets them (6.5 MB); "
            "until then, the dashboard's Replication page shows the precomputed verdicts."
        )
    papers = {
        "heterogeneity": heterogeneity.findings(),
        "power-exponential": power_exponential.findings(
            bootstrap() if bootstrap else studies.stored("populations")
        ),
        "gestational-age": gestational_age.findings(),
    }
    found: dict[str, Finding] = {}
    for done, (paper, findings) in enumerate(papers.items()):
        progress.report(f"Recomputing {paper}", done / len(papers))
        with progress.as_one_stage():
            found |= {f"{paper}-{name}": finding for name, finding in findings}

    rows: list[tuple[object, ...]] = []
    for name, exhibit in EXHIBITS.items():
        unchecked = [("", "", "", math.nan, NOT_CHECKED, exhibit.why_unchecked)]
        cells = unchecked if printed(name).empty else _judged(printed(name), found[name])
        rows += [(name, *cell, exhibit.link) for cell in cells]
    return pd.DataFrame(rows, columns=_COLUMNS)


@cache
def stored() -> pd.DataFrame:
    """The verdicts that ship with the package."""
    rows = pd.read_csv(paths.PRECOMPUTED / studies.FOLDER / "replication.csv", dtype=str)
    return rows.fillna("").assign(ours=rows["ours"].astype(float))


def _judged(table: pd.DataFrame, finding: Finding) -> Iterator[tuple[object, ...]]:
    for (row, column), text in table.stack().items():
        ours = float(finding.ours.loc[row, column])
        if finding.bootstrap:
            sex = column.split()[0]
            low, high = (value_of(table.loc[row, f"{sex} {end}"]) for end in ("low", "high"))
            verdict = _within_bootstrap(text, ours, low, high, finding.bootstrap == "log")
        else:
            verdict = _to_the_digit(text, ours, finding, (row, column))
        yield row, column, text, ours, *verdict


def _to_the_digit(
    text: str, ours: float, finding: Finding, cell: tuple[str, str]
) -> tuple[str, str]:
    unit = 0 if set(cell) & set(finding.counts) else last_digit(text)

    def near(value: float, units: float = 1) -> bool:
        return abs(value - value_of(text)) <= units * unit * (1 + 1e-9)

    misprint = finding.misprints.get(cell)
    if misprint and near(misprint.value) and not near(ours, 0.5):
        return MISPRINT, misprint.reason
    if not near(ours):
        return DIFFERS, ""
    return (
        (MISPRINT, finding.misrounding)
        if finding.misrounding and not near(ours, 0.5)
        else (MATCHES, "")
    )


def _within_bootstrap(
    text: str, ours: float, low: float, high: float, log: bool
) -> tuple[str, str]:
    """One unit of the last digit, and a further quarter of the published interval."""
    least, most = (value_of(text) + sign * last_digit(text) for sign in (-1, 1))
    if not log:
        slack = (high - low) / 4
        return MATCHES if least - slack <= ours <= most + slack else DIFFERS, ""
    if high > 10 * low and max(ours, high) < _PRACTICALLY_ZERO:
        return BOUNDARY, "c is practically 0 here, so the data do not identify it."
    times = (high / low) ** 0.25
    return MATCHES if least / times <= ours <= most * times else DIFFERS, ""
