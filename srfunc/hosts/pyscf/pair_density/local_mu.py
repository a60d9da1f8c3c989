"""The μ(r) of a basis set: Giner et al., J. Chem. Phys. 149, 194301 (2018).

    μ = (√π/2) f/P        f = Σ φ_p φ_q (pr|qs) G_rs

f is a sum over blocks of integrals. Each block passes over all points, so no integral is made twice.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from pyscf import ao2mo, df, lib
from pyscf.dft import numint

from srfunc.hosts.pyscf import long_range
from srfunc.hosts.pyscf.pair_density.state import Pairs, State, blocks, free_doubles
from srfunc.support.arrays import Array

# A P below this times n² is the rounding of density matrices.
_LEAST_ON_TOP = 1e-10

# An array [p, ...] of integrals, and what makes a share of f from its sum with φ_p, the φ_q and G.
_Block = tuple[Array, Callable[[Array, Array, Pairs], Array]]


def _exact(state: State, eri: Array | None, room: int) -> Iterator[_Block]:
    """Blocks of r."""
    source = state.mol if eri is None else eri
    (up, down), basis, nao = state.orbitals, state.basis, state.mol.nao
    size, count = basis.shape[1], down.shape[1]
    step = max(room // (size * (2 * size * count + nao * nao // 2)), 1)
    for start in range(0, up.shape[1], step):
        own = slice(start, start + step)

        def share(summed: Array, phi: Array, pairs: Pairs, own: slice = own) -> Array:
            repulsion = summed.reshape(len(phi), -1, size) @ phi[:, :, None]
            return np.einsum("gk,gk->g", repulsion[..., 0], pairs.matrix()[:, own].reshape(len(phi), -1))

        orbitals = basis, up[:, own], down, basis
        memory = 8e-6 * room
        yield ao2mo.general(source, orbitals, compact=False, max_memory=memory, verbose=0).reshape(size, -1), share


def _joined(held: list[Any], size: int) -> Array:
    """Empties the list."""
    whole = np.concatenate(held, axis=1, out=np.empty((len(held[0]), sum(x.shape[1] for x in held)), np.float32))
    held.clear()
    return whole.reshape(size, -1)


def _fitted(state: State, auxbasis: Any, room: int) -> Iterator[_Block]:
    """Blocks of L, with (pr|qs) = Σ B[L, pr] B[L, qs].

    Nearly all of the time goes into Σ φ_p B. Single precision halves it, and errs 10⁴ times less than the fit does.
    """
    with_df = df.DF(state.mol, auxbasis).set(max_memory=lib.current_memory()[0] + 8e-6 * room, verbose=0)
    orbitals = state.orbitals[0] if state.is_restricted else np.hstack(state.orbitals)
    (nao, count), size = orbitals.shape, state.basis.shape[1]
    first, second = (c.shape[1] for c in state.orbitals)

    def share(summed: Array, phi: Array, pairs: Pairs) -> Array:
        x = summed.reshape(len(phi), count, -1)
        up, down, (_, rows, columns) = x[:, :first], x[:, count - second :], pairs.cumulant.shape
        left = (pairs.up[:, None].astype(x.dtype) @ up).astype(float)
        is_closed = state.is_restricted and np.array_equal(pairs.up, pairs.down)
        total = np.einsum("gkL,gkL->g", left, left if is_closed else pairs.down[:, None].astype(x.dtype) @ down)
        return total + np.einsum("grL,grL->g", up[:, first - rows :], pairs.cumulant @ down[:, second - columns :])

    # Over basis functions a row is far longer than over orbitals, so several blocks are read for each pass.
    step, held = max(room // (nao * nao + 2 * size * count), 1), []
    for factors in long_range.factors(with_df, state.basis, orbitals, step):
        held.append(factors.T.astype(np.float32))
        if len(held) * step * size * count >= room:
            yield _joined(held, size), share
    if held:
        yield _joined(held, size), share


def local_mu(state: State, coords: Array, auxbasis: Any, max_memory: float, eri: Array | None = None) -> Array:
    """Without `auxbasis` the integrals are exact, and `eri` may hold them. Without pairs, μ is infinite."""
    f, on_top, density = np.zeros((3, len(coords)))
    room = free_doubles(max_memory) // 3
    if all(dm.any() for dm in state.rdm1):
        for array, share in _fitted(state, auxbasis, room) if auxbasis else _exact(state, eri, room):
            for block in blocks(len(coords), 2 * array.shape[1] + state.doubles_per_point, room):
                ao = numint.eval_ao(state.mol, coords[block])
                phi, pairs = ao @ state.basis, state.pairs(ao)
                f[block] += share(phi.astype(array.dtype) @ array, phi, pairs)
                on_top[block], density[block] = pairs.on_top, pairs.density
    # As in Quantum Package's mu_of_r_hf, a point whose pairs attract each other gets no correction either.
    has_pairs = (on_top > _LEAST_ON_TOP * density**2) & (f > 0)
    return np.divide(math.sqrt(math.pi) / 2 * f, on_top, out=np.full(len(coords), np.inf), where=has_pairs)
