"""A user's program, written against release 0.1.0. Only add here.

`python program.py store|use own|observed FILE` runs with whichever neomort is on the path,
and writes what it saw to FILE. Its results come from the Python API, the command line and HTTP.
"""

import contextlib
import csv
import inspect
import io
import json
import shlex
import sys
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

import neomort

NEONATAL, INFANT = "us-neonatal-2008-2012", "us-infant-2005-2010"
BREAKS = np.array([0, 1, 2, 3, 5, 7, 10, 14, 21, 28])
HIERARCHY = "neomort.fit('own', 'multilevel', timing='start').hierarchy.to_frame()"

PYTHON = {
    "own": [
        "neomort.load('own').to_frame()",
        "neomort.load('kids', by='sex').to_frame()",
        "neomort.load('late').to_frame()[['age_start', 'at_risk', 'deaths', 'exposure']]",
        "neomort.load(neomort.File('kids.csv', until=28), breaks=[0, 1, 7, 28]).to_frame()",
        "neomort.load(pd.read_csv('own.csv'), where={'sex': ['girl']}, ages=(0, 7)).to_frame()",
        "neomort.load('own').filter([('sex', 'boy')]).pool(['size']).keep_ages(1, 14).to_frame()",
        "neomort.load('own').merge_ages([0, 1, 7, 28]).rates",
        "neomort.fit('own', 'shifted-power', by=['size']).to_frame()",
        "neomort.fit('own', 'multilevel', timing='start').to_frame()",
        HIERARCHY,
        "neomort.fit('own', 'power-exponential').hazards([0, 7, 28])",
        "neomort.graduate('own', 'shifted-power', breaks='0,1,3,7,28').to_frame()",
        "neomort.decompose('own', at=[0, 1, 7, 21], variance=1, index=0.5).to_frame()",
        "neomort.decompose('own', 'vaupel-zhang', at=[0, 1, 7]).to_frame()",
        "neomort.decompose('own', 'regression', breaks=[0, 1, 7, 28]).to_frame()",
        "neomort.decompose('own', between='sex', from_='girl', to='boy').to_frame()",
        "neomort.risk('own').to_frame(True)",
        "neomort.invert('own', by='sex', variance=10).to_frame()",
        "neomort.population('gompertz', 'hougaard', a=0.002, b=-0.01, variance=40, index=0.3)"
        ".to_frame([0, 1, 7])",
        "neomort.population('constant', a=0.002, variance=9, held='gamma,500').kitagawa('0,1,7')",
        "neomort.population('constant', invert=True, a=0.002, variance=20).distribution(7)",
        "neomort.decompose(neomort.LifeTable.from_counts([0, 1, 7], strata={'size': ['a', 'b']},"
        " at_risk=[[9000, 8980], [1000, 800]], deaths=[[20, 10], [200, 80]],"
        " exposure=[[8990, 53850], [900, 4560]]), at=[0, 1]).to_frame()",
    ],
    "observed": [
        f"neomort.load('{NEONATAL}', by=['gestation'], where={{'apgar': [7, 8]}}).to_frame()",
        f"neomort.decompose('{NEONATAL}').to_frame()",
        f"neomort.decompose('{NEONATAL}', measure='variance').to_frame()",
        f"neomort.decompose('{NEONATAL}', 'vaupel-zhang', variance=1).to_frame()",
        f"neomort.decompose('{NEONATAL}', by='apgar', at=[0, 1]).strata()",
        f"neomort.decompose('{NEONATAL}', at=[0, 1]).factors()",
        f"neomort.risk('{NEONATAL}').to_frame()",
        f"neomort.risk('{NEONATAL}', by='apgar').distribution(age=7)",
        f"neomort.risk('{NEONATAL}', by='apgar').survivors()",
        f"neomort.risk('{NEONATAL}').taylor()",
        f"neomort.fit('{INFANT}', 'power-exponential').derived()",
        f"neomort.fit('{INFANT}', 'power-exponential').residuals()",
        f"neomort.compare([neomort.fit('{INFANT}', law) for law in ('pareto', 'shifted-power')])",
        "[neomort.invert('us-infant-by-origin', by='sex', variance=100).crossovers()]",
        "neomort.study('joint-life-table', where={'cohort': 2009})",
    ],
}

COMMANDS = {
    "own": [
        "table own --by size --where sex=girl --ages 0-14",
        "table kids.csv --until 28 --breaks 0,7,28",
        "fit own --model pareto,shifted-power --timing interval --show comparison",
        "decompose own --measure mean-mode --at 0,1,7",
        "risk own --show distribution --age 1 --fitted",
        "population gompertz --set a=0.002 --set b=-0.01 --set variance=40 --show kitagawa",
        "invert own --by size --frailty inverse-gaussian --set variance=2",
    ],
    "observed": [
        f"table {NEONATAL} --by gestation --breaks 0,1h,1,7,28",
        "fit us-infant-by-apgar --model power-exponential --by apgar --where sex=Female",
        f"graduate {INFANT} --breaks 0,1,7,28,91,182,365",
        f"decompose {NEONATAL} --method regression --breaks 0,1h,1,7,28",
        f"decompose {NEONATAL} --method vaupel-zhang --variance 1 --index 0.5 --weights births",
        "decompose us-infant-by-gestation --between sex",
        f"risk {NEONATAL} --show levels",
    ],
}

