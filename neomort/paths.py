"""Where things live."""

import os
from pathlib import Path

from platformdirs import user_data_path

PACKAGE = Path(__file__).parent


def home() -> Path:
    """Return the user's folder for fetched tables, imported data sets and the cache."""
    named = os.environ.get("NEOMORT_HOME")
    return Path(named).expanduser() if named else user_data_path("neomort", appauthor=False)


def cache(name: str) -> Path:
    """Return the folder of one of the dashboard's caches."""
    return home() / "cache" / name


def _shipped(folder: str) -> Path:
    # A wheel carries these folders inside the package; a checkout has them beside it.
    return PACKAGE / folder if (PACKAGE / folder).is_dir() else PACKAGE.parent / folder


ASSETS = _shipped("assets")
PRECOMPUTED = _shipped("precomputed")
