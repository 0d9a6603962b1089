"""The flags that commands share. Their text is read by `Question`, as a link's is."""

from enum import StrEnum
from typing import Annotated

from typer import Argument, Option


class Style(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class Show(StrEnum):
    parameters = "parameters"
    comparison = "comparison"
    derived = "derived"
    hazards = "hazards"
    residuals = "residuals"
    profile = "profile"
    hierarchy = "hierarchy"


Data = Annotated[str, Argument(metavar="DATA", help="A file, or an id from `neomort datasets`.")]
By = Annotated[
    str | None,
    Option(
        metavar="A,B,C",
        help="The factors that define strata, outermost first, or none; the others are pooled. "
        "Default: all for decompose and the multilevel model, none otherwise.",
    ),
]
Where = Annotated[
    list[str] | None,
    Option(metavar="FACTOR=LEVEL", help="Keep a level. Repeat it to keep more."),
]
Ages = Annotated[
    str | None,
    Option(
        metavar="FROM-TO",
        help="Keep ages from FROM up to, not including, TO. Days, or 1h, 3mo, 5y.",
    ),
]
Breaks = Annotated[
    str | None,
    Option(metavar="0,1,7,28", help="Merge age intervals; `finest` keeps the first hour apart."),
]
Timing = Annotated[
    str | None,
    Option(
        metavar="start|interval",
        help="Compare an interval's deaths with the hazard at its start, as the papers do "
        "(the default for built-in data), or with the rate over the whole interval.",
    ),
]
Format = Annotated[Style, Option("--format", help="csv and json keep full precision.")]
