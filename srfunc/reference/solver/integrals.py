"""Two-electron integrals over an atom's spin orbitals, as spherical tensors."""

from __future__ import annotations

import functools
from collections.abc import Iterator

import numpy as np

from srfunc.reference.solver.angular import gaunt, multipoles
from srfunc.reference.solver.basis import Basis, ByKind
from srfunc.reference.solver.gaussians import couple
from srfunc.reference.solver.spherical.layout import Kind, Layout, Space, halves, layout
from srfunc.reference.solver.spherical.tensor import Tensor
from srfunc.support.arrays import Array


def space_of(orbitals: ByKind) -> Space:
    return tuple((kind, span.shape[1]) for kind, span in orbitals.items())


@functools.cache
def _multipole(k: int, p: int, q: int, r: int, s: int) -> Array:
    return np.einsum("mpr,mqs->pqrs", gaunt(k, p, r), gaunt(k, q, s)).ravel()


def multipole_terms(form: Layout) -> Iterator[tuple[tuple[Kind, ...], int, Array]]:
    """For ⟨pq|rs⟩: the kinds, a multipole k, and the factor of its radial integral in each of their radial arrays."""
    for kinds in form:
        p, q, r, s = kinds
        if p[0] == r[0] and q[0] == s[0]:
            angular = form.angular(kinds)
            for k in (k for k in multipoles(p[1], r[1]) if k in multipoles(q[1], s[1])):
                yield kinds, k, angular.reshape(len(angular), -1) @ _multipole(k, p[1], q[1], r[1], s[1])


def repulsion(basis: Basis, weights: Array, *orbitals: ByKind, highest: float | None = None) -> Tensor:
    """⟨pq|rs⟩ = (pr|qs) over four sets of orbitals. `highest` leaves out the pairs pq of a larger total L."""
    spaces = tuple(map(space_of, orbitals))
    form = layout(spaces, *halves(4)) if highest is None else layout(spaces, *halves(4), highest)
    tensor = Tensor(form, np.zeros(form.size))

    @functools.cache
    def product(electron: int, left: Kind, right: Kind, k: int) -> Array:
        return orbitals[electron][left].T @ basis.form_factors(left[1], right[1], k) @ orbitals[electron + 2][right]

    for kinds, k, factors in multipole_terms(form):
        radial = couple(weights, product(0, *kinds[::2], k), product(1, *kinds[1::2], k)).transpose(0, 2, 1, 3)
        for view, factor in zip(tensor.radial(kinds), factors, strict=True):
            view += factor * radial
    return tensor