# Between them, these use every key of every page.
_OWN = "data=own&by=size,sex&where=size=small&where=size=large&ages=0-21&breaks=0,1,3,7,14,21"
LINKS = {
    "own": [
        f"/?{_OWN}&at=0,1,7&model=log-quadratic&timing=interval&weights=exposure&variance=1"
        "&index=0.5&age=1&pin=small/girl&facets=on",
        f"/decompose?{_OWN}&method=vaupel-zhang&at=0,1,7&model=log-quadratic&timing=interval"
        "&weights=exposure&variance=1&index=0.5&age=1&pin=small/girl&rank=direct",
        "/decompose?data=own&between=sex&from=girl&to=boy",
        f"/decompose/risk?{_OWN}&model=log-quadratic&timing=interval&weights=births&age=1"
        "&factor=sex",
        "/laws?data=own&where=sex=boy&ages=0-21&breaks=0,1,3,7,14,21&timing=start"
        "&model=pareto,shifted-power&focus=pareto&intervals=wald",
        "/frailty?baseline=gompertz&frailty=hougaard&a=0.002&b=-0.01&variance=40&index=0.3&age=7",
        "/frailty?frailty=two-groups&share=0.01&ratio=1000&a=0.001099",
        "/frailty?data=own&where=sex=boy&ages=0-21&timing=start&invert=table&variance=5"
        "&pair=own&first=sex=girl&second=sex=boy",
        "/frailty?invert=on&held=gamma,500&variance=20&gap=3&spread_a=2&spread_b=300",
    ],
    "observed": [
        "/?counts=observed",
        "/?by=apgar&embed=kitagawa&controls=off",
        "/decompose?by=gestation&measure=variance&age=1",
        "/laws?model=power-exponential,pareto&timing=interval",
        "/gestational?cohort=2008&sex=Female&timing=interval&robustness=off&selection=off&hump=off",
        "/frailty?variance=40",
        "/replicate?exhibit=heterogeneity-table-2",
        "/learn/twenty-million-births?variance=1",
    ],
}
# These start a simulation or a fit, so only the way in which the page reads them is compared.
SETTINGS_ONLY = [
    "/decompose?data=own&by=size&at=0,1&bootstrap=20&seed=3&noise=on",
    "/frailty?data=own&fit=on",
]
PAGES = """
    / /decompose /decompose/risk /frailty /laws /laws/populations /laws/evidence /gestational
    /replicate /data /learn /learn/glossary /learn/falling-hazard /learn/frailty
    /learn/many-stories /learn/crossover /learn/kitagawa /learn/vaupel-zhang
    /learn/twenty-million-births
""".split()  # noqa: SIM905
PAGE_NAMES = {"/": "explore", "/frailty": "lab", "/decompose/risk": "risk"}
PAGE_NAMES |= {"/learn/twenty-million-births": "lesson7"}


def write_files():
    """Write a large closed cohort as a table, a small one as records, and one with late entry."""
    rng, rows = np.random.default_rng(1), []
    for size, births, level in ("large", 4e6, 4e-4), ("medium", 4e5, 4e-3), ("small", 6e4, 0.1):
        for sex, ratio, part in ("girl", 1, 0.9), ("boy", 1.2, 0.9 + level):
            alive = int(births * part)
            for start, end in pairwise(BREAKS):
                hazard = level * ratio * ((end + 0.2) ** 0.1 - (start + 0.2) ** 0.1) * 4
                deaths = rng.binomial(alive, -np.expm1(-hazard))
                exposure = (alive - 0.55 * deaths) * (end - start)
                rows.append((size, sex, start, end, alive, deaths, exposure))
                alive -= deaths
    columns = ["size", "sex", "age_start", "age_end", "at_risk", "deaths", "exposure"]
    pd.DataFrame(rows, columns=columns).to_csv("own.csv", index=False)

    life, sex = 400 * rng.weibull(0.6, 4000) + 0.01, rng.choice(["girl", "boy"], 4000)
    kids = pd.DataFrame({"sex": sex, "time": life.clip(max=28).round(2), "died": life < 28})
    kids.to_csv("kids.csv", index=False)
    late = kids.assign(entry=(kids["time"] * rng.choice([0, 0.5], 4000)).round(3))
    late.to_csv("late.csv", index=False)


def run(line):
    from neomort.cli import main

    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        main(shlex.split(line))
    return output.getvalue()


