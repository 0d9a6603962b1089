"""How often a share's status errs, over simulated cohorts whose true shares are known."""

import sys
from contextlib import suppress

import numpy as np
import pandas as pd

import neomort
from tests.simulated import random_world

DAILY, WIDE = np.arange(29), np.array([0, 1, 7, 28, 91, 365])
LARGE = 1_000_000


def shares(method, seed):
    """One cohort's shares and statuses, beside the truth."""
    random = np.random.default_rng(seed)
    strata = random.choice([2, 5, 20] if method == "vaupel-zhang" else [2, 5, 20, 200, 2000])
    world, births = random_world(random, strata), int(10 ** random.uniform(3, 7))
    flaw = random.choice(["none", "none", "censoring", "no exposure"])
    loss = 10 ** random.uniform(-3, -1, strata) if flaw == "censoring" else 0
    breaks = WIDE if random.random() < 0.5 else DAILY
    table = world.table(births, breaks, random, loss, exposure=flaw != "no exposure")
    rows = neomort.decompose(table, method).to_frame()
    truth = world.true_slopes(rows["age"]) if "age" in rows else world.true_steps(table, method)
    clean = flaw == "none" and births >= LARGE and strata <= 20
    return rows.assign(truth=truth, clean=clean, flaw=flaw, seed=seed, wide=breaks is WIDE)


def simulate(method, cohorts):
    frames = []
    for seed in range(cohorts):
        with suppress(neomort.NeomortError):  # a refusal is no wrong share
            frames.append(shares(method, seed))
    rows = pd.concat(frames, ignore_index=True)
    error = (rows["share"] - rows["truth"]).abs()
    return rows.assign(far=error > np.maximum(3, rows["truth"].abs() / 5))


def main(cohorts=1000):
    for method in "kitagawa", "regression", "vaupel-zhang":
        rows = simulate(method, cohorts // 3 if method == "vaupel-zhang" else cohorts)
        ok, clean = rows[rows["status"] == "ok"], rows[rows["clean"]]
        doubted = rows[rows["status"] != "ok"]
        print(
            f"{method}: {len(rows):,} shares. Far from the truth: {ok['far'].mean():.1%} of the "
            f"{len(ok):,} that are ok, and {doubted['far'].mean():.1%} of the others. Not ok: "
            f"{(clean['status'] != 'ok').mean():.1%} of {len(clean):,} from large clean cohorts."
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
