"""Every chart's Python and command line, run as they are shown, give the numbers that it draws."""

import io
import shlex
from contextlib import redirect_stdout

import numpy as np
import pandas as pd
import pytest

from neomort.cli import main

DRAWN = "(name) => document.querySelector(`#${name}-chart .js-plotly-plot`).data"


def from_python(script):
    tables = []
    exec(script, {"print": tables.append})
    return tables


def from_shell(script):
    tables = []
    for block in script.replace("\\\n", "").split("\n\n"):
        *before, line = block.splitlines()[1:]
        if before:  # cat > FILE <<'END'
            with open(before[0].split()[2], "w") as file:  # noqa: PTH123
                file.write("\n".join(before[1:-1]))
        with redirect_stdout(io.StringIO()) as output, pytest.raises(SystemExit, match="0"):
            main(shlex.split(line)[1:])
        tables.append(pd.read_csv(io.StringIO(output.getvalue())))
    return tables


def pick(traces, which, axis="y"):
    """The numbers of the traces with this uid, name or mode, or at this place."""
    named = [t for t in traces if which in (t.get("uid"), t.get("name"), t.get("mode"))]
    chosen = [traces[which]] if isinstance(which, int) else named
    return np.concatenate([np.array(trace[axis], dtype=float) for trace in chosen])


def among(some, others, tolerance=1e-4):
    """Whether each of `some` is one of `others`. Figures are rounded to five digits."""
    some, others = (np.asarray(v, dtype=float) for v in (some, others))
    some, others = some[np.isfinite(some)], np.sort(others[np.isfinite(others)])
    above = np.searchsorted(others, some).clip(0, len(others) - 1)
    near = (np.isclose(others[i], some, rtol=tolerance, atol=1e-15) for i in (above, above - 1))
    return len(some) > 0 and np.logical_or(*near).all()


def follows(traces, which, rows, column="hazard", place=lambda age: np.log(age + 0.004)):
    """Whether a curve on a grid of its own passes through the table's points."""
    drawn = np.interp(place(rows["age"]), pick(traces, which, "x"), np.log(pick(traces, which)))
    return np.allclose(drawn, np.log(rows[column]), atol=0.01)


def bars(t, rows):
    return np.allclose(pick(t, "between", "x") + pick(t, "within", "x"), rows["share"])


def curves(own, group):
    return lambda t, rows, *_: (
        among(pick(t, "population"), rows[group]) and among(pick(t, "individual"), rows[own])
    )


def crossover(own, group):
    return lambda t, *sides: all(
        among(pick(t, side), rows[group]) and among(pick(t, f"{side}-individual"), rows[own])
        for side, rows in zip(("first", "second"), sides, strict=True)
    )


def density(t, _, rows):
    drawn = np.interp(np.log(rows["frailty"]), np.log(pick(t, "outline", "x")), pick(t, "outline"))
    inside = rows["frailty"].between(*pick(t, "outline", "x")[[0, -1]])
    return np.allclose(drawn[inside], rows["density"][inside], atol=0.01 * rows["density"].max())


def slope(t, rows):
    return among(pick(t, "slope"), 100 * rows["slope"] / (rows["direct"].abs() - rows["selection"]))


def multiples(t, fitted, _):
    return among(fitted[fitted["age"] == 0]["hazard"], pick(t, "lines"))


def accounts(t, every, *without):
    effects = [rows["survival"][1] - every["survival"][1] for rows in without]
    drawn = np.array([pick(t, part, "x")[0] for part in ("robustness", "selection", "hump")])
    return np.allclose(drawn / drawn[0], np.array(effects) / effects[0])