def columns_of(found):
    if isinstance(found, str):
        assert found, "nothing was printed"
        header, *rows = csv.reader(io.StringIO(found))
        return {name: [row[i] for row in rows] for i, name in enumerate(header)}
    return columns_of(pd.DataFrame(found).to_csv(index=False))


class Site:
    def __init__(self):
        from neomort.web.app import create_app

        self.server = create_app().server
        self.client = self.server.test_client()

    def read(self, link):
        """Return what a page says of a link, as the browser would get it."""
        path, _, query = link.partition("?")
        name = PAGE_NAMES.get(path, path.strip("/").replace("/", "-"))
        callbacks = self.client.get("/_dash-dependencies").json
        (output,) = (c["output"] for c in callbacks if f".{name}-scene.data." in c["output"])
        places = [part.rsplit(".", 1) for part in output.strip(".").split("...")]
        address = {"id": f"{name}-address", "property": "data", "value": {"query": f"?{query}"}}
        body = {
            "output": output,
            "outputs": [{"id": place, "property": field} for place, field in places],
            "inputs": [address],
            "changedPropIds": [f"{name}-address.data"],
        }
        while True:
            answer = self.client.post("/_dash-update-component", json=body).json
            scene = answer["response"][f"{name}-scene"]["data"]
            if not scene.get("job"):
                return {key: scene[key] for key in ("notices", "problem")}
            time.sleep(0.1)

    def recipe(self, link, **asked):
        page, _, view = link.partition("?")
        asked |= {"page": page, "view": view}
        while (answer := self.client.get("/recipe", query_string=asked)).status_code == 202:
            time.sleep(0.1)
        return answer.text if asked.get("format") else answer.json

    def charts(self, link):
        """Return the first table that each of a link's charts offers for download."""
        return {
            chart: columns_of(self.recipe(link, chart=chart, table=0, format="csv"))
            for chart in self.recipe(link)
            if chart not in ("assumed", "profile", "cohorts", "methods")  # these take seconds
        }


def attempt(step, *arguments):
    try:
        return step(*arguments)
    except Exception as error:  # one failure must not hide the other results
        return {"error": f"{type(error).__name__}: {error}"}


def store(scenario):
    if scenario == "observed":
        run("fetch")
        return {}
    write_files()
    run("import own.csv --name own")
    neomort.import_data(neomort.File("kids.csv", until=28), "kids")
    neomort.import_data("late.csv", "late", breaks=[0, 1, 7, 28])
    return {}


def use(scenario):
    site, seen = Site(), {}
    for code in PYTHON[scenario]:
        seen[code] = attempt(lambda code: columns_of(eval(code)), code)
    for line in COMMANDS[scenario]:
        seen[line] = attempt(lambda line: columns_of(run(f"{line} --format csv")), line)
    for link in LINKS[scenario]:
        seen[link] = attempt(lambda link: site.read(link) | site.charts(link), link)
    if scenario == "own":
        seen |= {link: attempt(site.read, link) for link in SETTINGS_ONLY}
        seen["receipt"] = str(neomort.load("kids").receipt).splitlines()
        seen["export"] = columns_of(site.client.get("/data/sets/own.csv").text)
        seen["offered"] = offered(site)
    else:
        listed = pd.read_csv(io.StringIO(run("datasets --format csv")))
        seen["datasets"] = {row.pop("id"): row for row in listed.to_dict("records")}
    return seen


def offered(site):
    """Return the public names with their parameters, the commands' flags, and the routes."""
    from typer.main import get_command

    from neomort.cli.commands import app
    from neomort.hazards import BASELINES, FRAILTIES, LAWS

    public = {name: getattr(neomort, name) for name in neomort.__all__}
    for name, kind in list(public.items()):
        if inspect.isclass(kind) and not issubclass(kind, Exception):
            members = {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}
            public |= {f"{name}.{m}": getattr(kind, m, None) for m in members if m[0] != "_"}
    return {
        "python": {name: parameters_of(value) for name, value in public.items()},
        "flags": {
            name: [flag for parameter in command.params for flag in parameter.opts]
            for name, command in get_command(app).commands.items()
        },
        "pages": [page for page in PAGES if site.client.get(page).status_code == 200],
        "models": [*LAWS, *(f"baseline {name}" for name in BASELINES), *FRAILTIES],
        "routes": [
            f"{method} {rule}"
            for rule in site.server.url_map.iter_rules()
            for method in rule.methods
        ],
    }


def parameters_of(value):
    if not (inspect.isroutine(value) and callable(value)):  # a cached property is only the first
        return []
    return [
        {"name": p.name, "kind": p.kind.name, "optional": p.default is not p.empty}
        for p in inspect.signature(value).parameters.values()
    ]


if __name__ == "__main__":
    stage, scenario, file = sys.argv[1:]
    found = {"store": store, "use": use}[stage](scenario)
    Path(file).write_text(json.dumps(found | {"package": neomort.__file__}))
