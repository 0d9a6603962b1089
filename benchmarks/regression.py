"""The regression decomposition on 13 factors and 100,000 strata, against statsmodels' GLM."""

import resource
import time
import warnings

import numpy as np
import pandas as pd
import statsmodels.api as sm

import neomort
from tests.cohorts import with_main_effects

warnings.filterwarnings("ignore", "Perfect separation")  # the counts are exact
table, _ = with_main_effects(13, 100_000)
start = time.perf_counter()
ours = neomort.decompose(table, "regression").to_frame()["selection"][0]
seconds = time.perf_counter() - start
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000

start = time.perf_counter()
design = sm.add_constant(pd.get_dummies(table.strata.to_frame(), drop_first=True).to_numpy(float))
fits = [
    sm.GLM(deaths, design, sm.families.Poisson(), exposure=exposure).fit()
    for deaths, exposure in zip(table.deaths.T, table.exposure.T, strict=True)
]
peer = time.perf_counter() - start
theirs = np.diff(table.exposure / table.exposure.sum(axis=0))[:, 0] @ np.exp(
    design @ fits[0].params
)
print(
    f"Regression, 4 age ranges: {seconds:.2f} s and {megabytes:.0f} MB; statsmodels {peer:.1f} s, "
    f"{peer / seconds:.0f} times as long. Selection differs by {abs(ours / theirs - 1):.0e}."
)
