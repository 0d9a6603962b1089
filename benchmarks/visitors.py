"""A class of 100 on two gunicorn workers, for ten minutes or the seconds given. Linux only.

All open one link at once. Then each opens links and changes selections, with 2 to 8 seconds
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
from tests.web.serving.visitor import CALLBACKS, request_for

VISITORS, PATIENCE_SECONDS = 100, 120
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
        self.callbacks = requests.get(f"{url}_dash-dependencies", timeout=PATIENCE_SECONDS).json()
        self.times, self.errors, self.seen = defaultdict(list), [], set()

    @property
    def elapsed(self):
        return time.monotonic() - self.start

    def send(self, session, method, path, **more):
        reply = session.request(method, self.url + path, timeout=PATIENCE_SECONDS, **more)
        reply.raise_for_status()
        return reply

    def open(self, session, page, with_scripts):
        index = self.send(session, "GET", PATHS[page]).text
        for path in re.findall(r'(?:src|href)="/([^"]+)"', index) * with_scripts:
            self.send(session, "GET", path)
        for path in "_dash-layout", "_dash-dependencies":
            self.send(session, "GET", path, headers={"Referer": self.url + PATHS[page]})

    def see(self, session, page, query):
        """As the browser does: ask, wait for any job, and ask again."""
        kind, start = "cached" if (page, query) in self.seen else "new", time.monotonic()
        body = request_for(self.callbacks, f"{page}-scene.data", {"query": query})
        while time.monotonic() < start + PATIENCE_SECONDS:
            outputs = self.send(session, "POST", CALLBACKS, json=body).json()["response"]
            scene = outputs[f"{page}-scene"]["data"]
            if not (job := scene.get("job") or scene.get("meanwhile")):
                if faults := scene["problem"] or scene["notices"]:
                    raise OSError(f"{page}?{query}: {faults}")
                self.seen.add((page, query))
                return self.times[kind].append(time.monotonic() - start)
            while self.send(session, "GET", f"jobs/{job}").json()["running"]:
                time.sleep(0.3)
        raise TimeoutError(f"{page}?{query}")

    def visitor(self, seed):
        rng, session = random.Random(seed), requests.Session()
        page, query, opening, first = "explore", "", True, True
        while self.elapsed < self.seconds:
            try:
                if opening:
                    self.open(session, page, with_scripts=first)
                self.see(session, page, query)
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
        run, memory, session = Run(server.url, seconds), [], requests.Session()
        with ThreadPoolExecutor(VISITORS) as pool:
            visitors = pool.map(run.visitor, range(VISITORS))
            while run.elapsed < seconds:
                took = run.send(session, "GET", "healthz").elapsed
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