LAB = {
    "hazards": curves("individual_hazard", "hazard"),
    "survival": curves("individual_survival", "survival"),
    "density": density,
    "moments": lambda t, rows: among(pick(t, "mean"), 100 * rows["mean_frailty"]),
    "kitagawa": bars,
    "vaupel-zhang": slope,
    "crossover": crossover("individual_hazard", "hazard"),
}
# For each link, how each chart's traces follow from its tables.
CHARTS = {
    "?by=gestation,birthweight&where=apgar=9&variance=2&index=0.5&at=0,1h,1,7": {
        "strata": lambda t, rates, pooled, fitted, everyone: (
            among(pick(t, 0), rates["rate"])
            and among(pick(t, "All kept: rates"), pooled["rate"])
            and among(pick([each for each in t if "customdata" in each], "lines"), fitted["hazard"])
            and among(pick(t, "All kept"), everyone["hazard"])
        ),
        "kitagawa": bars,
        "vaupel-zhang": lambda t, rows: among(rows["share"], pick(t, "within")),
        "individual": lambda t, rows: among(pick(t, "individual"), rows["hazard_individual"]),
    },
    "?by=gestation&variance=1&pin=Very+preterm": {
        "individual": lambda t, rows: among(
            pick(t, "individual"), rows[rows["gestation"] == "Very preterm"]["hazard_individual"]
        ),
    },
    "decompose?by=gestation,birthweight&measure=variance&age=7": {
        "change": lambda t, rows: among(
            pick(t, 0, "x")[1:3], rows[["direct", "selection"]].iloc[2]
        ),
        "stratum": lambda t, own, everyone: (
            among(pick(t, 3), own["rate"]) and among(pick(t, 1), everyone["rate"])
        ),
        "factors": lambda t, rows: among([*pick(t, 0, "x"), *pick(t, 2, "x")], rows["share"]),
    },
    "decompose?by=gestation,birthweight&method=regression&age=1": {
        "change": lambda t, rows: among(
            pick(t, 0, "x")[1:3], [*rows["direct"], *rows["selection"]]
        ),
        "factors": lambda t, rows, _: among(pick(t, 2, "x"), rows["share"]),
    },
    "decompose?data=us-infant-by-gestation&by=gestation&between=cohort": {
        "change": lambda t, rows: among(
            pick(t, 0, "x")[1:3], 1000 * rows[["direct", "selection"]].iloc[0]
        ),
        "stratum": lambda t, rows: among(pick(t, "markers"), rows["rate"]),
    },
    "decompose?by=gestation&method=vaupel-zhang&model=log-quadratic&weights=births": {
        "slope": lambda t, rows: among(pick(t, 0), rows["share"].clip(-1e3, 1e3)),
        "counterfactual": lambda t, rows: among(pick(t, 1), rows["hazard_fixed_composition"]),
    },
    "decompose/risk?by=gestation,birthweight&age=7&factor=birthweight": {
        "spread": lambda t, *both: all(
            among(pick(t, i)[1:], rows["cumulative"]) for i, rows in enumerate(both)
        ),
        "ratio": lambda t, *both: all(
            among(pick(t, i), rows["mean_mode"]) for i, rows in enumerate(both)
        ),
        "taylor": lambda t, rows, *_: among(pick(t, "markers"), rows["variance"]),
        "survival": lambda t, rows: among(rows["survival"], pick(t, 0)),
        "survivors": lambda t, rows: among(pick(t, "lines"), rows["relative"]),
        "pace": lambda t, rows: among(pick(t, "markers"), rows["fall"]),
    },
    "frailty?baseline=gompertz&b=-0.05&variance=3&age=7&data=us-infant-2008-2012&ages=0-28": LAB
    | {
        "assumed": lambda t, rows: among(pick(t, 1), rows["share"]),
        "observed": lambda t, rows: among(pick(t, 1), rows["share"]),
    },
    "frailty?baseline=log-quadratic&frailty=inverse-gaussian&invert=on&held=gamma,90&age=3": LAB,
    "frailty?data=us-infant-2008-2012&invert=table&variance=50&pair=us-infant-by-origin": {
        "hazards": curves("individual_rate", "rate"),
        "survival": curves("individual_survival", "survival"),
        "crossover": crossover("individual_rate", "rate"),
    },
    "laws?model=power-exponential,pareto&p=0.8&timing=interval": {
        "curves": lambda t, rates, first, second, residuals, _: (
            among(pick(t, 0), rates["rate"])
            and follows(t, 2, first)
            and follows(t, 4, second)
            and among(2 * np.sinh(pick(t, 5)), residuals["residual"], 1e-3)
        ),
        "feel": lambda t, yours, fit, _: follows(t, "moved", yours) and follows(t, "fitted", fit),
        "profile": lambda t, rows, _: among(
            pick(t, 0), (rows["deviance"] - rows["deviance"].min()).clip(upper=1e3)
        ),
    },
    "laws/populations": {
        "parameters": lambda t, rows: among(pick(t, "markers", "x"), rows["estimate"]),
        **{f"by-{name}": multiples for name in ("apgar", "gestation", "origin", "education")},
    },
    "laws/evidence": {
        "bend": lambda t, rows: among(pick(t, 0), rows["mean"]),
        "contest": lambda t, rows: among(pick(t, 0), rows["pareto"] - rows["negative-gompertz"]),
        "readings": lambda t, *tables: all(follows(t, i, tables[i]) for i in range(3)),
        "causes": lambda t, _, *tables: all(
            follows(t, i, rows) for i, rows in zip((1, 2, 3, 5, 6, 7), tables, strict=True)
        ),
    },
    "gestational?cohort=2005&sex=Male&lambda=0.06": {
        "model": lambda t, *tables: all(
            follows(t, uid, rows, place=np.positive)
            for uid, rows in zip(("population", "background", "individual"), tables, strict=False)
        ),
        "accounts": accounts,
        "weeks": lambda t, rows: all(among(pick(t, i), rows.iloc[:, i + 1]) for i in range(3)),
        "days": lambda t, _, rows: follows(t, 1, rows),
        "cohorts": lambda t, rows: among(pick(t, "markers"), rows["estimate"]),
    },
    "learn/falling-hazard?ratio=30": {
        "cohort": lambda t, born, *_: len(pick(t, "frail")) <= 4 * born["share"][1] + 1,
        "hazards": LAB["hazards"],
    },
    "learn/kitagawa?frail=0.3": {
        "waterfall": lambda t, rows: among(
            [pick(t, f"row{i}", "x")[0] for i in (1, 2)],
            -100 * rows[["direct", "selection"]].iloc[0],
        )
    },
    "learn/twenty-million-births?variance=2": {"kitagawa": bars},
}


@pytest.mark.parametrize("link", CHARTS, ids=lambda link: link[:30])
def test_snippets_give_the_charts_numbers(
    link, visit, observed_site, observed, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    page = visit(observed_site + link)
    assert page.locator("#notices p").count() == 0
    wrong = []
    for chart, follows_from in CHARTS[link].items():
        recipe = page.evaluate("(chart) => neomort.actions.recipe({ chart })", chart)
        tables = from_python(recipe["python"])
        for ours, theirs in zip(tables, from_shell(recipe["command"]), strict=True):
            numbers = ours.select_dtypes("number")
            assert list(ours) == list(theirs)
            np.testing.assert_allclose(theirs[numbers.columns], numbers, rtol=1e-9)
        page.wait_for_function(f"(name) => ({DRAWN})(name)?.length", arg=chart)
        if not follows_from(page.evaluate(DRAWN, chart), *tables):
            wrong.append(chart)
    assert wrong == []
