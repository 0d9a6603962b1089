"""When in its merged intervals a cohort with censoring or late entry was watched."""

from typing import NamedTuple

import numpy as np

from neomort.util.arrays import Floats


class FollowUp(NamedTuple):
    """The exposure of a table before its intervals were merged."""

    breaks: Floats
    exposure: Floats  # strata × the finer intervals

    def within(self, breaks: Floats) -> "FollowUp | None":
        """Return the part that these breaks cover, or None if it is no finer than they are."""
        first, last = np.searchsorted(self.breaks, breaks[[0, -1]])
        if last - first < len(breaks):
            return None
        return FollowUp(self.breaks[first : last + 1], self.exposure[:, first:last])
