"""Every term that the pages use."""

GLOSSARY = {
    "acquired robustness": "The fall in an individual's own hazard as it grows and matures.",
    "AIC": "Akaike's criterion: minus twice the log-likelihood, plus two for each parameter. The "
    "model with the lowest is expected to predict best.",
    "Apgar score": "A rating from 0 to 10 of a newborn's pulse, breathing, tone, reflexes and "
    "colour, here at five minutes after birth.",
    "baseline": "The hazard of an individual with frailty 1. Everyone else's is a multiple of it.",
    "birth hump": "The rise in mortality around term, by gestational age. Each baby's danger is "
    "brief, but births are spread over many weeks.",
    "bootstrap": "Intervals found by drawing new deaths from a fit many times, and refitting.",
    "coefficient of variation": "The standard deviation of frailty divided by its mean. It sets "
    "the pace of selection, since it says how unequal the survivors still are.",
    "cohort": "Everyone born in the same period, followed as they age.",
    "compound Poisson": "A frailty distribution in which some have frailty 0 and are never at "
    "risk. Its index is below 0.",
    "crossover": "The age at which the population with the higher hazard becomes the one with "
    "the lower.",
    "cumulative hazard": "The hazard added up from birth, written H. Survival is exp(−H).",
    "deviance": "How far a model's expected deaths are from the counted ones. Lower is better, "
    "and a model that is right scores about the number of age intervals.",
    "direct part": "The part of a change in mortality that comes from individuals' own hazards "
    "changing, and would remain if nobody were removed by death.",
    "exposure": "The time that a group lived in an age interval, in person-days.",
    "frailty": "A number, fixed at birth, that multiplies an individual's hazard at every age. "
    "It averages 1 at birth; at 2, a baby runs twice the baseline's risk.",
    "frailty variance": "How much frailty differs among newborns, written σ². At 0 all are alike.",
    "gamma": "The most used frailty distribution. Selection lowers its mean but keeps its shape.",
    "gestation": "The length of the pregnancy, in weeks from the last menstrual period.",
    "Gompertz": "A hazard that changes by the same factor every day.",
    "graduated counts": "Expected deaths from smooth curves that were fitted to the observed "
    "ones. They stand in until the observed tables are fetched.",
    "hazard": "The rate of dying at an exact age among those still alive. At 0.001 per day, "
    "about one in a thousand would die in a day.",
    "hidden frailty": "Frailty inside a stratum: what sets apart babies with the same records.",
    "Hougaard": "A family of frailty distributions whose index runs from the compound Poisson "
    "through the gamma to the inverse Gaussian and beyond.",
    "identification problem": "One population hazard can come from many pairs of baseline and "
    "frailty, so the hazard alone cannot tell which is true.",
    "index": "The shape of Hougaard's frailty distribution, written α. The higher it is, the more "
    "of the variance sits in a few extremely frail individuals.",
    "inverse Gaussian": "A frailty distribution, with index 0.5, whose survivors grow more alike.",
    "inversion": "Working back from a population's hazard to the baseline, for an assumed frailty.",
    "Kitagawa": "A way to split the change in an average between two ages into a change of rates "
    "(direct) and a change of composition (selection).",
    "life table": "For each age interval, how many were alive, how many died, and the time lived.",
    "likelihood-ratio test": "Whether a law fits better than a special case of it by more than "
    "its extra parameters would by chance.",
    "log-quadratic": "A hazard whose logarithm is a parabola in the logarithm of age plus one day.",
    "maximum likelihood": "The parameter values under which the counted deaths are most probable.",
    "multilevel": "A fit of all strata at once, in which thin strata borrow from their neighbours.",
    "Pearson residual": "Counted minus expected deaths, in standard deviations. If a law is "
    "right, about 19 in 20 lie between −2 and 2.",
    "population hazard": "The average hazard of those still alive. It is what a life table shows.",
    "posterior": "What a Bayesian analysis believes of the parameters, given the data and its "
    "priors. R-hat near 1 says that its sampler settled; ESS is its worth in independent draws.",
    "power-exponential": "A hazard that falls as a power of age at first, and exponentially later.",
    "rate": "Deaths divided by exposure: the hazard, measured over an age interval.",
    "relative frailty": "A level's risk of dying, over that of the whole cohort.",
    "selection": "The change in who is left. The frail die first, so survivors are sturdier and "
    "their average hazard falls, even if nobody's own does.",
    "share": "Selection's part of a change or slope, in percent. Above 100, individual hazards "
    "rise while the population's falls; below 0, selection slows a rise.",
    "stratum": "A group of babies with the same level of every chosen factor. Plural: strata.",
    "survival": "The share of those born who are still alive at an age.",
    "Taylor's law": "The variance of a quantity is a power of its mean: a line on log-log axes.",
    "timing": "Whether a fit meets an interval's deaths at its start, as in the papers, or over "
    "the whole interval.",
    "tipping point": "The variance of hidden frailty at which selection would explain half.",
    "Vaupel-Zhang": "The rule that a population hazard's slope is the survivors' average slope "
    "(direct) minus the variance of their hazards (selection).",
    "Weibull": "A hazard that is a power of age, and so zero or infinite at birth unless constant.",
}


def anchor(name: str) -> str:
    return name.lower().replace(" ", "-").replace("'", "")
