"""Sums and products of spherical tensors, and their gradients.

Equations are written as for spin orbitals. Each result remembers its operands, so that `gradients` can run backwards.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from srfunc.reference.solver.spherical.layout import (
    Axes,
    Channel,
    Indices,
    Kind,
    Layout,
    Space,
    halves,
    layout,
    recoupling,
)
from srfunc.support.arrays import Array

#: An operand, and what takes the gradient by the result to the gradient by that operand.
Operand = tuple["Tensor", Callable[["Tensor"], "Tensor"]]

_serials = itertools.count()


def stored(*spaces: Space) -> Layout:
    return layout(spaces, *halves(len(spaces)))


class Tensor:
    """Two or four axes. The dot product of two tensors' `data` is the sum over all their spin orbitals."""

    def __init__(self, layout: Layout, data: Array, *operands: Operand) -> None:
        self.layout, self.data, self.operands, self.serial = layout, data, operands, next(_serials)
        self._splits = {(layout.left, layout.right): layout.matrices(data)}

    @classmethod
    def from_blocks(cls, rows: Space, columns: Space, blocks: Mapping[Kind, Array]) -> Tensor:
        """A one-electron operator, from its radial matrix for each kind."""
        form = stored(rows, columns)
        tensor = cls(form, np.zeros(form.size))
        for kinds in form:
            tensor.radial(kinds)[0][...] = blocks[kinds[0]] * math.sqrt(2 * kinds[0][1] + 1)
        return tensor

    def blocks(self) -> dict[Kind, Array]:
        return {kinds[0]: self.radial(kinds)[0] / math.sqrt(2 * kinds[0][1] + 1) for kinds in self.layout}

    def radial(self, kinds: tuple[Kind, ...]) -> list[Array]:
        return self.layout.radial(self._splits[self.layout.left, self.layout.right], kinds)

    def matrices(self, left: Axes, right: Axes) -> dict[Channel, Array]:
        if (right, left) in self._splits:
            return {channel: matrix.T for channel, matrix in self._splits[right, left].items()}
        if (left, right) not in self._splits:
            spaces = self.layout.spaces
            self._splits[left, right] = layout(spaces, left, right).matrices(
                recoupling(spaces, left, right) @ self.data
            )
        return self._splits[left, right]

    def transpose(self, *axes: int) -> Tensor:
        spaces, middle = self.layout.spaces, len(axes) // 2
        data = recoupling(spaces, axes[:middle], axes[middle:]) @ self.data
        back = np.argsort(axes).tolist()
        return Tensor(stored(*(spaces[axis] for axis in axes)), data, (self, lambda slope: slope.transpose(*back)))

    def __add__(self, other: Tensor) -> Tensor:
        return Tensor(self.layout, self.data + other.data, (self, lambda slope: slope), (other, lambda slope: slope))

    def __sub__(self, other: Tensor) -> Tensor:
        return self + -1 * other

    def __rmul__(self, factor: float) -> Tensor:
        return Tensor(self.layout, factor * self.data, (self, lambda slope: factor * slope))

    def elements(self) -> tuple[Indices, Array]:
        """The indices [axis, element] and the values of all that is not zero, in the order of `spin_orbitals`."""
        starts = [
            {kind: i for i, (kind, _, _) in reversed(list(enumerate(spin_orbitals(s))))} for s in self.layout.spaces
        ]
        indices, values = [], []
        for kinds in self.layout:
            radial, angular = np.array(self.radial(kinds)), self.layout.angular(kinds)
            if not radial.any():
                continue
            m = np.array(np.nonzero(abs(angular).max(axis=0) > 1e-12))
            values.append((angular[(slice(None), *m)].T @ radial.reshape(len(radial), -1)).ravel())
            first = m.T * radial.shape[1:] + [start[kind] for start, kind in zip(starts, kinds, strict=True)]
            within = np.indices(radial.shape[1:], dtype=np.int32).reshape(len(kinds), 1, -1)
            indices.append((first.T[:, :, None].astype(np.int32) + within).reshape(len(kinds), -1))
        if not values:
            return np.zeros((len(starts), 0), dtype=np.int32), np.zeros(0)
        return np.hstack(indices), np.concatenate(values)


def spin_orbitals(space: Space) -> list[tuple[Kind, int, int]]:
    """The kind, m from 0, and the radial function of each."""
    return [(kind, m, n) for kind, size in space for m in range(2 * kind[1] + 1) for n in range(size)]


def contract(indices: str, first: Tensor, second: Tensor) -> Tensor:
    """As `np.einsum`, for two tensors. Each index stands in two of the three places."""
    a, b, result = indices.replace("->", ",").split(",")
    if first.data.size < second.data.size:  # the larger keeps its order, which may spare it a recoupling
        a, b, first, second = b, a, second, first
    summed, free_a, free_b = [i for i in a if i in b], [i for i in a if i not in b], [i for i in b if i not in a]

    def axes(names: str, chosen: list[str]) -> Axes:
        return tuple(map(names.index, chosen))

    rows, columns = first.matrices(axes(a, free_a), axes(a, summed)), second.matrices(axes(b, summed), axes(b, free_b))
    spaces = tuple(map(dict(zip(a + b, first.layout.spaces + second.layout.spaces, strict=True)).__getitem__, result))
    split = axes(result, free_a), axes(result, free_b)
    form = layout(spaces, *split)
    data = np.zeros(form.size)
    for channel, matrix in form.matrices(data).items():
        if channel in rows and channel in columns:
            matrix[...] = rows[channel] @ columns[channel] / math.sqrt(2 * channel[0] + 1)
    return Tensor(
        stored(*spaces),
        data if split == halves(len(result)) else data @ recoupling(spaces, *split),
        (first, lambda slope: contract(f"{result},{b}->{a}", slope, second)),
        (second, lambda slope: contract(f"{a},{result}->{b}", first, slope)),
    )


def gradients(products: Sequence[tuple[Tensor, Tensor]], by: Sequence[Tensor]) -> list[Tensor]:
    """The gradients of a sum of dot products, by tensors from which the first of each pair was computed."""
    found: dict[int, Tensor] = {}
    waiting = [result for result, _ in products]
    while waiting:
        if (tensor := waiting.pop()).serial not in found:
            found[tensor.serial] = tensor
            waiting += [operand for operand, _ in tensor.operands]
    history, dependent = [found[serial] for serial in sorted(found)], set(by)
    for tensor in history:
        if any(operand in dependent for operand, _ in tensor.operands):
            dependent.add(tensor)
    slopes: dict[Tensor, Array] = {}
    for result, factor in products:
        slopes[result] = slopes.get(result, 0) + factor.data
    for tensor in reversed(history):
        if tensor in dependent and tensor not in by:
            slope = Tensor(tensor.layout, slopes.pop(tensor))
            for operand, back in tensor.operands:
                if operand in dependent:
                    slopes[operand] = slopes.get(operand, 0) + back(slope).data
    return [Tensor(stored(*tensor.layout.spaces), slopes[tensor]) for tensor in by]
