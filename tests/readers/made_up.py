"""Simulated children, and the files that they could come in."""

from itertools import pairwise

import numpy as np
import pandas as pd

import neomort

BREAKS = 0, 1, 7, 28
LABELS = "Under 1 day", "1-6 days", "7-27 days"


def children(count=600, seed=1):
    """Completed days at death, or 28 for those alive then."""
    rng = np.random.default_rng(seed)
    sex = rng.choice(["female", "male"], count)
    region = rng.choice(["Côte", "North Isles", "South"], count)
    age = np.floor(rng.weibull(0.4, count) * np.where(sex == "male", 150, 400))
    return pd.DataFrame(
        {"sex": sex, "region": region, "age": age.clip(0, 28).astype(int), "died": (age < 28) * 1}
    )


def life_table(records):
    """Counted child by child, with none of the package's code."""
    rows = []
    for (sex, region), own in records.groupby(["sex", "region"]):
        for start, end in pairwise(BREAKS):
            exits = own.age + own.died / 2
            dying = ((own.died == 1) & (own.age >= start) & (own.age < end)).sum()
            time = (exits.clip(start, end) - start).sum()
            rows.append((sex, region, start, end, (exits > start).sum(), dying, time))
    names = "sex", "region", "age_start", "age_end", "at_risk", "deaths", "exposure"
    return pd.DataFrame(rows, columns=names)


def written(folder, content, name="own.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(*files, by=None, breaks=None, **options):
    return neomort.load(neomort.File(*files, **options), by=by, breaks=breaks)


def assert_same(table, expected, columns=None):
    found = table.to_frame()
    expected = expected if isinstance(expected, pd.DataFrame) else expected.to_frame()
    columns = list(columns or expected.columns)
    plain = dict.fromkeys(table.factors, str)
    pd.testing.assert_frame_equal(
        found.astype(plain)[columns], expected.astype(plain)[columns], check_dtype=False, rtol=1e-9
    )
