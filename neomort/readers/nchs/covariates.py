"""The thirteen covariates of Schöley's draft on selection, and the year of birth."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, unknown
from neomort.lifetable.strata import MISSING
from neomort.readers import cuts
from neomort.readers.factors import Factor, chosen
from neomort.readers.nchs.decoding import Values
from neomort.readers.nchs.layouts import layouts, levels
from neomort.readers.options import Options

NAMES = (
    *("gestation", "birthweight", "apgar", "anomalies", "plurality", "injury", "sex"),
    *("education", "origin", "marital", "residence", "mother_age", "alcohol_tobacco"),
)
NUMBERS = "gestation", "birthweight", "mother_age"  # those that --cut can name
_MOTHERS_AGES = 16, 20, 30, 40
_MAX_CUT_POINTS = 200  # so that a level's code fits in a byte


@dataclass(frozen=True)
class Covariate:
    factor: Factor
    item: str  # in the layout
    points: tuple[float, ...] = ()  # where a number is cut

    def codes(self, values: Values) -> pl.Series:
        """Return 0 for a missing value, and else the level's position from 1."""
        if self.points:
            groups = np.searchsorted(self.points, np.arange(values.max() + 1), side="right")
            values = np.append(groups, -1).astype(np.int16).take(values)
        return pl.Series(self.factor.slot, (values + 1).astype(np.uint8))

    def labels(self, codes: pl.Series) -> pl.Series:
        return pl.Series(self.factor.slot, [MISSING, *self.factor.order]).gather(codes)


def covariates(options: Options) -> list[Covariate]:
    """Return the covariates that the options choose."""
    groups = {name: cuts.published(name) for name in NAMES[:2]}
    groups["mother_age"] = cuts.Groups.at(_MOTHERS_AGES)
    for name, asked in options.cut.items():
        if name not in groups:
            raise ChoiceError("cut", unknown("number to cut", name, groups))
        if len(asked) > _MAX_CUT_POINTS:
            raise ChoiceError("cut", f"Give {name} at most {_MAX_CUT_POINTS} cut points.")
        groups[name] = cuts.asked_for(name, asked)
    years = range(layouts()[0].years[0], layouts()[-1].years[-1] + 8)
    groups["year"] = cuts.Groups(tuple(years[1:]), tuple(map(str, years)))

    found = {}
    for name in *NAMES, "year":
        cut = groups.get(name)
        factor = Factor(name, 0, cut.names if cut else levels()[name])
        item = options.gestation if name == "gestation" else name
        found[name] = Covariate(factor, item, cut.points if cut else ())
    wanted = chosen([c.factor for c in found.values()], NAMES if options.by is None else options.by)
    return [found[factor.name] for factor in wanted]
