"""Exercises for a class. The library computes every answer, from the numbers in its question."""

from dataclasses import dataclass
from urllib.parse import urlencode

import pandas as pd
from scipy.optimize import brentq

import neomort
from neomort.analysis.population import Population
from neomort.datasets import DEFAULT_DATA
from neomort.web.pages.lab.presets import PLATEAU, PLATEAU_MODEL
from neomort.web.pages.learn import scenes
from neomort.web.pages.learn.lessons import BY_SLUG


@dataclass(frozen=True)
class Exercise:
    title: str
    question: str  # with the lessons' marks for the glossary
    answer: str
    link: str  # the view that shows the answer


def exercises() -> list[Exercise]:
    return [_survivors(), _two_days(), _flat_start(), _crossover(), _plateau(), *_real_births()]


def _lesson(slug: str, **moved: float) -> tuple[dict[str, float], str]:
    """Return a lesson's numbers with these sliders moved, and its link."""
    return scenes.settings(BY_SLUG[slug]) | moved, f"/learn/{slug}?{urlencode(moved)}"


def _at(model: Population, age: float) -> pd.Series:
    return model.to_frame([age]).iloc[0]


def _survivors() -> Exercise:
    given, link = _lesson("frailty", variance=2, age=10)
    a, variance, age = given["a"], given["variance"], given["age"]
    row = _at(neomort.population("constant", a=a, variance=variance), age)
    return Exercise(
        "Who is left",
        f"The [baseline] hazard is {a:g} a day, and [gamma] frailty has variance σ² = {variance}. "
        "The survivors' mean frailty is 1 / (1 + σ²H), where H is the baseline summed over age. "
        f"Find it at {age} days, and the [population hazard] there.",
        f"H is {a * age:g}, so the mean frailty is {row['mean_frailty']:.3g}. The population's "
        f"hazard is {row['hazard']:.3g} a day, though every baby's own is what it was at birth.",
        link,
    )


def _two_days() -> Exercise:
    given, link = _lesson("kitagawa", frail=0.5, improvement=0.25)
    table = neomort.load(pd.DataFrame(scenes.two_days_rows(given)))
    row = neomort.decompose(table).to_frame().iloc[0]
    before, after = 100 * table.pool().rates[0]
    return Exercise(
        "Kitagawa on paper",
        f"Of {given['births']:,} babies, {given['frail']:.0%} are frail. On day 0, "
        f"{given['frail_risk']:.0%} of the frail die and {given['sturdy_risk']:.0%} of the others; "
        f"on day 1 both risks are {given['improvement']:.0%} lower. Split the fall in the whole "
        "group's risk into its [direct part] and [selection].",
        f"The risk falls from {before:.1f}% to {after:.1f}%. Of that, {-100 * row['direct']:.2f} "
        f"points are direct and {-100 * row['selection']:.2f} are selection, whose share is "
        f"{row['share']:.0f}%.",
        link,
    )


def _flat_start() -> Exercise:
    given = scenes.settings(BY_SLUG["vaupel-zhang"])
    a, b = given["a"], given["b"]

    def slope(variance: float) -> float:
        return _at(neomort.population("gompertz", a=a, b=b, variance=variance), 0)["slope"]

    variance = float(f"{brentq(slope, 0, 100):.3g}")
    return Exercise(
        "A flat hazard",
        f"A baby with frailty 1 has a hazard of {a:g} a day at birth, which rises by {b:.0%} a "
        "day. Use [Vaupel-Zhang]'s rule to find the [frailty variance] at which the population's "
        "hazard starts out flat.",
        f"At birth the direct part is a·b and selection is −σ²a², so they cancel at σ² = b / a = "
        f"{variance:g}. With more variance the population's hazard falls while everyone's rises.",
        _lesson("vaupel-zhang", variance=variance, age=0)[1],
    )


def _crossover() -> Exercise:
    given, link = _lesson("crossover", gap=3, spread_b=1.5)
    a, gap = given["a"], given["gap"]
    first = neomort.population("constant", a=a, variance=given["spread_a"])
    second = neomort.population("constant", a=a * gap, variance=given["spread_b"])
    age = brentq(lambda x: _at(second, x)["hazard"] - _at(first, x)["hazard"], 0, 365)
    return Exercise(
        "When the curves cross",
        f"In A the baseline hazard is {a:g} a day, and in B it is {gap} times that. Gamma frailty "
        f"has variance {given['spread_a']:g} in A and {given['spread_b']:g} in B. At what age is "
        "the [crossover]?",
        f"Each population's hazard is a / (1 + σ²ax), with its own a and σ². They are equal at "
        f"{age:.1f} days, where both are {_at(first, age)['hazard']:.3g} a day.",
        link,
    )


def _plateau() -> Exercise:
    a, b, variance = PLATEAU_MODEL.values()
    model = neomort.population("gompertz", a=a, b=b, variance=variance)
    young, old = _at(model, 80), _at(model, 110)
    return Exercise(
        "The old-age plateau",
        f"An adult with frailty 1 has the [Gompertz] hazard a·exp(bx) at x years, with a = {a:f} "
        f"and b = {b:g}. Gamma frailty has variance {variance:g}. Compare this adult's hazard with "
        "the population's at 80 and at 110. Where does the population's level off?",
        f"The adult's goes from {young['individual_hazard']:.3g} to {old['individual_hazard']:.3g} "
        f"a year, and the population's from {young['hazard']:.3g} to {old['hazard']:.3g}. It "
        f"levels off at b / σ² = {_at(model, 300)['hazard']:.3g}.",
        f"/frailty{PLATEAU}&age=110y",
    )


def _real_births() -> list[Exercise]:
    whole = neomort.decompose(DEFAULT_DATA).to_frame()
    alone = neomort.decompose(DEFAULT_DATA, by="apgar").to_frame()
    counts = f" These are {neomort.load(DEFAULT_DATA).counts} counts."
    return [
        Exercise(
            "Finer strata",
            "Among US births of 2008–2012, how much of the fall in mortality from day 0 to day 1 "
            "is selection between levels of the [Apgar score]? How much once [gestation] and birth "
            "weight are added, and why does it change?",
            f"{alone['share'][0]:.1f}% by Apgar score alone, and {whole['share'][0]:.1f}% by all "
            "three. Selection inside a [stratum] counts as direct until finer strata show it."
            + counts,
            "/?by=apgar",
        ),
        Exercise(
            "How much you must believe",
            "With all three factors, how much [hidden frailty] would make selection explain half "
            "of the fall from day 0 to day 1? And from day 1 to day 7?",
            f"A variance of {whole['tipping_point'][0]:.2f} for the first step, and of "
            f"{whole['tipping_point'][1]:.2f} for the second. The data cannot say which variance "
            "is true." + counts,
            f"/?variance={whole['tipping_point'][0]:.2f}",
        ),
    ]
