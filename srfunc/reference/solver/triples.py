"""The (T) of CCSD(T): Raghavachari, Trucks, Pople and Head-Gordon, Chem. Phys. Lett. 157, 479 (1989).

It has the term in f_ia of Watts, Gauss and Bartlett, J. Chem. Phys. 98, 8718 (1993), since the determinant is not that
of Hartree-Fock. Symmetry empties most of each array, so they are sparse.
"""

from __future__ import annotations

import itertools
from collections import Counter

import numpy as np
from scipy import sparse

from srfunc.reference.solver.coupled_cluster import CoupledCluster
from srfunc.reference.solver.integrals import space_of
from srfunc.reference.solver.spherical.layout import Indices, Space
from srfunc.reference.solver.spherical.tensor import Tensor, spin_orbitals
from srfunc.support.arrays import Array


def _distinct_triples(occupied: Space, polarised: bool) -> Counter[tuple[int, ...]]:
    """Triples of occupied orbitals, with how many others each stands for when x, y and z, or the spins, are swapped."""
    orbitals = spin_orbitals(occupied)
    images = [
        [orbitals.index(((spin ^ flip, l), axes[m] if l == 1 else m, n)) for (spin, l), m, n in orbitals]
        for axes in itertools.permutations(range(3))
        for flip in range(1 if polarised else 2)
    ]
    triples = itertools.combinations(range(len(orbitals)), 3)
    return Counter(min(tuple(sorted(image[i] for i in triple)) for image in images) for triple in triples)


def _matrix(tensor: Tensor, row_axes: int, ordered: bool = False) -> sparse.csr_array:
    """With the first axes as rows. If `ordered`, only the elements whose last two indices ascend."""
    indices, values = tensor.elements()
    if ordered:
        kept = indices[-2] < indices[-1]
        indices, values = indices[:, kept], values[kept]
    shape = [len(spin_orbitals(space)) for space in tensor.layout.spaces]
    width = int(np.prod(shape[row_axes:]))
    places = np.divmod(np.ravel_multi_index(tuple(indices), shape), width)
    return sparse.csr_array((values, places), shape=(int(np.prod(shape[:row_axes])), width))


def _in_order(x: sparse.csr_array) -> tuple[Indices, Array]:
    """P(a/bc) x[a, b < c]: the flat index of each element with a, b and c sorted, and its value there."""
    size, entries = x.shape[0], x.tocoo()
    a, (b, c) = entries.row.astype(int), np.divmod(entries.col.astype(int), size)
    low, high = np.minimum(a, b), np.maximum(a, c)
    signs = np.where((b < a) & (a < c), -1, (a != b) & (a != c))
    return (low * size + a + b + c - low - high) * size + high, signs * entries.data


def triples(state: CoupledCluster) -> float:
    h, blocks = state.hamiltonian, state.blocks
    low, high = (
        np.array([levels[kind][n] for kind, _, n in spin_orbitals(space_of(orbitals))])
        for orbitals in state.orbitals.values()
        for levels in [h.levels(orbitals)]
    )
    o, v = len(low), len(high)
    if o < 3:
        return 0.0
    t_ooa_v, t_oo_vv = _matrix(state.doubles, 3), _matrix(state.doubles, 2, ordered=True)
    ovvv, oovv = _matrix(blocks["ovvv"], 2, ordered=True), _matrix(blocks["oovv"], 2, ordered=True)
    ooov, singles, fock = _matrix(blocks["ooov"], 3), _matrix(state.singles, 1), _matrix(blocks["ov"], 1)
    second = [sparse.vstack([ovvv[i * v : (i + 1) * v], t_oo_vv[i * o : (i + 1) * o]], "csr") for i in range(o)]
    energy, connected = 0.0, np.zeros(v**3)
    for (i, j, k), count in _distinct_triples(space_of(state.orbitals["o"]), h.basis.polarised).items():
        cycles = [(i, j * o + k), (j, k * o + i), (k, i * o + j)]
        # −t_jk^ae ⟨ie||bc⟩ − ⟨jk||ma⟩ t_im^bc, and t_i^a ⟨jk||bc⟩ + f_ia t_jk^bc
        first = [part for _, jk in cycles for part in (t_ooa_v[jk * v : (jk + 1) * v], ooov[jk * o : (jk + 1) * o].T)]
        places, values = _in_order(-sparse.hstack(first, "csr") @ sparse.vstack([second[n] for n in (i, j, k)], "csr"))
        ones, pairs = [i, j, k], [jk for _, jk in cycles]
        apart = sparse.vstack([singles[ones], fock[ones]]).T.tocsr() @ sparse.vstack(
            [oovv[pairs], t_oo_vv[pairs]], "csr"
        )
        np.add.at(connected, places, values)
        for where, terms in ((places, values), _in_order(apart)):
            gaps = high[np.array(np.unravel_index(where, (v, v, v)))].sum(axis=0) - low[ones].sum()
            energy -= count * terms @ (connected[where] / gaps)
        connected[places] = 0
    return float(energy)
