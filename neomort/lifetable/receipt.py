"""What was read from a user's files, and what was not."""

from dataclasses import dataclass, field

from neomort.util.arrays import Floats


@dataclass(frozen=True, repr=False)
class Receipt:
    facts: dict[str, str]  # files, shape, births, deaths, strata, ages, columns
    set_aside: list[str]  # rows that were not counted, and why
    notes: list[str]  # what was assumed
    warnings: list[str] = field(default_factory=list)  # what may make the numbers wrong

    def __repr__(self) -> str:
        lines = [f"{name + ':':<11}{text}" for name, text in self.facts.items()]
        lines += [f"Set aside: {text}" for text in self.set_aside or ["nothing"]]
        lines += [f"Note: {note}" for note in self.notes]
        return "\n".join(lines + [f"Warning: {warning}" for warning in self.warnings])


def on_single_births(births: Floats) -> list[str]:
    """Return a warning if some of several strata hold one child."""
    single = int(((births > 0) & (births < 1.5)).sum())
    if len(births) < 2 or not single:
        return []
    return [
        f"A single birth makes up {single:,} of the {len(births):,} strata, so anyone who sees "
        "this data set or its link sees one child's traits and fate. Import it with fewer factors "
        "(--by) before you share it."
    ]
