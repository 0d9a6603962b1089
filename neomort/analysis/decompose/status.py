"""How far a share can be trusted. Each method lists its doubts, and the gravest is the status."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product
from typing import Literal

import numpy as np
import pandas as pd

from neomort.decomposition import simulation
from neomort.decomposition.closed_cohort import closed, cut_short, unwatched, with_deaths_at
from neomort.decomposition.noise import Noise
from neomort.decomposition.parts import Parts
from neomort.errors import Caveat, DataError
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import write_age
from neomort.util import progress
from neomort.util.arrays import Floats, Indices, Mask, ratio

Status = Literal["ok", "chance", "assumed", "unidentified"]
COLUMNS = "status", "detail", "share_min", "share_max"
_GRAVEST_FIRST: tuple[Status, ...] = "unidentified", "chance", "assumed"
_VERDICTS = {
    "unidentified": "is not determined by these data",
    "chance": "could be chance",
    "assumed": "rests on an assumption",
}
# The same in a few words, to stand beside a share.
LABELS = {"unidentified": "not determined", "chance": "could be chance", "assumed": "assumed"}
_FRAILTY = "It rests on the hidden frailty that was set, which no life table can confirm."
_THIN = (
    "Strata this thin differ by chance, and that looks like selection. "
    "Fewer strata would settle it."
)
_MAX_NAMED = 6

# An assumption or a bias matters if it moves a share by both a point and a tenth of itself,
# and chance if the 95% interval reaches beyond both three points and a fifth of it.
POINTS, PART = 1.0, 0.1
CHANCE_POINTS, _CHANCE_PART = 3.0, 0.2
MIN_DEATHS = 10
_RESAMPLES = 50
_TINY_GROUP, _ALIKE_COHORTS = 100, 3  # births on average; draws
_UNSEEN = 3  # times the assumed risk, or that part of it, which the unwatched might run
_MAX_CORNER_CELLS = 20_000  # a larger table's frail strata are not moved apart from the others


@dataclass(frozen=True)
class Doubt:
    """A reason to distrust some rows. Its range is given even for the rows that it spares."""

    status: Status
    reasons: list[str]  # for each row, or nothing
    shares: Floats | None = None  # alternatives × rows; infinite where there is no bound

    @classmethod
    def where(cls, status: Status, rows: Mask, reason: str) -> "Doubt":
        return cls(status, [reason if row else "" for row in rows])


def statuses(shares: Floats, doubts: Iterable[Doubt]) -> pd.DataFrame:
    """Return the columns that end every decomposition."""
    ranked = sorted(doubts, key=lambda doubt: _GRAVEST_FIRST.index(doubt.status))
    rows = []
    for i in range(len(shares)):
        own = [doubt for doubt in ranked if doubt.reasons[i]]
        rows.append((own[0].status, own[0].reasons[i]) if own else ("ok", ""))
    tried = np.vstack([shares, *(doubt.shares for doubt in ranked if doubt.shares is not None)])
    low, high = _ends(tried)
    given = np.isfinite(low + high) & np.isfinite(tried[1:]).any(axis=0)
    return pd.DataFrame(rows, columns=COLUMNS[:2]).assign(
        share_min=np.where(given, low, np.nan), share_max=np.where(given, high, np.nan)
    )


def warnings_for(frame: pd.DataFrame) -> list[str]:
    """Return one warning for each reason to distrust some of a decomposition's shares."""
    doubted = frame[frame["status"] != "ok"]
    if "coefficients" in doubted:  # a step's three rows get one warning, that of the last
        doubted = doubted.drop_duplicates("age_from", keep="last")
    warnings: list[str] = []
    for (status, detail), rows in doubted.groupby(["status", "detail"], sort=False):
        ages = rows[[name for name in ("age", "age_from", "age_to") if name in rows]].to_numpy()
        places = [" to ".join(map(write_age, row)) for row in ages[:_MAX_NAMED]]
        if len(ages) > _MAX_NAMED:
            places.append(f"and {len(ages) - _MAX_NAMED} more")
        where = f" at {', '.join(places)}" if ages.size else ""
        warnings.append(Caveat(in_words(status, detail, f"The share{where}")))
    return warnings


