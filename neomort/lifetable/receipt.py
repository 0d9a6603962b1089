"""What was read from a user's files, and what was not."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Receipt:
    facts: dict[str, str]  # files, shape, births, deaths, strata, ages, columns
    set_aside: list[str]  # rows that were not counted, and why
    notes: list[str]  # what was assumed
    warnings: list[str] = field(default_factory=list)  # what may make the numbers wrong

    def __str__(self) -> str:
        lines = [f"{name + ':':<11}{text}" for name, text in self.facts.items()]
        lines += [f"Set aside: {text}" for text in self.set_aside or ["nothing"]]
        lines += [f"Note: {note}" for note in self.notes]
        return "\n".join(lines + [f"Warning: {warning}" for warning in self.warnings])
