"""The 252-stratum multilevel fit beside glmmTMB's. Needs the observed tables, R and glmmTMB."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import neomort
from neomort.fitting import fit_model

ROUNDS = 3


def ours(table: neomort.LifeTable, timing: str) -> tuple[float, float]:
    start = time.perf_counter()
    fit = fit_model(table, "multilevel", timing)  # never the precomputed or a cached fit
    return time.perf_counter() - start, -2 * fit.log_likelihood[0]


def glmmtmb(cells: Path) -> tuple[float, float]:
    command = ["Rscript", str(Path(__file__).with_suffix(".R")), str(cells)]
    seconds, deviance = map(float, subprocess.check_output(command, text=True).split())
    return seconds, deviance


def main() -> None:
    table = neomort.load("us-neonatal-2008-2012")
    if table.stand_in or not shutil.which("Rscript"):
        sys.exit("This needs `neomort fetch`, and R with glmmTMB (Debian: r-cran-glmmtmb).")
    with tempfile.TemporaryDirectory() as folder:
        cells = Path(folder) / "cells.csv"
        table.to_frame().to_csv(cells, index=False)
        rounds = [
            (glmmtmb(cells), ours(table, "start"), ours(table, "interval")) for _ in range(ROUNDS)
        ]
    names = "glmmTMB, start timing", "neomort, start timing", "neomort, interval timing"
    seconds = [median(taken for taken, _ in runs) for runs in zip(*rounds, strict=True)]
    for name, taken, (_, deviance) in zip(names, seconds, rounds[0], strict=True):
        print(f"{name:26}{taken:6.2f} s   -2 log L {deviance:.2f}")
    print(f"neomort is {seconds[0] / seconds[1]:.0f} times as fast")


if __name__ == "__main__":
    main()
