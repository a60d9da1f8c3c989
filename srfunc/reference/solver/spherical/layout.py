"""A spherical tensor as matrices.

Split its axes into two groups, and couple the orbitals of each group to a total angular momentum L. By the theorem of
Wigner and Eckart the tensor is then one matrix for each channel: L, the parity, and whether an odd number of spins
are down. The matrices are stored end to end, times √(2L + 1), so that any change of the split is orthogonal.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from srfunc.reference.solver.angular import clebsch_gordan
from srfunc.support.arrays import Array

#: The spin, 0 for up and 1 for down, and l.
Kind = tuple[int, int]
#: The number of radial functions of each kind.
Space = tuple[tuple[Kind, int], ...]
Channel = tuple[int, int, int]
Axes = tuple[int, ...]
Indices = NDArray[np.integer[Any]]
#: The total L as each orbital of a group is added, from 0.
Path = tuple[int, ...]

SCALAR: Channel = (0, 0, 0)


class State(NamedTuple):
    """The rows or columns that belong to one coupling of some kinds of orbital."""

    kinds: tuple[Kind, ...]
    path: Path
    shape: tuple[int, ...]
    place: slice


@functools.lru_cache(maxsize=256)
def states(spaces: tuple[Space, ...]) -> dict[Channel, list[State]]:
    found: dict[Channel, list[State]] = {}
    for members in itertools.product(*spaces):
        kinds, shape = tuple(kind for kind, _ in members), tuple(size for _, size in members)
        paths: list[Path] = [(0,)]
        for _, l in kinds:
            paths = [(*path, total) for path in paths for total in range(abs(path[-1] - l), path[-1] + l + 1)]
        for path in paths:
            earlier = found.setdefault((path[-1], sum(l for _, l in kinds) % 2, sum(s for s, _ in kinds) % 2), [])
            start = earlier[-1].place.stop if earlier else 0
            earlier.append(State(kinds, path, shape, slice(start, start + math.prod(shape))))
    return found


def _coupled(ls: list[int], path: Path) -> Array:
    """[m₁, m₂, ..., M]"""
    values = np.ones(1)
    for l, (before, after) in zip(ls, itertools.pairwise(path), strict=True):
        values = np.tensordot(values, clebsch_gordan(before, l, after), 1)
    return values


@functools.cache
def _invariants(ls: tuple[int, ...], left: Axes, right: Axes, paths: tuple[tuple[Path, Path], ...]) -> Array:
    found = []
    for row, column in paths:
        halves = _coupled([ls[axis] for axis in left], row), _coupled([ls[axis] for axis in right], column)
        found.append(np.inner(*halves).transpose(np.argsort(left + right)) / math.sqrt(2 * row[-1] + 1))
    return np.array(found)


class Layout:
    """Where each element stands, with the axes `left` as rows and `right` as columns, for L up to `highest`."""

    def __init__(self, spaces: tuple[Space, ...], left: Axes, right: Axes, highest: float) -> None:
        self.spaces, self.left, self.right, self.size = spaces, left, right, 0
        self._order = tuple(np.argsort(left + right).tolist())
        self._matrices: dict[Channel, tuple[slice, int]] = {}
        self._blocks: dict[tuple[Kind, ...], list[tuple[Channel, State, State]]] = {}
        rows, columns = (states(tuple(spaces[axis] for axis in group)) for group in (left, right))
        for channel in sorted(channel for channel in rows.keys() & columns.keys() if channel[0] <= highest):
            height, width = rows[channel][-1].place.stop, columns[channel][-1].place.stop
            self._matrices[channel] = slice(self.size, self.size + height * width), width
            self.size += height * width
            for row, column in itertools.product(rows[channel], columns[channel]):
                kinds = row.kinds + column.kinds
                self._blocks.setdefault(tuple(kinds[i] for i in self._order), []).append((channel, row, column))

    def __iter__(self) -> Iterator[tuple[Kind, ...]]:
        """The kinds, one for each axis, for which there are elements."""
        return iter(self._blocks)

    def matrices(self, data: NDArray[Any]) -> dict[Channel, NDArray[Any]]:
        return {channel: data[place].reshape(-1, width) for channel, (place, width) in self._matrices.items()}

    def radial(self, matrices: dict[Channel, Array], kinds: tuple[Kind, ...]) -> list[Array]:
        """Views of the elements of these kinds, with the tensor's axes. Each multiplies one of the `angular` arrays."""
        return [
            matrices[channel][row.place, column.place].reshape(row.shape + column.shape).transpose(self._order)
            for channel, row, column in self._blocks[kinds]
        ]

    def angular(self, kinds: tuple[Kind, ...]) -> Array:
        """Orthonormal arrays over the m of each axis."""
        paths = tuple((row.path, column.path) for _, row, column in self._blocks[kinds])
        return _invariants(tuple(l for _, l in kinds), self.left, self.right, paths)

    @functools.cached_property
    def shells(self) -> Indices:
        """For each axis and element, which of the space's radial functions it belongs to."""
        found = np.zeros((len(self.spaces), self.size), dtype=np.int32)
        for axis, space in enumerate(self.spaces):
            matrices, ends = self.matrices(found[axis]), itertools.accumulate(size for _, size in space)
            numbers = {kind: np.arange(end - size, end) for (kind, size), end in zip(space, ends, strict=True)}
            for kinds in self:
                for view in self.radial(matrices, kinds):
                    view.swapaxes(axis, -1)[...] = numbers[kinds[axis]]
        return found


@functools.lru_cache(maxsize=256)
def layout(spaces: tuple[Space, ...], left: Axes, right: Axes, highest: float = math.inf) -> Layout:
    return Layout(spaces, left, right, highest)


def halves(rank: int) -> tuple[Axes, Axes]:
    """The split in which a tensor is stored."""
    return tuple(range(rank // 2)), tuple(range(rank // 2, rank))


@functools.lru_cache(maxsize=128)
def recoupling(spaces: tuple[Space, ...], left: Axes, right: Axes) -> sparse.csr_array:
    """The orthogonal matrix from the stored split to this one."""
    old, new = layout(spaces, *halves(len(spaces))), layout(spaces, left, right)
    old_places, new_places = (one.matrices(np.arange(one.size, dtype=np.int32)) for one in (old, new))
    values, rows, columns = [], [], []
    for kinds in old:
        sources, targets = old.radial(old_places, kinds), new.radial(new_places, kinds)
        overlaps = new.angular(kinds).reshape(len(targets), -1) @ old.angular(kinds).reshape(len(sources), -1).T
        to, of = np.nonzero(abs(overlaps) > 1e-12)
        values.append(np.repeat(overlaps[to, of], sources[0].size))
        rows.append(np.array(targets)[to].ravel())
        columns.append(np.array(sources)[of].ravel())
    places = np.concatenate(rows), np.concatenate(columns)
    return sparse.csr_array((np.concatenate(values), places), shape=(new.size, old.size))
