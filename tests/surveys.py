"""Simulated surveys, whose truth is that of the population they are drawn from."""

import numpy as np
import pandas as pd

import neomort

BREAKS = 0, 1, 7, 28


def records(seed, clusters=120, size=50, clustered=True):
    """Births followed for 28 days. Risks and weights differ between clusters, or between births."""
    rng = np.random.default_rng(seed)
    count = clusters * size

    def each(values):
        return values[:clusters].repeat(size) if clustered else values

    rural = each(rng.random(count) < 0.5)
    weight = each(rng.lognormal(0, 0.5, count)) * np.where(rural, 1.5, 0.5)
    preterm = rng.random(count) < each(rng.beta(2, 12, count))
    level = 0.012 * each(rng.gamma(2, 1 / 2, count)) * np.where(preterm, 8, 1) * (1 + rural / 2)
    age = (rng.exponential(size=count) / level) ** (1 / 0.4)
    frame = pd.DataFrame(
        {
            "age": age.clip(max=28),
            "died": (age < 28) * 1,
            "weight": weight,
            "gestation": np.where(preterm, "preterm", "term"),
            "residence": np.where(rural, "rural", "urban"),
        }
    )
    return frame.assign(cluster=np.arange(count) // size) if clustered else frame


def tabulate(frame, breaks=BREAKS, **options):
    return neomort.load(neomort.File(frame, **options), breaks=breaks)


def birth_history(seed=0, count=4000, clusters=25):
    """Births over 15 years, under DHS's names."""
    rng = np.random.default_rng(seed)
    cluster = rng.integers(clusters, size=count)
    interview = 1400 + cluster % 4
    ago = rng.integers(0, 180, count)
    days = np.floor(rng.weibull(0.35, count) * 150_000)
    months = np.floor(days / 30.4375)
    died = months <= ago
    months = np.where(months < 24, months, months // 12 * 12)
    return pd.DataFrame(
        {
            "v005": rng.integers(300_000, 3_000_000, clusters)[cluster],
            "v008": interview,
            "v021": cluster + 1,
            "b3": interview - ago,
            "b4": rng.choice(["female", "male"], count),
            "b5": ~died * 1,
            "b6": np.where(died, np.where(days < 30, 100 + days, 200 + months.clip(1, 99)), np.nan),
            "b7": np.where(died, months, np.nan),
        }
    )
