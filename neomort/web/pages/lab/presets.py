"""The lab's ready-made views, as queries."""

from typing import Any
from urllib.parse import urlencode

from neomort.web.pages.lab.published import COHORT, papers_fit

# Where a link without any key opens. Both parts of the fall are at work here, so every slider
# moves the shares. It is a query, not new defaults, because links leave the defaults out.
OPENING = "?baseline=gompertz&b=-0.05&variance=40"

# Round numbers, per year, that level off at 0.7 a year.
PLATEAU_MODEL = {"a": 1e-6, "b": 0.14, "variance": 0.2}
PLATEAU = f"?baseline=gompertz&unit=years&{urlencode(PLATEAU_MODEL)}"


def hougaard_fit() -> str:
    choices: dict[str, Any] = {"baseline": "gompertz", "frailty": "hougaard", "data": COHORT}
    return f"?{urlencode(choices | papers_fit())}"


def presets() -> dict[str, str]:
    return {
        "Gamma variance 500": f"?data={COHORT}",  # Vaupel and Yashin's model has the defaults
        "Hougaard-Gompertz fit": hougaard_fit(),
        "1% frail": "?frailty=two-groups&a=0.001099&ratio=1000",
        "Old-age plateau": f"{PLATEAU}&age=100y",
    }
