"""A cohort in words, for captions, embeds and downloads."""

from collections.abc import Iterable
from dataclasses import asdict

from neomort.datasets import CATALOGUE, imported
from neomort.figures.decomposition import number
from neomort.lifetable import LifeTable
from neomort.lifetable.nouns import nouns_of
from neomort.lifetable.strata import Levels
from neomort.util.arrays import Floats
from neomort.web.state.scene import Scene
from neomort.web.ui.cohort import Cohort
from neomort.web.ui.pickers import factor_words


def with_cohort(scene: Scene, view: Cohort, table: LifeTable | None) -> Scene:
    """Return the scene with its cohort in words, and with the nouns that suit it."""
    if not (view.data and table):
        return scene
    parts = [title_of(view.data), kept_in_words(view.where), split_in_words(table.factors)]
    cohort = "; ".join(filter(None, [*parts, table.scale.interval(*table.ends)]))
    return {**scene, "cohort": cohort, "nouns": asdict(nouns_of(table.scale))}


def entrants_of(table: LifeTable) -> tuple[Floats, str]:
    """Return each stratum's size at the start, and what to call it.

    Infants count from birth even where the youngest ages are cut off.
    """
    if table.scale.of_infants or table.breaks[0] == 0:
        return table.births, nouns_of(table.scale).entrants
    return table.at_risk[:, 0], f"alive at {table.scale.exact(table.breaks[0])}"


def risk_per_1000(table: LifeTable) -> str:
    """Return everyone's risk of dying at the table's ages, for those alive at its first."""
    alive = table.pool().survival[0]
    return number(
        1000 * (1 - alive[-1] / alive[0]), ",.4g" if alive[-1] < 0.9 * alive[0] else ".3g"
    )


def title_of(data: str) -> str:
    return CATALOGUE[data].title if data in CATALOGUE else imported.entry(data).title


def kept_in_words(where: Levels) -> str:
    """Return the levels kept, as in "only Sex: Male, and Apgar score: 0 or 1"."""
    kept: dict[str, list[str]] = {}
    for factor, level in where:
        kept.setdefault(factor_words(factor.lower()), []).append(level)
    named = [f"{factor}: {' or '.join(levels)}" for factor, levels in kept.items()]
    return f"only {', and '.join(named)}" if named else ""


def split_in_words(factors: Iterable[str]) -> str:
    names = ", ".join(map(factor_words, factors))
    return f"split by {names}" if names else ""


def whole_group(where: Levels) -> str:
    """Name all who are in view. They are "Everyone" only if no level is left out."""
    if not where:
        return "Everyone"
    return where[0][1] if len(where) == 1 and _is_name(where[0][1]) else "All kept"


def _is_name(level: str) -> bool:
    return level[:1].isalpha() and 3 < len(level) <= 24
