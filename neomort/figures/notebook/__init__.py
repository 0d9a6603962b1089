"""The pages' charts as Plotly figures, for the results' `plot` methods.

Results reach this package through `util.display.plotting`, since they lie below it.
"""

from neomort.figures.notebook.frailty import inversion, population
from neomort.figures.notebook.hazards import fit, graduated, life_table
from neomort.figures.notebook.selection import decomposition, risk

__all__ = ["decomposition", "fit", "graduated", "inversion", "life_table", "population", "risk"]
