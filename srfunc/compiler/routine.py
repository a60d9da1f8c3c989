"""What a back end is asked to compile: graphs, and the arrays that hold their inputs and outputs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from srfunc.compiler.graph import Node
from srfunc.compiler.lowering import Inlined, lower
from srfunc.compiler.program import Program
from srfunc.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Routine:
    """A loop over points. Every array is (points, columns), in C order.

    `inputs` holds the symbols in each input array's columns, `scalars` the symbols that are equal for all points,
    and `outputs` the graph behind each output array's columns.

    `regroup` and `apart` are passed to `lower`. The inputs `like_scalars` give the bits that they would as scalars.
    """

    inputs: dict[str, tuple[Node, ...]]
    scalars: tuple[Node, ...]
    outputs: dict[str, tuple[Node, ...]]
    regroup: bool = True
    like_scalars: tuple[Node, ...] = ()
    apart: int = 0

    @property
    def roots(self) -> list[Node]:
        return [node for columns in self.outputs.values() for node in columns]

    def program(self, inlined: Inlined | None = None) -> Program:
        return lower(self.roots, inlined, self.scalars + self.like_scalars, self.regroup, self.apart)


class Compiled(Protocol):
    def __call__(self, inputs: list[Array], scalars: tuple[float, ...]) -> tuple[dict[str, Array], bool]:
        """The outputs, one-dimensional if they have one column, and whether all inputs and outputs were finite.

        Inputs may have any real type and any strides.
        """
