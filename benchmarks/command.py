"""Commands from start to end, each beside the imports that it cannot do without. Unix only."""

import os
import subprocess
import sys
import tempfile
import time
from resource import RUSAGE_CHILDREN, getrusage

import numpy as np

ROUNDS = 9
DECOMPOSE = "decompose us-neonatal-2008-2012"
COMMANDS = {
    "import pandas, scipy.special": [
        DECOMPOSE,
        f"{DECOMPOSE} --variance 2",
        f"{DECOMPOSE} --method vaupel-zhang",
        "decompose us-infant-clinical-2005-2010",
    ],
    "import typer": ["--help"],
}


def clocks():
    used = getrusage(RUSAGE_CHILDREN)
    return np.array([time.perf_counter(), used.ru_utime + used.ru_stime])


def seconds_of(*arguments):
    """Return the seconds by the clock, and those of CPU."""
    before = clocks()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return clocks() - before


def compare(peer, commands, rounds):
    runs = [["-c", peer], *(["-m", "neomort", *command.split()] for command in commands)]
    # They take turns, so that a busy moment harms all. The first round warms the file cache.
    theirs, *ours = np.median(
        [[seconds_of(*run) for run in runs] for _ in range(rounds + 1)][1:], 0
    )
    print(f"{peer:62}{theirs[0]:6.2f} s")
    for command, seconds in zip(commands, ours, strict=True):
        clock, cpu = seconds / theirs
        print(f"  neomort {command:52}{seconds[0]:6.2f} s, ratio {clock:.2f} (of CPU: {cpu:.2f})")


def main(rounds=ROUNDS):
    with tempfile.TemporaryDirectory() as home:
        os.environ["NEOMORT_HOME"] = home
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an install has compiled its modules
        for peer, commands in COMMANDS.items():
            compare(peer, commands, rounds)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
