"""A year of NCHS records beside pandas.read_fwf; then ten years; then 20 million rows of CSV.

The files are made up, in the real layout, and take 5 GB in the temporary folder. Each reading runs
in a process of its own, whose peak memory is taken from the system. Needs Linux or macOS.
"""

import gzip
import importlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

YEAR, ROWS, PART = 2010, 4_000_000, 250_000


def with_neomort(*paths: str) -> list[float]:
    import neomort

    table = neomort.load(neomort.File(*paths))
    return [table.births.sum(), table.deaths.sum()]


def with_pandas(path: str) -> list[float]:
    """Only reading, with a run of anomalies as one column. In parts, or it takes many GB."""
    from neomort.readers.nchs.layouts import layout_named

    items = layout_named(f"nchs-{YEAR}").items
    fields = {
        f"{item}{i or ''}": (field.start, field.start + field.width)
        for item, own in items.items()
        for i, field in enumerate(own)
        if item != "obstetric"
    }
    births = deaths = 0
    for part in pd.read_fwf(path, colspecs=[*fields.values()], names=[*fields], chunksize=PART):
        residents = part[part.residence < 4]
        births, deaths = births + len(residents), deaths + int((residents.flag == 1).sum())
    return [births, deaths]


def measured(title: str, reader: str, *paths: Path) -> tuple[float, list[float]]:
    command = [sys.executable, "-m", "benchmarks.reading", reader, *map(str, paths)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        seconds, totals = json.load(process.stdout)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"{title:<42}{seconds:7.1f} s {peak / 1e6:6.0f} MB  {totals[0]:,.0f} births", flush=True)
    return seconds, totals


def make_files(folder: Path) -> None:
    from tests.readers import linked

    with (folder / "year").open("wb") as file:
        for seed in range(ROWS // PART):
            file.write(linked.fixed_width(linked.births(YEAR, PART, seed, dying=0.006), YEAR))
    rng = np.random.default_rng(0)
    age = (rng.weibull(0.25, 1_000_000) * 1e9).clip(1e-3, 365).round(3)
    records = linked.births(YEAR, len(age))[["male", "apgar", "lmp", "grams"]]
    records = records.set_axis(["male", "apgar", "gestation", "birthweight"], axis=1)
    header, body = records.assign(age=age, died=(age < 365) * 1).to_csv(index=False).split("\n", 1)
    with (folder / "records.csv").open("w") as file:
        file.writelines([f"{header}\n", *[body] * 20])


def ten_years(folder: Path) -> Path:
    """Ten plain years would take 36 GB, so one and ten are compared as gzip files."""
    with (folder / "year").open("rb") as plain, gzip.open(folder / "one.gz", "wb", 1) as packed:
        while block := plain.read(1 << 24):
            packed.write(block)
    with (folder / "ten.gz").open("wb") as file:
        for _ in range(10):
            with (folder / "one.gz").open("rb") as year:
                while block := year.read(1 << 24):
                    file.write(block)
    return folder / "ten.gz"


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        # A child inherits its parent's peak memory, so this process must stay small.
        subprocess.run([sys.executable, "-m", "benchmarks.reading", "make", temporary], check=True)
        os.sync()  # or the first reading competes with the writing of 5 GB
        title = "neomort, a year with every covariate"
        ours, our_totals = sorted(measured(title, "neomort", folder / "year") for _ in range(3))[1]
        theirs, their_totals = measured(
            "pandas.read_fwf, the same columns", "pandas", folder / "year"
        )
        assert our_totals == their_totals
        print(f"neomort is {theirs / ours:.0f} times as fast, at the median")
        ten = ten_years(folder)
        os.sync()
        one, _ = measured("neomort, the year gzipped", "neomort", folder / "one.gz")
        all_ten, _ = measured("neomort, ten times its rows gzipped", "neomort", ten)
        print(f"ten times the rows take {all_ten / one:.1f} times as long")
        measured("neomort, 20 million records as CSV", "neomort", folder / "records.csv")


if __name__ == "__main__":
    if len(sys.argv) == 1:
        main()
    elif sys.argv[1] == "make":
        make_files(Path(sys.argv[2]))
    else:
        # Like pandas itself, neomort and its engine are loaded before the clock starts.
        for module in ("neomort.api", "neomort.readers.reading"):
            importlib.import_module(module)
        start = time.perf_counter()
        totals = {"neomort": with_neomort, "pandas": with_pandas}[sys.argv[1]](*sys.argv[2:])
        print(json.dumps([time.perf_counter() - start, totals]))
