"""The density response of the unpolarised gas at imaginary frequency, with and without interaction."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from srfunc import uniform
from srfunc.errors import SrfuncError
from srfunc.gas.lindhard import reduced_lindhard
from srfunc.kernel import Kernel, arguments, get_kernel
from srfunc.kernel.base import GREATEST, LEAST
from srfunc.maths import Value
from srfunc.support.arrays import Array


def kernel_of_a_gas(kernel: Kernel | str) -> Kernel:
    """The kernel, which must belong to an interaction of its own."""
    kernel = get_kernel(kernel)
    if kernel.complement:
        raise SrfuncError(
            f"{kernel.label} is the difference between the kernels of two gases, so it has no response or energy of "
            f"its own. Take the Coulomb and the long-range kernel apart, and subtract the results."
        )
    return kernel


def long_range_fraction(kernel: Kernel, q: Value) -> Array:
    """d = q² v(q)/4π for the kernel's interaction."""
    if kernel.is_coulomb or kernel.mu == 0:
        return np.full(np.shape(q), float(kernel.is_coulomb))
    q = np.clip(q, LEAST, GREATEST)
    with np.errstate(over="ignore"):
        return q**2 * kernel.interaction.fourier(q, kernel.mu) / (4 * math.pi)


def screening(kernel: Kernel, rs: Value, Q: Value, w: Value, L: Array, coupling: Value = 1.0) -> Array:
    """X = −(λv + f_xc^λ) χ₀, so that χ = χ₀/(1 + X). A pole of χ raises."""
    kf = uniform.fermi_wavevector(rs)
    bare = long_range_fraction(kernel, Q * kf) / np.clip(Q, LEAST, GREATEST) ** 2
    X = (bare - kernel.scaled(rs, Q, w, coupling)) * L * (4 * coupling / (math.pi * kf))
    if not X.min(initial=0) > -1:
        place = arguments.first_point(~(X > -1), **{"rs": rs, "q/kF": Q, "u/kF²": w, "coupling": coupling})
        raise SrfuncError(
            f"The response with {kernel.label} is unstable: 1 − (v + f_xc)χ₀ ≤ 0 at {place}. Use a smaller rs, or "
            f"another kernel."
        )
    return X


def lindhard_response(rs: ArrayLike, q: ArrayLike, u: ArrayLike = 0.0) -> Array:
    """χ₀(q, iu) in 1/(hartree bohr³), for q in 1/bohr and u in hartree. The arguments broadcast."""
    rs, q, u = arguments.read_variables(rs=rs, q=q, u=u)
    kf = uniform.fermi_wavevector(rs)
    with np.errstate(over="ignore"):
        return -kf / math.pi**2 * reduced_lindhard(q / kf, u / kf**2)


def interacting_response(kernel: Kernel | str, rs: ArrayLike, q: ArrayLike, u: ArrayLike = 0.0) -> Array:
    """χ = χ₀/[1 − (v + f_xc)χ₀], with the kernel's own interaction v."""
    kernel = kernel_of_a_gas(kernel)
    rs, q, u = arguments.read_variables(rs=rs, q=q, u=u)
    kernel.warn_of_doubts(rs)
    kf, free = uniform.fermi_wavevector(rs), lindhard_response(rs, q, u)
    with np.errstate(over="ignore"):
        return free / (1 + screening(kernel, rs, q / kf, u / kf**2, -(math.pi**2) / kf * free))


def local_field_factor(kernel: Kernel | str, rs: ArrayLike, q: ArrayLike, u: ArrayLike = 0.0) -> Array:
    """G = −f_xc/v, with the kernel's own interaction v. For erf it grows as exp(q²/4μ²)."""
    kernel = kernel_of_a_gas(kernel)
    rs, q, u = arguments.read_variables(rs=rs, q=q, u=u)
    f = kernel.evaluate(rs, q, u)
    with np.errstate(all="ignore"):
        bounded = np.minimum(q, GREATEST * uniform.fermi_wavevector(rs))  # as f_xc was, so that B/Q² leaves B
        G = np.where(f == 0, 0.0, -f * bounded**2 / (4 * math.pi * long_range_fraction(kernel, q)))
    unbounded = ~np.isfinite(G) | ((bounded < q) & (np.abs(G) > GREATEST))
    if unbounded.any():
        place = arguments.first_point(unbounded, rs=rs, q=q, u=u)
        raise SrfuncError(f"G of {kernel.label} is infinite at {place}, where v(q) vanishes. Use f_xc itself there.")
    return G[()]
