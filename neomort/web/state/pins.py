"""How a link names one stratum."""

from collections.abc import Iterable, Sequence

from neomort.errors import ChoiceError, quoted


def pin_key(levels: Iterable[str]) -> str:
    """Join a stratum's levels with slashes. A level's own slashes are escaped by a backslash."""
    return "/".join(level.replace("\\", "\\\\").replace("/", "\\/") for level in levels)


def find_pin(pin: str, strata: Sequence[Sequence[str]]) -> int:
    """Return the position of the stratum that `pin` names, or the first that it names unescaped."""
    for spell in pin_key, "/".join:
        keys = [spell(levels) for levels in strata]
        if pin in keys:
            return keys.index(pin)
    raise ChoiceError("pin", f"There is no stratum {quoted(pin)} to pin in this view.")