def in_words(status: str, detail: str, subject: str = "The share") -> str:
    return f"{subject} {_VERDICTS[status]}. {detail}"


def _ends(shares: Floats) -> tuple[Floats, Floats]:
    return np.fmin.reduce(shares), np.fmax.reduce(shares)


def matters(moves: Floats, shares: Floats) -> Mask:
    """Tell where so many points are more than both a point and a tenth of the share."""
    return np.abs(moves) > np.maximum(POINTS, PART * np.abs(shares))


def is_far(moves: Floats, shares: Floats) -> Mask:
    """Tell where so many points are more than both three points and a fifth of the share."""
    return np.abs(moves) > np.maximum(CHANCE_POINTS, _CHANCE_PART * np.abs(shares))


def _span(low: float, high: float) -> str:
    if not max(abs(low), abs(high)) < 1000:
        return "almost anywhere"
    digits = 0 if high - low >= 10 else 1
    return f"anywhere from {low:z.{digits}f}% to {high:z.{digits}f}%".replace("-", "−")


def of_frailty(frail: Mask, strata: int, without: Floats | None = None) -> list[Doubt]:
    """Doubt the rows that hidden frailty moves, and those that nothing else can move."""
    alone = "One stratum shows no differences in risk. Splitting by a factor would."
    return [
        Doubt.where("unidentified", (strata == 1) & ~frail, alone),
        Doubt("assumed", [_FRAILTY if row else "" for row in frail], without),
    ]


def of_any_method(table: LifeTable, parts: Parts) -> list[Doubt]:
    """Return the doubts that depend neither on the method nor on hidden frailty."""
    every = np.ones(len(parts.total), dtype=bool)
    doubts = [
        Doubt.where("unidentified", parts.total == 0, "Nothing changes, so there is no share.")
    ]
    if table.synthetic:
        reason = (
            "The table has no real counts, so the strata's sizes and the part of chance are "
            "unknown. Numbers of births and deaths would settle it."
        )
        doubts.append(Doubt.where("assumed", every, reason))
    return doubts


def of_chance(table: LifeTable, noise: Callable[[], Noise], deaths: Floats, remedy: str) -> Doubt:
    """Doubt the rows that noise moves too far. `deaths` are the fewest that each rests on."""
    if table.synthetic:
        return Doubt("chance", [""] * len(deaths))
    few = "Too few deaths lie behind it to tell it from chance."
    settle = f"{remedy} would settle it."
    try:
        drawn = noise()
    except DataError:  # some draws had no deaths where the measure needs them
        return Doubt("chance", [f"{few} {settle}"] * len(deaths))
    shares, bias = 100 * ratio(drawn.selection, drawn.total), drawn.bias()
    low, high = drawn.interval()
    vague = is_far(np.maximum(high - shares, shares - low), shares)
    reasons = []
    for i, thin in enumerate(matters(bias, shares)):
        if deaths[i] < MIN_DEATHS - 1e-6:
            reasons.append(f"{few} {settle}")
        elif np.isnan(low[i]):
            reasons.append(f"The change itself could be chance. {settle}")
        elif thin:
            reasons.append(_THIN)
        else:
            span = _span(low[i], high[i])
            reasons.append(f"Chance could put it {span}. {settle}" if vague[i] else "")
    return Doubt("chance", reasons)


def resampled(table: LifeTable, parts: Parts, parts_of: Callable[[LifeTable], Parts]) -> Noise:
    """Return the noise of any method, by applying it to cohorts that are drawn anew."""
    draws = []
    for cohort in islice(simulation.resampled(table, seed=0), _RESAMPLES):
        progress.report()
        with progress.as_one_stage(), suppress(DataError):
            draws.append(parts_of(cohort))
    if len(draws) < _RESAMPLES * 0.9:
        raise DataError("Too many cohorts had no answer.")
    return Noise.of(parts, draws)


def is_clustered(table: LifeTable) -> bool:
    """Tell whether noise must come from resampling a survey's clusters."""
    return bool(table.survey and table.survey.cluster_count)


