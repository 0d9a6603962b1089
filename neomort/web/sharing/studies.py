"""The recipes of the pages on congenital anomalies and on causes of death."""

from neomort.datasets.catalogue import CLINICAL
from neomort.papers import causes
from neomort.web.sharing.calls import Call
from neomort.web.sharing.recipe import Recipe


def _study(name: str, title: str) -> list[Call]:
    return [Call(title, "study", name, member="")]


def of_anomalies(_: str) -> dict[str, Recipe]:
    shares = _study("anomalies", "The share as factors are added")

    def of_shares(method: str, rows: str, timing: str = "") -> Recipe:
        note = f"The chart shows {rows}."
        return Recipe(shares, method, timing=timing, data=CLINICAL.id, note=note)

    kitagawa = "Kitagawa's decomposition of the change between two days"
    return {
        "added": of_shares(f"{kitagawa}.", "Kitagawa's rows for one step"),
        "added-slope": of_shares(
            "Vaupel and Zhang's decomposition of the slope, on multilevel hazards.",
            "Vaupel-Zhang's rows",
            "start",
        ),
        "unmissed": of_shares(
            f"{kitagawa}, with the direct part of congenital causes counted as selection.",
            "each step's last two rows",
        ),
        "missed": Recipe(
            _study("recorded-anomalies", "Congenital deaths, and those recorded at birth"),
            "Deaths with an underlying cause in ICD-10's chapter Q, by the record at birth.",
            data=CLINICAL.id,
            note="The chart adds the rows up by age, and by years.",
        ),
    }


def of_causes(_: str) -> dict[str, Recipe]:
    paper, data = "power-exponential", causes.COHORT.id
    return {
        "by-cause": Recipe(
            _study("causes", "The rates by cause"),
            causes.CAUSES,
            paper,
            data=data,
            note="The chart merges the days after the first week into weeks.",
        ),
        "hump": Recipe(
            _study("hump", "The residuals"),
            "Pearson residuals of fits by Poisson maximum likelihood, smoothed by LOESS.",
            paper,
            "Interval on the left, start on the right.",
            data,
            note="The chart shows the power-exponential's rows.",
        ),
        "deviances": Recipe(
            _study("hump", "The fits"),
            "Laws fitted by Poisson maximum likelihood, with and without sudden deaths.",
            paper,
            "Both.",
            data,
            note="The table adds up each fit's deaths and expected deaths over the hump's days.",
        ),
    }
