"""Keeps track of the years of birth in NCHS's files, and of where they cannot simply be pooled."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

import numpy as np

from neomort.readers.nchs.decoding import Values
from neomort.readers.nchs.files import LinkedFile

# About an eighth of a year's infant deaths were born the year before. Two cohorts that someone
# joined into one file are of much the same size.
_MAX_SHARE_BORN_EARLIER = 1 / 3


class Years:
    def __init__(self) -> None:
        self._records: defaultdict[str, Counter[int]] = defaultdict(Counter)  # by file
        # For each factor, what it covers in each year in which any record has it.
        self._covers: defaultdict[str, dict[int, str]] = defaultdict(dict)

    def add(self, file: LinkedFile, born: Values, factors: Mapping[str, Values]) -> None:
        counts = np.bincount(born)
        for year in np.flatnonzero(counts).tolist():
            self._records[file.name][year] += int(counts[year])
            for name, values in factors.items():
                if year not in self._covers[name] and (values[born == year] >= 0).any():
                    self._covers[name][year] = file.layout.asks.get(name, "recorded")

    def all(self) -> list[int]:
        return sorted({year for years in self._records.values() for year in years})

    def on_period_files(self) -> list[str]:
        """Return a warning for each file of deaths that is of one calendar year, not one cohort."""
        warnings = []
        for file, years in self._records.items():
            last = max(years)
            earlier = years[last - 1]
            if len(years) == 2 and 0 < earlier < _MAX_SHARE_BORN_EARLIER * years.total():
                warnings.append(
                    f"{file} is a period file: it has the deaths of {last}, {earlier:,} of them "
                    f"among the births of {last - 1}. Over the births of {last} they give that "
                    "year's period rates, which describe a cohort only if births and mortality "
                    "were steady. NCHS's birth cohort file follows one year's births."
                )
        return warnings

    def on_items(self, factors: Sequence[str]) -> list[str]:
        """Return a warning for each factor that does not mean the same in all the years."""
        warnings = []
        for name in factors:
            covered = {year: self._covers[name].get(year, "not recorded") for year in self.all()}
            spells = [f"{what} in {_runs(years)}" for what, years in groupby(covered, covered.get)]
            if len(spells) > 1:
                warnings.append(
                    f"These years differ in {name}: {'; '.join(spells)}. Its levels therefore "
                    "reflect the year of birth too. Add year to --by, or leave the factor out."
                )
        return warnings


def _runs(years: Iterable[int]) -> str:
    runs = [
        [year for _, year in run]
        for _, run in groupby(enumerate(years), lambda pair: pair[1] - pair[0])
    ]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
