"""How often 95% intervals hold the truth, in simulated surveys with unequal weights."""

import sys

import pandas as pd

import neomort
from tests.surveys import records, tabulate

SURVEYS, REPLICATES = int(sys.argv[1]) if sys.argv[1:] else 100, 200


def intervals(table, bootstrap):
    """Return the estimate, low and high of each figure."""
    pooled, ends = table.pool(), ["low", "high"]
    found = {
        "first day's rate": pooled.to_frame()[["rate", "rate_low", "rate_high"]].iloc[0],
        "neonatal indicator": pooled.indicators()[["per_1000", *ends]].iloc[1],
    }
    for kind, count in ("Wald", None), ("bootstrap", bootstrap):
        fit = neomort.fit(pooled, "weibull", bootstrap=count).to_frame()
        found[f"Weibull's a, {kind}"] = fit[["estimate", *ends]].iloc[0]
    ratios = neomort.decompose(table, "regression", breaks=table.breaks).coefficients()
    found["rate ratio"] = ratios[ratios["level"] == "urban"][["rate_ratio", *ends]].iloc[2]
    shares = neomort.decompose(table, at=table.starts, bootstrap=bootstrap).to_frame()
    found["share, bootstrap"] = shares.reindex(columns=["share", "share_low", "share_high"]).iloc[0]
    return pd.DataFrame({name: row.to_numpy(float) for name, row in found.items()})


truth = intervals(tabulate(records(0, 3_000_000, 1, clustered=False)), None).iloc[0]
coverage = {}
for design, clustered in ("weights", False), ("weights and clusters", True):
    held = []
    for seed in range(1, SURVEYS + 1):
        _, low, high = intervals(
            tabulate(records(seed, clustered=clustered)), REPLICATES
        ).to_numpy()
        held.append((low <= truth) & (truth <= high))
    coverage[design] = 100 * pd.DataFrame(held).mean()
print(f"Coverage in percent, over {SURVEYS} surveys of 6,000 births:")
print(pd.DataFrame(coverage).round().astype(int))
