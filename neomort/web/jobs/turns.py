"""Which of one process's jobs may run now: those that have had the least time so far.

Nobody knows beforehand whether a fit takes a tenth of a second or a minute. So a new job goes
first, and falls behind as it uses time. A job gives way wherever it reports its progress.
"""

import threading
import time
from bisect import bisect
from itertools import count

MAX_RUNNING = 2
# Jobs that have passed the same number of these run in the order of their arrival.
_LEVEL_SECONDS = 0.5, 2, 8, 32
_LOOK_SECONDS = 0.05


class Turns:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._arrivals = count()
        self._used: dict[int, float] = {}  # by each job, before its present turn
        self._running: dict[int, float] = {}  # since when

    def __len__(self) -> int:
        return len(self._used)

    def join(self) -> int:
        """Return a new job's ticket."""
        with self._changed:
            self._used[ticket := next(self._arrivals)] = 0
            return ticket

    def leave(self, ticket: int) -> None:
        with self._changed:
            del self._used[ticket]
            self._running.pop(ticket, None)
            self._changed.notify_all()

    def take(self, ticket: int) -> bool:
        """Return whether it is this job's turn. If it is not, wait a moment first."""
        with self._changed:
            now = time.monotonic()
            self._used[ticket] += now - self._running.pop(ticket, now)
            levels = {
                other: bisect(_LEVEL_SECONDS, used + now - self._running.get(other, now))
                for other, used in self._used.items()
            }
            first = sorted(levels, key=lambda other: (levels[other], other))[:MAX_RUNNING]
            # Threads share one interpreter, so beside a new job an old one would halve its speed.
            if ticket in first and (levels[ticket] <= 1 or levels[first[0]] > 0):
                self._running[ticket] = now
                return True
            self._changed.wait(_LOOK_SECONDS)
            return False
