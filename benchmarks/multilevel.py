"""The 252-stratum multilevel fit beside glmmTMB's, in both timings, and with ten times the strata.

It needs the observed tables, R and glmmTMB.
"""

import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

import neomort
from neomort.fitting import fit_model

ROUNDS = 3
REPEATS = 3  # of our fits in each round


def ours(table: neomort.LifeTable, timing: str) -> tuple[float, float]:
    """Return the CPU seconds and −2 log L of a fit that is neither precomputed nor cached."""
    start = time.process_time()
    fit = fit_model(table, "multilevel", timing)
    return time.process_time() - start, -2 * fit.log_likelihood[0]


def glmmtmb(cells: Path) -> tuple[float, float]:
    command = ["Rscript", str(Path(__file__).with_suffix(".R")), str(cells)]
    seconds, deviance = map(float, subprocess.check_output(command, text=True).split())
    return seconds, deviance


def peak_megabytes(table: neomort.LifeTable, timing: str) -> float:
    tracemalloc.start()
    fit_model(table, "multilevel", timing)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def tenfold(table: neomort.LifeTable) -> neomort.LifeTable:
    """Return ten copies of each outermost group, with deaths drawn anew around the fitted ones."""
    expected = fit_model(table, "multilevel", "start").residuals()["expected"].to_numpy()
    expected = np.tile(expected.reshape(table.deaths.shape), (10, 1))
    strata, outermost = table.strata.to_frame().astype(str), table.factors[0]
    copies = pd.concat(strata.assign(**{outermost: strata[outermost] + f" {i}"}) for i in range(10))
    at_risk = np.tile(table.at_risk, (10, 1))
    return neomort.LifeTable.from_counts(
        table.breaks,
        at_risk=at_risk,
        deaths=np.minimum(np.random.default_rng(0).poisson(expected), at_risk),
        exposure=np.tile(table.exposure, (10, 1)),
        strata={factor: copies[factor].tolist() for factor in table.factors},
    )


def main() -> None:
    table = neomort.load("us-neonatal-2008-2012")
    if table.stand_in or not shutil.which("Rscript"):
        sys.exit("This needs `neomort fetch`, and R with glmmTMB (Debian: r-cran-glmmtmb).")
    large = tenfold(table)
    fits = {
        "start timing": (table, "start"),
        "interval timing": (table, "interval"),
        "ten times the strata": (large, "start"),
    }
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in ("glmmTMB", *fits)}
    with tempfile.TemporaryDirectory() as folder:
        cells = Path(folder) / "cells.csv"
        table.to_frame().to_csv(cells, index=False)
        for _ in range(ROUNDS):
            runs["glmmTMB"].append(glmmtmb(cells))
            for name in [*fits] * REPEATS:
                runs[name].append(ours(*fits[name]))
    clinical = neomort.load("us-infant-clinical-2005-2010")
    runs["2,493 strata, 28 days"] = [ours(clinical.keep_ages(0, 28), "start")]
    runs["2,493 strata, 365 days"] = [ours(clinical, "start")]

    seconds = [median(taken for taken, _ in each) for each in runs.values()]
    for (name, each), taken in zip(runs.items(), seconds, strict=True):
        print(f"{name:24}{taken:6.2f} s   -2 log L {each[0][1]:.2f}")
    peer, start, interval, ten, *_ = seconds
    small_peak, large_peak = peak_megabytes(table, "start"), peak_megabytes(large, "start")
    print(f"start timing is {peer / start:.0f} times as fast as glmmTMB")
    print(f"interval timing takes {interval / start:.1f} times as long as start")
    print(
        f"ten times the strata take {ten / start:.1f} times as long, and "
        f"{large_peak / small_peak:.1f} times the memory ({large_peak:.0f} MB)"
    )


if __name__ == "__main__":
    main()
