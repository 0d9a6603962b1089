"""Linear algebra on a tree of nested random effects, one 3×3 block to a node.

A node's coefficients are its parent's plus Λu, with u standard normal and one Λ for each level.
Given a quadratic loss at every leaf, the nodes are eliminated from the leaves to the root, a
level at a time, so the work grows with the number of strata and Λ is never inverted.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neomort.lifetable import Strata
from neomort.util.arrays import Floats, Indices

_IDENTITY = np.eye(3)


@dataclass(frozen=True)
class Level:
    factor: str
    parents: Indices  # of each node, rising
    first_children: Indices  # of each node on the level above

    def sum_up(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.first_children)


class Blocks(NamedTuple):
    """One level's nodes, factorised. A is a node's curvature, and M = I + Λ'AΛ."""

    level: Level
    loading: Floats
    root: Floats  # R, with RR' = M⁻¹
    coupling: Floats  # AΛR
    passed: Floats  # what a node adds to its parent's curvature


def nest(strata: Strata) -> list[Level]:
    """Return sorted strata's levels, outermost first. A factor that splits nothing has none."""
    levels = []
    above = np.zeros(len(strata), dtype=np.intp)
    for depth, factor in enumerate(strata.factors, start=1):
        _, groups = strata.grouped(strata.factors[:depth])
        if groups.max() > above.max():
            parents = above[np.unique(groups, return_index=True)[1]]
            levels.append(Level(factor, parents, np.unique(parents, return_index=True)[1]))
            above = groups
    return levels


def times(matrices: Floats, vectors: Floats) -> Floats:
    return np.einsum("kij,kj->ki", matrices, vectors)


class Elimination:
    """The tree factorised for given loadings Λ and curvatures A of the leaves' losses."""

    def __init__(self, levels: list[Level], loadings: Floats, curvature: Floats) -> None:
        self.log_determinant = 0.0
        self.blocks: list[Blocks] = []  # outermost level first
        for level, loading in zip(levels[::-1], loadings[::-1], strict=True):
            loaded = (curvature.reshape(-1, 3) @ loading).reshape(-1, 3, 3)
            root, log_determinant = _inverse_root(_IDENTITY + loading.T @ loaded)
            self.log_determinant += log_determinant
            coupling = loaded @ root
            passed = curvature - coupling @ _transposed(coupling)
            self.blocks.insert(0, Blocks(level, loading, root, coupling, passed))
            curvature = level.sum_up(passed)
        self.root_curvature = curvature[0]

    def solve(
        self, pull: Floats, effects: list[Floats] | None = None
    ) -> tuple[Floats, list[Floats]]:
        """Find the step from the effects u (default 0) that minimises ½d'Ad - pull'd + ½|u|².

        Returns the leaves' change d, and each level's change in u.
        """
        own = []
        for depth, block in reversed(list(enumerate(self.blocks))):
            force = pull @ block.loading - (effects[depth] if effects else 0)
            own.append(np.einsum("ki,kij->kj", force, block.root))
            pull = block.level.sum_up(pull - times(block.coupling, own[-1]))
        change, steps = np.zeros((1, 3)), []
        for block in self.blocks:
            inherited = change[block.level.parents]
            left = own.pop() - np.einsum("ki,kij->kj", inherited, block.coupling)
            steps.append(times(block.root, left))
            change = inherited + steps[-1] @ block.loading.T
        return change, steps

    def covariances(self, root: Floats) -> list[Floats]:
        """Return the nodes' covariances given the data: the root's, then each level's."""
        found = [root[None]]
        for block in self.blocks:
            spread = block.loading @ block.root
            carry = _IDENTITY - spread @ _transposed(block.coupling)
            inherited = carry @ found[-1][block.level.parents] @ _transposed(carry)
            found.append(inherited + spread @ _transposed(spread))
        return found

    def products(self, at_root: Floats, shifts: list[Floats]) -> Floats:
        """Return the curvature of the least loss along shifts of the root and of each level.

        A level's shifts are nodes × 3 × directions, and move all that lies below each node.
        """
        pull, found = np.zeros((len(shifts[-1]), 3, 0)), np.zeros((0, 0))
        for block, shift in zip(self.blocks[::-1], shifts[::-1], strict=True):
            absorbed = _transposed(block.loading @ block.root) @ pull
            pull = np.concatenate([block.passed @ shift, pull - block.coupling @ absorbed], axis=2)
            found = _bordered(found - _inner(absorbed, absorbed), _inner(shift, pull))
            pull = block.level.sum_up(pull)
        return _bordered(found, at_root.T @ np.hstack([self.root_curvature @ at_root, pull[0]]))


def _inner(a: Floats, b: Floats) -> Floats:
    """Add up a'b over the nodes."""
    return a.reshape(3 * len(a), -1).T @ b.reshape(3 * len(b), -1)


def _bordered(inner: Floats, rows: Floats) -> Floats:
    """Return the symmetric matrix that begins with `rows` and ends with `inner`."""
    return np.vstack([rows, np.hstack([rows[:, len(rows) :].T, inner])])


def _transposed(matrices: Floats) -> Floats:
    # Batched products are several times faster on contiguous blocks.
    return np.ascontiguousarray(matrices.transpose(0, 2, 1))


def _inverse_root(m: Floats) -> tuple[Floats, float]:
    """Return R with RR' = M⁻¹ for each block M, and the sum of their log determinants.

    Cholesky's method written out: LAPACK spends longer on the calls than on the arithmetic.
    """
    root = np.zeros_like(m)
    r0 = root[:, 0, 0] = m[:, 0, 0] ** -0.5
    l10, l20 = m[:, 1, 0] * r0, m[:, 2, 0] * r0
    r1 = root[:, 1, 1] = (m[:, 1, 1] - l10 * l10) ** -0.5
    l21 = (m[:, 2, 1] - l20 * l10) * r1
    r2 = root[:, 2, 2] = (m[:, 2, 2] - l20 * l20 - l21 * l21) ** -0.5
    r01 = root[:, 0, 1] = -l10 * r0 * r1
    root[:, 1, 2] = -l21 * r1 * r2
    root[:, 0, 2] = -(l20 * r0 + l21 * r01) * r2
    return root, -2 * np.log(r0 * r1 * r2).sum()
