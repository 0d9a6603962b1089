"""A class of 100 on two gunicorn workers, for ten minutes or the seconds given. Linux only.

All open one link at once. Then each opens links and changes choices, with 2 to 8 seconds
between two steps; one change in twenty is to a view that nobody has seen. The peer is `/healthz`,
which does no work, asked all through the same run.
"""

import random
import re
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np
import requests

from tests.web.serving.services import gunicorn
from tests.web.serving.visitor import Visitor

VISITORS = 100
PATHS = {"explore": "", "decompose": "decompose", "lab": "frailty", "laws": "laws"}
SPLITS = "", "by=gestation", "by=apgar", "by=gestation,apgar", "by=birthweight,apgar"
COHORTS = [f"data=us-infant-by-{name}" for name in ("apgar", "gestation", "origin", "education")]
VIEWS = {
    "explore": [*map("&".join, product(SPLITS, ("", "variance=1", "ages=0-7"))), *COHORTS],
    "decompose": [*map("&".join, product(SPLITS[:3], ("", "method=vaupel-zhang")))],
    "lab": ["", "baseline=gompertz", "frailty=two-groups", "data=us-infant-2008-2012"],
    "laws": ["", "model=pareto,shifted-power", "timing=interval"],
}


class Run:
    def __init__(self, url, seconds):
        self.url, self.start, self.seconds = url, time.monotonic(), seconds
        self.times, self.errors, self.seen = defaultdict(list), [], set()

    @property
    def elapsed(self):
        return time.monotonic() - self.start

    def see(self, visitor, page, query):
        kind, start = "cached" if (page, query) in self.seen else "new", time.monotonic()
        scene = visitor.see(query, page)
        if faults := scene["problem"] or scene["notices"]:
            raise OSError(f"{page}?{query}: {faults}")
        self.seen.add((page, query))
        self.times[kind].append(time.monotonic() - start)

    def visit(self, seed):
        rng, visitor = random.Random(seed), Visitor(self.url, requests.Session(), poll_seconds=0.3)
        page, query, opening, first = "explore", "", True, True
        while self.elapsed < self.seconds:
            try:
                if opening:
                    visitor.open(PATHS[page], with_scripts=first)
                self.see(visitor, page, query)
            except OSError as error:
                self.errors.append(error)
            if first:
                self.times["opening"].append(self.elapsed)
            time.sleep(rng.uniform(2, 8))
            first, opening = False, rng.random() < 0.2
            page = rng.choice(["explore", *VIEWS]) if opening else page
            query = rng.choice(VIEWS[page])
            if rng.random() < 0.05:
                page, ages = "explore", f"0-{rng.randint(8, 28)}"
                query = f"{rng.choice(SPLITS)}&ages={ages}&variance={rng.random():.4f}"


def megabytes(pids):
    statuses = (Path(f"/proc/{pid}/status").read_text() for pid in pids)
    return sum(int(re.search(r"VmRSS:\s*(\d+)", status)[1]) for status in statuses) / 1024


def main(seconds=600):
    with tempfile.TemporaryDirectory() as home, gunicorn(home, 2, NEOMORT_PUBLIC="1") as server:
        probe = Visitor(server.url, requests.Session())
        run, memory = Run(server.url, seconds), []
        with ThreadPoolExecutor(VISITORS) as pool:
            visitors = pool.map(run.visit, range(VISITORS))
            while run.elapsed < seconds:
                took = probe.get("healthz").elapsed
                run.times["healthz"].append(took.total_seconds())
                memory.append((run.elapsed, megabytes(server.workers())))
                time.sleep(0.5)
            list(visitors)
        faults = server.log().count("Traceback") + len(server.workers()) - 2
    print(f"{len(run.errors) + faults} errors", *run.errors[:5], sep="\n")
    print(f"All {VISITORS} have the first view after {max(run.times.pop('opening')):.1f} s")
    for kind, times in run.times.items():
        middle, slow = 1000 * np.percentile(times, [50, 95])
        print(f"{kind:<8} {len(times):6,} times, median {middle:4.0f} ms, 95% {slow:5.0f} ms")
    tenths = np.interp(np.arange(1, 11) * seconds / 10, *np.transpose(memory))
    print("MB in both workers, after each tenth of the run:", *tenths.round().astype(int))


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
