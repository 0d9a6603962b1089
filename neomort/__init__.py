"""Is each newborn getting safer, or are the frailest dying first?

The names in `__all__` are the public API. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from neomort.errors import NeomortError

if TYPE_CHECKING:
    from neomort.analysis.decompose.result import Decomposition
    from neomort.analysis.inversion import Inversion
    from neomort.analysis.population import Population
    from neomort.analysis.risk import Risk
    from neomort.api import (
        compare,
        decompose,
        delete_data,
        fetch,
        fit,
        graduate,
        import_data,
        invert,
        list_datasets,
        load,
        population,
        risk,
        study,
    )
    from neomort.fitting import Fit
    from neomort.fitting.ungrouping import Graduated
    from neomort.lifetable import LifeTable
    from neomort.readers.file import File

__all__ = [
    "Decomposition",
    "File",
    "Fit",
    "Graduated",
    "Inversion",
    "LifeTable",
    "NeomortError",
    "Population",
    "Risk",
    "compare",
    "decompose",
    "delete_data",
    "fetch",
    "fit",
    "graduate",
    "import_data",
    "invert",
    "list_datasets",
    "load",
    "population",
    "risk",
    "study",
]
__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    # Imported on first use, so that `neomort --help` need not wait for pandas and SciPy.
    if name in __all__:
        return getattr(import_module("neomort.api"), name)
    raise AttributeError(f"module 'neomort' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
