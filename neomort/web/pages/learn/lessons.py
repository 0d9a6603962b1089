"""The lessons' words.

`[term]` or `[term|text]` links to the glossary. `{name}` is a number: in a question, one of the
lesson's settings; in a finding, one that assets/js/learn computes as the sliders move.
"""

from dataclasses import dataclass, replace

from neomort.hazards import Parameter
from neomort.hazards.frailty import RATIO, VARIANCE
from neomort.web.pages.lab.view import GAP, SPREADS


@dataclass(frozen=True)
class Lesson:
    slug: str
    topic: str
    claim: str  # it gives the answer away, so it shows only after the prediction
    setup: str
    question: str
    guesses: tuple[str, ...]
    right: int
    charts: dict[str, str]  # by name, with their titles
    controls: tuple[Parameter, ...]
    finding: str
    moral: str
    lab: dict[str, object]  # the lab's choices and values behind the lesson
    age: float | None = None  # where the age slider starts, if there is one
    experiment: str = "lab"


def _variance(typical: float, span: tuple[float, float]) -> Parameter:
    return replace(VARIANCE, typical=typical, span=span)


LESSONS = (
    Lesson(
        "falling-hazard",
        "A cohort in which nobody changes",
        "A population's hazard can fall when nobody's does",
        "Picture a [cohort] in which {share:.0%} of babies are frail, with {ratio:g} times the "
        "[hazard] of the rest. No baby's hazard ever changes. We have made the risks far higher "
        "than real ones, so that you can watch them work.",
        "Among those still alive, what happens to the rate of dying over four weeks?",
        ("It stays the same", "It falls", "It rises"),
        1,
        {
            "cohort": "The cohort: frail in red, dead in grey",
            "hazards": "Hazard per day; the population in bold",
        },
        (replace(RATIO, typical=20, span=(1, 100)),),
        "By {age}, {deadFrail} of the {frail} frail babies have died, and {deadSturdy} of the "
        "{sturdy} others. The population's hazard is {fall} lower than at birth.",
        "The frail die first, so the survivors are a sturdier crowd than the newborns were. A "
        "[life table] follows that crowd, not a baby. This is [selection]. Set the ratio to 1 and "
        "it is gone.",
        {"frailty": "two-groups", "a": 0.05, "share": 0.2},
        age=7,
    ),
    Lesson(
        "frailty",
        "What frailty is",
        "Death reshapes frailty without changing anyone's",
        "[frailty|Frailty] is a number that a baby keeps for life. It multiplies a [baseline] "
        "hazard, here {a:g} a day: frailty 2 means twice that risk, always. At birth it averages "
        "1, and follows a [gamma] distribution with variance {variance:g}.",
        "Two weeks on, what is the average frailty of the survivors?",
        ("Below 1", "Still 1, since nobody's has changed", "Above 1"),
        0,
        {
            "density": "Frailty at birth (grey) and among survivors (red)",
            "moments": "As a part of its value at birth",
        },
        (_variance(0.5, (0, 2)),),
        "At {age}, {survival} are alive. Their mean frailty is {mean}, and their "
        "[coefficient of variation] is {cv}.",
        "The distribution slides left because its right end dies faster. The gamma keeps its "
        "shape as it goes, so survivors stay as unequal as newborns and selection never runs out. "
        "In the lab, try the [inverse Gaussian], whose survivors grow alike.",
        {"a": 0.15},
        age=14,
    ),
    Lesson(
        "many-stories",
        "From the curve back to the baby",
        "One curve can tell many stories",
        "A curve fitted to the hazard of US babies born in 2008–2012 falls steeply. Hold "
        "it fixed, assume some [frailty variance], and work back to the hazard of one baby. That "
        "is [inversion].",
        "Could this curve come from babies whose own risk rises after the first days?",
        ("No: a falling curve needs falling risks", "Yes, if they differ enough"),
        1,
        {"hazards": "Hazard per day: the population's, and individuals' by frailty z"},
        (_variance(3000, (10, 1e4)),),
        "With variance {variance}, a baby's own hazard on the last day is {ownRatio} times that "
        "on day 1. The population's is {populationRatio} times, whatever you choose.",
        "Every position of the slider fits the curve equally well, so the curve cannot choose "
        "between them. This is the [identification problem]. To settle it we need more than the "
        "curve: we need to see how babies differ.",
        {"baseline": "power-exponential", "invert": "on"},
    ),
    Lesson(
        "crossover",
        "Two populations",
        "The worse-off population can end up looking healthier",
        "Every baby in population B has {gap:g} times the hazard of an equally frail baby in A, "
        "at every age. B is also the more varied: its frailty variance is {spread_b:g}, against "
        "{spread_a:g} in A.",
        "Can B's [population hazard] ever drop below A's?",
        ("Never", "Only if B's babies improve", "Yes, with nobody changing"),
        2,
        {"crossover": "Hazard per day: populations (solid) and individuals (dashed)"},
        (replace(GAP, span=(1, 10)), replace(SPREADS[1], typical=2, span=(0, 4))),
        "{crossing} The dashed lines, for individuals, never cross.",
        "B loses its frail members sooner, and its survivors become so select that they do better "
        "than A's. A [crossover] need not mean that anyone's fortunes turned. Make B no more "
        "varied than A, and the curves never cross.",
        {"a": 0.05, "spread_a": 0.5},
    ),
    Lesson(
        "kitagawa",
        "Splitting a change: Kitagawa",
        "Any change in an average splits in two",
        "Of {births:,} babies, {frail:.0%} are frail. On day 0, {frail_risk:.0%} of the frail die, "
        "and {sturdy_risk:.0%} of the others. On day 1 both risks are {improvement:.0%} lower.",
        "By how much does the whole group's risk fall?",
        ("By less than each baby's", "By exactly as much", "By more than each baby's"),
        2,
        {"waterfall": "The group's risk of dying in a day"},
        (
            Parameter(
                "frail", 0.4, (0, 1), "The frail babies' part of births", "of 1", low=0, high=1
            ),
            Parameter(
                "improvement",
                0.5,
                (0, 1),
                "How much lower each risk is on day 1",
                "of 1",
                low=0,
                high=1,
            ),
        ),
        "The frail go from {frail0} of the group to {frail1}, so on average they are {frailMean} "
        "and the others {sturdyMean}.\n"
        "Direct, average shares times the change in risks: {frailMean} × {frailChange} + "
        "{sturdyMean} × {sturdyChange} = {direct} points.\n"
        "Selection, average risks times the change in shares: {frailRisk} × {shareChange} + "
        "{sturdyRisk} × {shareRise} = {selection} points.\n"
        "Together that is {total} points, and selection's [share] is {share}.",
        "[Kitagawa]'s method moves one thing at a time, and holds the other at its average. The "
        "two parts always add up to the whole. The lab has the same split with hazards, which act "
        "all day long.",
        {"births": 1000, "frail_risk": 0.6, "sturdy_risk": 0.2},
        experiment="two-days",
    ),
    Lesson(
        "vaupel-zhang",
        "Splitting a slope: Vaupel-Zhang",
        "Selection always pulls a hazard's slope down",
        "Now let each baby's own hazard rise, by {b:.0%} a day, with gamma frailty of variance "
        "{variance:g}. [Vaupel-Zhang|Vaupel and Zhang] showed that the population's slope is the "
        "average slope of its members, minus the variance of their hazards.",
        "In the first week, which way does the population's hazard go?",
        ("Up, like every baby's", "Down", "It is flat"),
        1,
        {
            "vaupel-zhang": "The slope (the line): direct in blue, selection in red",
            "hazards": "Hazard per day; the population in bold",
        },
        (_variance(4, (0, 8)),),
        "At {age} the [direct part] moves the hazard by {direct} a day and selection by "
        "{selection}, so it changes by {slope} a day.",
        "A variance cannot be negative, so selection only ever subtracts. Whatever slope a "
        "population shows, its members' hazards are on average doing worse. Find the variance at "
        "which the two parts cancel.",
        {"baseline": "gompertz", "a": 0.05, "b": 0.05},
        age=3,
    ),
    Lesson(
        "twenty-million-births",
        "What millions of births say",
        "In real births, the recorded differences explain little",
        "US birth certificates sort {births:,.0f} babies into {strata} [stratum|strata] by "
        "[gestation], birth weight and [Apgar score]. The frailest strata lose most of their "
        "babies on the first day; the sturdiest lose almost none.",
        "How much of the fall in mortality from day 0 to day 1 is selection between these strata?",
        ("Nearly all", "About half", "About a fifth"),
        2,
        {"kitagawa": "Selection's share of each fall: between strata in amber, hidden in red"},
        (_variance(0, (0, 8)),),
        "Mortality falls {fall} from day 0 to day 1, and the strata explain {between} of it. With "
        "[hidden frailty] of variance {variance} inside them, selection explains {share}. It "
        "would explain half at {tipping}, the [tipping point], and half of the next week's fall "
        "only at {nextTipping}.",
        "Mostly, the frail babies who live get safer fast. Modest hidden frailty could overturn "
        "that for the first day, but later it would take several times as much. The data cannot "
        "rule it out; they say how much you would have to believe in.",
        {},
        experiment="births",
    ),
)
BY_SLUG = {lesson.slug: lesson for lesson in LESSONS}
