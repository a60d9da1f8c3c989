"""What a back end is asked to compile: graphs, and the arrays that hold their inputs and outputs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from srfunc.compiler.graph import Node
from srfunc.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Routine:
    """A loop over points. Every array is (points, columns), in C order.

    `inputs` holds the symbols in each input array's columns, `scalars` the symbols that are equal for all points,
    and `outputs` the graph behind each output array's columns.
    """

    inputs: dict[str, tuple[Node, ...]]
    scalars: tuple[Node, ...]
    outputs: dict[str, tuple[Node, ...]]

    @property
    def roots(self) -> list[Node]:
        return [node for columns in self.outputs.values() for node in columns]


class Compiled(Protocol):
    def __call__(self, inputs: list[Array], scalars: tuple[float, ...]) -> tuple[dict[str, Array], bool]:
        """The outputs, one-dimensional if they have one column, and whether all inputs and outputs were finite.

        Inputs may have any real type and any strides.
        """
