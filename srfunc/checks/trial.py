"""One term of a functional, as the checks see it."""

from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from srfunc import uniform
from srfunc.checks import judging
from srfunc.checks.points import Points, fermi_wavevector, ordinary
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.ingredients import layout
from srfunc.functional.term import Term
from srfunc.support.arrays import Array

# The sorted variables by which the energy per volume is differentiated.
Derivative = tuple[layout.Variable, ...]
Values = Mapping[Derivative, Array]
ENERGY: Derivative = ()


def sort(variables: Iterable[layout.Variable]) -> Derivative:
    return tuple(sorted(variables, key=lambda v: (list(layout.TABLE).index(v[0]), v[1])))


@dataclass(frozen=True)
class Trial:
    """`order` is the highest derivative to check. `own_mu` is a value that the author wants among those tried."""

    term: Term
    order: int
    threshold: float
    own_mu: float | None
    #: Whether errors are held against the short-range LDA exchange, which is far smaller than Coulomb's in a tail.
    is_strict: bool = False

    @property
    def uses_mu(self) -> bool:
        return self.term.definition.uses_mu

    def mus(self, *values: float) -> list[float]:
        """Those of `values` that it takes, and its own."""
        own = [self.own_mu] if self.own_mu and self.own_mu < math.inf else []
        return [mu for mu in (*values, *own) if mu or self.term.definition.coulomb_limit] if self.uses_mu else [0.0]

    def ordinary(self, spins: int) -> Points:
        return ordinary(spins, self.mus(0.47, 0.0, 0.11, 1.9))

    def variables(self, spins: int) -> list[layout.Variable]:
        return [(name, i) for name in self.term.reads for i in range(layout.columns(name, spins))]

    def at_order(self, order: int) -> Trial:
        return dataclasses.replace(self, order=order)

    def strict(self) -> Trial:
        return dataclasses.replace(self, is_strict=True)

    def evaluate(self, points: Points) -> Values:
        arrays: dict[str, Any] = points.inputs(self.term.reads)
        functional = Functional((self.term,), None if self.uses_mu else 0.0, self.threshold)
        try:
            return self.by_derivative(functional.evaluate(**arrays, order=self.order, mu=points.mu), points)
        except SrfuncError as error:
            # The index of one of our points means nothing to the author, nor does the advice to run the checks.
            raise judging.Failure(re.sub(r" at index \d+: (.*?)\. If .*", r"\nat \1", str(error))) from None

    def by_derivative(self, outputs: Mapping[str, Array], points: Points) -> Values:
        values: dict[Derivative, Array] = {ENERGY: points.n * np.ravel(outputs["zk"])}
        for key, columns in layout.derivatives(self.term.reads, points.spins, self.order).items():
            values.update(zip(columns, outputs[key].reshape(len(points.mu), -1).T, strict=True))
        return values

    def size(self, points: Points, values: Values, derivative: Derivative) -> Array:
        """The natural size of a derivative. That of the energy counts as at least the LDA exchange's."""
        n = points.n
        screening = 1 / (1 + (3 * points.mu / fermi_wavevector(n)) ** 2) + 1e-4 if self.is_strict else 1
        energy = np.abs(values[ENERGY]) - n * uniform.exchange(uniform.seitz_radius(n)) * screening
        return energy / math.prod(map(points.unit, derivative))

    def label(self, derivative: Derivative, spins: int) -> str:
        for key, columns in layout.derivatives(self.term.reads, spins, self.order).items():
            if derivative in columns:
                return f"{key}[{columns.index(derivative)}]" if spins == 2 else key
        return "n·zk"

    def where(self, points: Points) -> Callable[[int], str]:
        """Names a point with all its digits, in the form that `evaluate` takes."""
        columns = points.inputs(self.term.reads)
        columns.update({"mu": points.mu} if self.uses_mu else {})
        return lambda index: ", ".join(f"{name} = {column[index].tolist()}" for name, column in columns.items())

    def compare(
        self, points: Points, found: Values, expected: Values, source: str, tolerance: float, advice: str = ""
    ) -> list[float]:
        """The error of each derivative in `expected`. `source` completes "vrho is 1, but ... 2"."""
        reference = expected if ENERGY in expected else found
        return [
            judging.require_close(
                f"{self.label(derivative, points.spins)} is {{}}, but {source} {{}}",
                found[derivative],
                values,
                self.size(points, reference, derivative),
                tolerance,
                self.where(points),
                advice,
            )
            for derivative, values in expected.items()
        ]