def of_steps(
    table: LifeTable,
    intervals: Indices,
    parts: Parts,
    parts_of: Callable[[LifeTable], Parts],
    noise: Callable[[], Noise],
) -> list[Doubt]:
    """Return the doubts of a method that compares the rates of age intervals."""
    deaths = table.effective().deaths.sum(axis=0)[intervals]
    fewest = np.minimum(deaths[:-1], deaths[1:]).repeat(len(parts.total) // (len(deaths) - 1))
    return [
        of_chance(table, noise, fewest, "Wider steps or a larger cohort"),
        *_of_exposure(table, intervals, parts, parts_of),
        *of_follow_up(table, parts, parts_of),
    ]


def of_tiny_groups(
    table: LifeTable, groups: int, parts: Parts, parts_of: Callable[[LifeTable], Parts]
) -> list[Doubt]:
    """Doubt the rows that `groups` rates, of a few births each, would give if all were alike.

    Redrawing their own deaths cannot show that: a stratum of one who died is all noise already.
    """
    if table.synthetic or table.effective().births.sum() >= _TINY_GROUP * groups:
        return []
    floors = []
    for cohort in islice(simulation.homogeneous(table, seed=0), _ALIKE_COHORTS):
        with suppress(DataError):
            floors.append(100 * ratio(parts_of(cohort).between, parts.total))
    if not floors:
        return []
    shares = 100 * ratio(parts.between, parts.total)
    return [Doubt.where("chance", matters(np.median(floors, axis=0), shares), _THIN)]


def of_follow_up(
    table: LifeTable, parts: Parts, parts_of: Callable[[LifeTable], Parts]
) -> list[Doubt]:
    """Doubt the rows that depend on who was not watched. `parts_of` takes a closed cohort."""
    doubts = []
    if unwatched(table).any():
        cohorts = [closed(table, unseen) for unseen in (1 / _UNSEEN, _UNSEEN)]
        reason = (
            "At some ages nobody in some strata was watched. A third of the risk assumed there, or "
            "three times it, would put it {}. Fewer strata or fewer ages would settle it."
        )
        doubts.append(of_alternatives(parts, map(parts_of, cohorts), reason))
    if cut_short(table).any() and not table.imputed_exposure:
        reason = (
            "Many were watched for only a part of a wide age group, so the hazard's course inside "
            "it could put it {}. Narrower groups would settle it."
        )
        doubts.append(of_alternatives(parts, [parts_of(closed(table, shaped=False))], reason))
    return doubts


def _of_exposure(
    table: LifeTable, intervals: Indices, parts: Parts, parts_of: Callable[[LifeTable], Parts]
) -> list[Doubt]:
    """Doubt the steps that depend on when in their groups deaths fall, if exposure does not say."""
    if not table.imputed_exposure:
        return []
    # Every step joins an even interval and an odd one, so each corner serves all steps at once.
    odd = np.zeros(len(table.starts), dtype=int)
    odd[intervals[1::2]] = 1
    risks = ratio(table.deaths, table.at_risk, 0)
    frail = (risks > ratio(table.deaths.sum(axis=0), table.at_risk.sum(axis=0), 0)).astype(int)
    corners = [np.reshape(late, (2, 2)) for late in product([False, True], repeat=4)]
    if len(table.strata) * len(intervals) > _MAX_CORNER_CELLS:
        corners = [late for late in corners if (late[0] == late[1]).all()]
    cohorts = with_deaths_at(table, (late[frail, odd] for late in corners))
    reason = (
        "The table has no exposure, and deaths early or late in their age groups would put it {}. "
        "Exposure, or narrower groups, would settle it."
    )
    return [of_alternatives(parts, map(parts_of, cohorts), reason)]


def of_alternatives(
    parts: Parts,
    others: Iterable[Parts],
    reason: str,
    counts: Callable[[Floats, Floats], Mask] = matters,
) -> Doubt:
    """Doubt the rows that other assumptions move. `reason` has a {} for the range."""
    # Where the total can change its sign, the share passes through infinity.
    shares = np.array([np.where(o.total * parts.total > 0, o.share, np.inf) for o in others])
    low, high = _ends(np.vstack([parts.share, shares]))
    moved = counts(np.maximum(high - parts.share, parts.share - low), parts.share)
    reasons = [
        reason.format(_span(a, b)) if row else ""
        for row, a, b in zip(moved, low, high, strict=True)
    ]
    return Doubt("assumed", reasons, shares)
