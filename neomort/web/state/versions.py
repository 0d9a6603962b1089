"""Which version of a user's data set a link was made on, since a name can be given again."""

from collections.abc import Mapping
from weakref import WeakKeyDictionary

from neomort.datasets import CATALOGUE, find, finest_table, imported
from neomort.errors import DataError, NeomortError
from neomort.lifetable import LifeTable
from neomort.web.state.links import DATA_KEYS, keys_of, no_such_data

_fingerprints: WeakKeyDictionary[LifeTable, str] = WeakKeyDictionary()


def fingerprint_of(data: str) -> str:
    """Return a digest of a data set's counts."""
    table = finest_table(find(data))
    if table not in _fingerprints:
        _fingerprints[table] = table.fingerprint()
    return _fingerprints[table]


def own_data(link: Mapping[str, object]) -> list[str]:
    """Return the names in a link that are not those of built-in data sets."""
    names = [str(link[key]) for key in DATA_KEYS if key in link]
    return [name for name in names if name not in CATALOGUE]


def version_of(data: str) -> str:
    """Return the value of a link's `counts`, or nothing if the data set cannot be read."""
    try:
        return f"v{fingerprint_of(data)[:8]}"
    except NeomortError:  # the page says why
        return ""


def require_unchanged(query: str, counts: str) -> None:
    """Refuse a page whose data are gone or replaced. Its link would fall back to other data."""
    own = own_data({key: texts[-1] for key, texts in keys_of(query).items()})
    for name in own:
        if not imported.has(name):
            raise DataError(no_such_data(name))
    if own and counts not in ("", version_of(own[0])):
        raise DataError(
            f"The data set {own[0]} has been replaced since this page was drawn. Reload the page."
        )
