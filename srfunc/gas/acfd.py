"""The correlation energy of a kernel, by the adiabatic-connection fluctuation-dissipation (ACFD) theorem.

    ε_c = −(3k_F/π²) ∫₀¹dλ ∫₀^∞dQ ∫₀^∞dw  d L X/(1 + X)

with Q = q/k_F, w = u/k_F², and d, L and X as in `response`. No integral is cut off: a kernel with a contact term
leaves a tail that falls only as 1/Q.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from srfunc import uniform
from srfunc.gas.lindhard import reduced_lindhard
from srfunc.gas.response import kernel_of_a_gas, long_range_fraction, screening
from srfunc.kernel import Kernel, arguments
from srfunc.kernel.panels import wavevector_edges
from srfunc.maths import Value
from srfunc.support.arrays import Array
from srfunc.support.gauss import gauss_panels

# Gauss points in a panel, and the step of the trapezoid rule in ln w.
_POINTS, _STEP = 6, 0.5
# Panels in √λ, graded towards the logarithms of the high-density limit.
_ROOT_EDGES = np.array([0, 0.04, 0.15, 0.3, 0.5, 0.75, 1])
# The static response at full coupling is the first to turn unstable, in a window narrower than a panel.
_WATCHED = np.linspace(0.01, 6, 600)


def _couplings() -> tuple[Array, Array]:
    """λ along the first of three axes, and its weights."""
    root, weights = gauss_panels(_ROOT_EDGES, _POINTS)
    return root[:, None, None] ** 2, 2 * root * weights


def _logarithmic_rule(least: float, greatest: float) -> tuple[Array, Array]:
    nodes = np.exp(np.arange(math.log(least), math.log(greatest), _STEP))
    return nodes, _STEP * nodes


def _integrand(kernel: Kernel, rs: float, coupling: Array, Q: Value, w: Value) -> Array:
    """On the axes (λ, Q, w)."""
    kf, L = uniform.fermi_wavevector(rs), reduced_lindhard(Q, w)
    X = screening(kernel, rs, Q, w, L, coupling)
    return X / (1 + X) * (-3 * kf / math.pi**2 * long_range_fraction(kernel, Q * kf) * L)


def _scales(kernel: Kernel, rs: float) -> tuple[float, float]:
    """The least and the greatest Q at which screening or the interaction's range gives structure."""
    reach = min(kernel.mu / uniform.fermi_wavevector(rs), 1e6) if kernel.mu and not kernel.is_coulomb else 1.0
    return max(min(1.0, math.sqrt(rs), reach), 1e-10), max(1.0, reach / 8)


def _over_coupling_and_wavevector(kernel: Kernel, rs: float, w: Array, edges: Array) -> Array:
    coupling, coupling_weights = _couplings()
    Q, weights = gauss_panels(edges, _POINTS)
    t, tail_weights = gauss_panels(np.array([0.0, 1.0]), _POINTS)  # beyond the last edge, Q = edge/t
    Q, weights = np.append(Q, edges[-1] / t), np.append(weights, edges[-1] * tail_weights / t**2)
    by_coupling = weights @ _integrand(kernel, rs, coupling, Q[:, None], w)
    corner = np.clip(kernel.scaled_corner(rs, coupling[:, 0, 0]), 0, edges[-1])
    if corner.any():
        # Adding start → corner → end → start replaces the panel that holds the corner, which moves with λ.
        after = np.maximum(np.searchsorted(edges, corner), 1)
        Q, weights = gauss_panels(np.stack([edges[after - 1], corner, edges[after], edges[after - 1]], -1), _POINTS)
        nodes = np.where(weights == 0, 1.0, Q)[..., None]
        by_coupling += np.einsum("lq,lqw->lw", weights, _integrand(kernel, rs, coupling, nodes, w))
    return coupling_weights @ by_coupling


def _energy(kernel: Kernel, rs: float) -> float:
    least, greatest = _scales(kernel, rs)
    w, weights = _logarithmic_rule(1e-8 * least, 1e10 * greatest**2)
    return float(weights @ _over_coupling_and_wavevector(kernel, rs, w, wavevector_edges(least / 128, 128 * greatest)))


def _per_wavevector(kernel: Kernel, rs: float, q: float) -> float:
    kf = uniform.fermi_wavevector(rs)
    Q = q / kf
    if not 1e-15 < Q < 1e15:
        return 0.0
    coupling, coupling_weights = _couplings()
    continuum, plasmon = Q + Q * Q / 2, math.sqrt(4 / (3 * math.pi * kf))
    w, weights = _logarithmic_rule(1e-10 * continuum, 1e4 * (continuum + plasmon))
    return coupling_weights @ _integrand(kernel, rs, coupling, Q, w)[:, 0] @ weights / kf


def _per_frequency(kernel: Kernel, rs: float, u: float) -> float:
    kf, (least, greatest) = uniform.fermi_wavevector(rs), _scales(kernel, rs)
    w = u / kf**2
    if w > 1e24:
        return 0.0
    edges = wavevector_edges(min(least / 128, max(w / 8, 1e-12)), 128 * max(greatest, math.sqrt(w)))
    return _over_coupling_and_wavevector(kernel, rs, np.array([w]), edges)[0] / kf**2


def _at_each_point(function: Callable[..., float], kernel: Kernel | str, **variables: ArrayLike) -> Array:
    kernel, arrays = kernel_of_a_gas(kernel), arguments.read_variables(**variables)
    kernel.warn_of_doubts(arrays[0])  # for the gas itself: the path to λ = 0 leaves every model's range
    for rs in np.unique(arrays[0]):
        screening(kernel, rs, _WATCHED, 0.0, reduced_lindhard(_WATCHED))
    points = np.broadcast(*arrays)
    return np.reshape([function(kernel, *map(float, point)) for point in points], points.shape)[()] + 0.0


def acfd_correlation(kernel: Kernel | str, rs: ArrayLike) -> Array:
    """ε_c per electron, in hartree, of the gas with the kernel's interaction: Coulomb, or long-range if it has a μ."""
    return _at_each_point(_energy, kernel, rs=rs)


def acfd_wavevector_analysis(kernel: Kernel | str, rs: ArrayLike, q: ArrayLike) -> Array:
    """dε_c/dq, whose integral over q in 1/bohr is ε_c. The papers plot 2k_F times this against q/2k_F."""
    return _at_each_point(_per_wavevector, kernel, rs=rs, q=q)


def acfd_frequency_analysis(kernel: Kernel | str, rs: ArrayLike, u: ArrayLike) -> Array:
    """dε_c/du, whose integral over u in hartree is ε_c. The papers plot ω_p times this against u/ω_p."""
    return _at_each_point(_per_frequency, kernel, rs=rs, u=u)


def acfd_target(kernel: Kernel | str, rs: ArrayLike) -> Array:
    """The ε_c that a perfect kernel would give: PW92, or with a μ the fit of Toulouse, Savin and Flad."""
    kernel, rs = kernel_of_a_gas(kernel), arguments.read_variable(rs, "rs")
    if kernel.is_coulomb:
        return uniform.pw92(rs)
    return uniform.vwn5(rs) - uniform.short_range_correlation(rs, kernel.mu, kernel.interaction)
