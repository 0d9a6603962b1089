"""The weights and clusters of records, gathered into a table's Survey."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from neomort.lifetable.survey import Survey
from neomort.readers.log import Log, amount, counted
from neomort.readers.plan import DHS, Plan
from neomort.readers.sheet import Batch
from neomort.readers.survey_columns import MIN_CLUSTERS
from neomort.util.arrays import Floats, Indices


@dataclass
class Sampling:
    """How records were drawn. Their events carry `squares`, and `cluster` if they have one."""

    weighted: bool
    clustered: bool
    weight_kind: str | None
    birth_history: bool = False
    period: str = ""
    whole: bool = True  # whether every weight so far is a whole number

    @classmethod
    def of(cls, plans: Sequence[Plan], log: Log, has_births: bool = False) -> "Sampling":
        options, is_history = plans[0].options, plans[0].shape == DHS
        # Births that come apart from the deaths have no clusters.
        named = [plan.one("cluster") is not None and not has_births for plan in plans]
        if any(named) and not all(named):
            log.warn("Only some of these files name their clusters, so intervals ignore them.")
        return cls(
            weighted=any(plan.all("weight") for plan in plans),
            clustered=all(named),
            weight_kind=options.weight_kind or ("survey" if is_history else None),
            birth_history=is_history,
            period="-".join(map(str, options.period or ())),
        )

    @property
    def has_survey_weights(self) -> bool:
        """Whether weights are relative. Without the option, this is known once all are read."""
        is_survey = self.weight_kind == "survey" or not (self.weight_kind or self.whole)
        return self.weighted and is_survey

    @property
    def is_survey(self) -> bool:
        return self.has_survey_weights or self.clustered or self.birth_history

    def marked(self, events: pl.DataFrame, plan: Plan, batch: Batch) -> pl.DataFrame:
        """Add the design's columns to events that have one row for each of the batch's."""
        if self.clustered and (column := plan.one("cluster")) is not None:
            events = events.with_columns(cluster=batch.cells[column])
        if not self.weighted:
            return events
        weights = events["weight"]
        self.whole &= bool((weights == weights.round()).all())
        return events.with_columns(squares=weights**2)

    def clusters(self, events: pl.DataFrame) -> Indices:
        """Return each event's cluster, numbered from 0. Their names are not kept."""
        if not self.clustered:
            return np.zeros(len(events), dtype=np.intp)
        return events["cluster"].rank("dense").to_numpy().astype(np.intp) - 1

    def squares(self, events: pl.DataFrame, weights: Floats) -> Floats:
        """Return each event's squared weights. Whoever is counted, not sampled, weighs 1."""
        if not self.has_survey_weights:
            return weights
        return np.append(events["squares"].to_numpy(), weights[len(events) :])

    def note(self, survey: Survey, births: float, log: Log) -> None:
        """Say what the intervals allow for."""
        if self.has_survey_weights:
            effective = births / survey.design_weights(len(survey.joined), pooled=True)[0]
            log.note(
                "The weights are a survey's, so their scale changes no interval: this sample is "
                f"as precise as {amount(round(effective))} unweighted births. "
                "--weight-kind frequency takes them as numbers of people."
            )
        if count := survey.cluster_count:
            log.note(
                f"The sample has {counted(count, 'cluster')}. Bootstraps and indicators resample "
                "them; other intervals ignore them, and may be too narrow."
            )
            if count < MIN_CLUSTERS:
                log.warn(f"Resampling only {count} clusters gives unreliable intervals.")
        elif self.birth_history:
            log.note("The file names no clusters (v021), so intervals may be too narrow.")
