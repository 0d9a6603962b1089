"""A formula as a tree of plain data, so that the browser can draw any law without code for it.

Running a formula on symbols in place of arrays records each NumPy function that it calls.
assets/js/maths/expression.js evaluates the tree.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

Tree = str | float | list[Any]  # a name, a number, or [function, *arguments]


class _Symbol(NDArrayOperatorsMixin):
    def __init__(self, tree: Tree) -> None:
        self.tree = tree

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **_: Any) -> "_Symbol":
        arguments = (each.tree if isinstance(each, _Symbol) else float(each) for each in inputs)
        return _Symbol([ufunc.__name__, *arguments])


def traced(formula: Callable[..., Any], names: Iterable[str]) -> Tree:
    """Return the tree of a formula that takes the age `x` and then the values named."""
    return formula(*map(_Symbol, ["x", *names])).tree
