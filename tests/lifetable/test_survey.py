"""Survey weights and clusters: what they change, and what they must not."""

from itertools import islice

import numpy as np
import pandas as pd
import pytest

import neomort
from neomort.datasets import imported
from neomort.decomposition.simulation import resampled
from neomort.errors import NeomortError
from tests.surveys import BREAKS, records, tabulate


@pytest.fixture(scope="module")
def sample():
    return records(1, clusters=40)


def inferences(table):
    fit = neomort.fit(table.pool("residence"), "weibull")
    yield table.to_frame().drop(columns=["at_risk", "deaths", "exposure"])
    yield table.indicators()
    yield fit.to_frame()
    yield fit.hazards([1, 7])
    yield fit.residuals()[["residual"]]
    yield neomort.fit(table.pool(), "weibull", bootstrap=30).to_frame()
    yield neomort.decompose(table, bootstrap=30).to_frame()
    yield neomort.decompose(table).noise()
    yield neomort.decompose(table, "regression").coefficients()


@pytest.mark.slow
@pytest.mark.parametrize(("dropped", "times"), [([], 1000), (["cluster"], 0.001)])
def test_the_scale_of_survey_weights_changes_no_inference(sample, dropped, times):
    frame = sample.drop(columns=dropped)
    table, scaled = tabulate(frame), tabulate(frame.assign(weight=frame.weight * times))
    assert scaled.deaths == pytest.approx(table.deaths * times)
    for found, expected in zip(inferences(scaled), inferences(table), strict=True):
        pd.testing.assert_frame_equal(found, expected, rtol=1e-4)


@pytest.mark.slow
def test_the_scale_of_survey_weights_changes_no_multilevel_fit(sample):
    first, second = (
        neomort.fit(tabulate(sample.assign(weight=sample.weight * times), None), "multilevel")
        for times in (1, 1000)
    )
    assert second.values == pytest.approx(first.values, rel=1e-3)
    assert second.low == pytest.approx(first.low, rel=1e-2)


def test_equal_survey_weights_are_no_weights_and_whole_ones_count_people(sample):
    frame = sample.drop(columns=["cluster", "weight"])
    plain = tabulate(frame)
    assert plain.effective() is plain
    for survey in (
        tabulate(frame.assign(weight=0.25)),
        tabulate(frame.assign(weight=7), weight_kind="survey"),
    ):
        assert survey.effective().deaths == pytest.approx(plain.deaths)
    for people in (
        tabulate(frame.assign(weight=7)),
        tabulate(frame.assign(weight=0.25), weight_kind="frequency"),
    ):
        assert people.effective() is people


def test_unequal_weights_leave_kishs_effective_size():
    # The dead and the living have the same weights here.
    frame = pd.DataFrame(
        {"age": [0, 28] * 300, "died": [1, 0] * 300, "weight": np.repeat([0.5, 1, 4.5], 200)}
    )
    kish = frame.weight.sum() ** 2 / (frame.weight**2).sum()
    assert tabulate(frame).effective().births == pytest.approx([kish])


def test_a_sample_of_survivors_beside_all_deaths_is_as_precise_as_its_deaths():
    frame = pd.DataFrame({"age": [0, 28], "died": [1, 0], "weight": [1, 100.5]}).loc[
        [0] * 2000 + [1] * 4000
    ]
    risk, error = tabulate(frame).indicators().loc[0, ["per_1000", "standard_error"]]
    assert error / risk == pytest.approx(np.sqrt(1 / 2000 + 1 / 4000), rel=0.02)


def test_the_design_follows_filters_pools_merged_ages_and_storage(sample):
    whole = tabulate(sample, None)
    chosen = whole.filter("residence=urban").pool("gestation").merge_ages(BREAKS)
    alone = tabulate(sample[sample.residence == "urban"].drop(columns="residence"))
    neomort.import_data(whole, "whole")
    neomort.import_data(chosen, "chosen")
    reopened = neomort.load("whole", where="residence=urban", by="gestation", breaks=BREAKS)
    for table in chosen, reopened, neomort.load("chosen"), chosen.effective(each_stratum=True):
        assert table.effective(each_stratum=True).deaths == pytest.approx(
            alone.effective(each_stratum=True).deaths
        )
        pd.testing.assert_frame_equal(table.indicators(), alone.indicators())
    with np.load(imported.path_of("chosen")) as stored:
        assert stored["cluster_values"][:, -1].sum() == pytest.approx(chosen.births.sum())


def test_a_resampled_table_is_that_of_the_clusters_drawn(sample):
    rng = np.random.default_rng(0)
    late = sample.assign(
        entry=sample.age * rng.random(len(sample)) * (rng.random(len(sample)) < 0.2)
    )
    draws = np.bincount(np.random.default_rng(5).integers(40, size=39), minlength=40)
    numbers = late.cluster.astype(str).rank(method="dense").astype(int) - 1
    redrawn = late.assign(weight=late.weight * draws[numbers] * 40 / 39)
    found, expected = next(resampled(tabulate(late, (1, 7, 28)), 5)), tabulate(redrawn, (1, 7, 28))
    for counts in "births", "deaths", "exposure":
        assert getattr(found, counts) == pytest.approx(getattr(expected, counts))


@pytest.mark.slow
@pytest.mark.parametrize("clustered", [True, False])
def test_replicates_vary_as_much_as_surveys_do(clustered):
    def log_rate(frame):
        died = frame.died * (frame.age < 1)
        return np.log((died @ frame.weight) / (frame.age.clip(upper=1) @ frame.weight))

    between_surveys = np.std([log_rate(records(seed, 60, 100, clustered)) for seed in range(400)])
    variances = []
    for seed in range(12):
        replicates = islice(resampled(tabulate(records(seed, 60, 100, clustered)), seed), 60)
        variances.append(np.log([table.pool().rates[0, 0] for table in replicates]).var(ddof=1))
    assert np.sqrt(np.mean(variances)) == pytest.approx(between_surveys, rel=0.15)


def test_a_fit_resamples_clusters(sample):
    """Each birth is repeated 9 times in its cluster, which adds no information."""
    own = sample[:600].assign(cluster=range(600), weight=1)

    def width(frame):
        fit = neomort.fit(tabulate(frame).pool(), "constant", bootstrap=200)
        return np.log(fit.high / fit.low).item()

    repeated = pd.concat([own] * 9)
    assert width(repeated) == pytest.approx(width(own))
    assert width(repeated.drop(columns="cluster")) < width(own) / 2


def test_a_column_of_few_clusters_or_one_asked_for_is_a_factor(sample):
    assert "cluster" not in tabulate(sample).factors
    assert "cluster" in tabulate(sample.assign(cluster=sample.cluster % 3)).factors
    assert neomort.load(sample[sample.cluster < 20], by="cluster").factors == ("cluster",)
    named = tabulate(sample.rename(columns={"cluster": "village"}), column="village=cluster")
    assert named.survey.cluster_count == 40


def test_naming_their_kind_says_that_weights_are_not_birth_weights(sample):
    in_grams = sample.assign(weight=3000)
    with pytest.raises(neomort.NeomortError, match="looks like birth weight"):
        neomort.load(in_grams)
    file = neomort.File(in_grams, weight_kind="survey")
    assert neomort.load(file).births.sum() == pytest.approx(3000 * len(sample))


def test_counts_cannot_be_a_survey(sample):
    with pytest.raises(NeomortError, match="how many people were sampled"):
        tabulate(tabulate(sample).to_frame(), weight_kind="survey")
