"""The public functions. Their options are those of the command line, as text or as values."""

from neomort.analysis.decompose.result import Decomposition
from neomort.analysis.inversion import Inversion
from neomort.analysis.population import Population
from neomort.analysis.risk import Risk
from neomort.api.arguments import names_a_file as names_a_file
from neomort.api.data import delete_data, fetch, import_data, list_datasets, load
from neomort.api.fits import compare, fit, graduate, study
from neomort.api.frailty import invert, population
from neomort.api.selection import decompose, risk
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
