"""The checks of a kernel. They are made on F = −k_F² f_xc/4π, at Q = q/k_F and w = u/k_F², inside its ranges."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from srfunc import uniform
from srfunc.checks import transforms
from srfunc.checks.judging import Skip, place, require_close, run_all, within
from srfunc.checks.report import Report
from srfunc.errors import SrfuncError
from srfunc.kernel import Kernel, exact_limits, get_kernel
from srfunc.support.arrays import Array

# F is of the order of the exchange ALDA's.
_SIZE = 0.25
_Q, _W = np.array([0.13, 0.9, 1.7, 2.3, 6.1])[:, None], np.array([0.0, 0.3, 7.0])


def _is_doubted(k: Kernel, rs: float) -> bool:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        k.warn_of_doubts(rs)
    return bool(caught)


def _radii(k: Kernel) -> Array:
    """Where it claims to hold, if anywhere. They go down the first of three axes, Q the second, and w the third."""
    radii = np.unique(np.clip([0.1, 0.7, 2.0, 5.3, 10.0], *k.rs_range))
    return np.array([rs for rs in radii if not _is_doubted(k, rs)] or radii)[:, None, None]


def _variants(k: Kernel) -> list[Kernel]:
    """The kernel as it was given and, if that is Coulomb's, its long-range forms."""
    if not k.uses_mu or k.mu is not None:
        return [k]
    mus = np.unique(np.clip([0.4, 3.0], *k.mu_range))
    try:
        return [k, *(k.with_options(mu=float(mu)) for mu in mus)]
    except SrfuncError:  # one of its options is for the Coulomb gas alone
        return [k]


def _where(k: Kernel, **variables: Any) -> Callable[[int], str]:
    return place(**variables, **({} if k.mu is None else {"mu": k.mu}))


def _finite_values(kernel: Kernel) -> str:
    Q, w = np.array([0, 1e-8, 1e-3, 1, 2, 4, 1e3, 1e8])[:, None], np.array([0, 1e-8, 1e-3, 1, 1e3, 1e8])
    count = sum(k.scaled(_radii(k), Q, w).size for k in _variants(kernel))  # it raises at a value that is not finite
    return f"at {count} points"


def _broadcasting(kernel: Kernel) -> str:
    errors = []
    for k in _variants(kernel):
        rs, claim = _radii(k)[::2], "F is {} in an array, but {} alone"
        alone = np.vectorize(k.scaled)(rs, _Q, _W)
        errors.append(require_close(claim, k.scaled(rs, _Q, _W), alone, _SIZE, 1e-10, _where(k, rs=rs, Q=_Q, w=_W)))
    return within(errors)


def _limits(kernel: Kernel) -> str:
    """What stands for 0 and ∞ must give the limits."""
    errors = []
    for k in _variants(kernel):
        rs = _radii(k)
        for (Q, w), near in (((0.0, 0.0), (1e-6, 0.0)), ((math.inf, 0.0), (1e8, 0.0)), ((_Q, 0.0), (_Q, 1e-14))):
            claim, where = "F is {}, but it tends to {}", _where(k, rs=rs, Q=Q, w=w)
            errors.append(require_close(claim, k.scaled(rs, Q, w), k.scaled(rs, *near), _SIZE, 1e-4, where))
    return f"Q → 0, Q → ∞ and w → 0, {within(errors)}" + _compressibility(kernel)


def _compressibility(k: Kernel) -> str:
    """Only a remark, because many models miss this sum rule on purpose."""
    if not k.is_coulomb or k.complement:
        return ""
    rs = np.clip(2.0, *k.rs_range)
    return f"; F(0) is {k.scaled(rs, 0.0) / exact_limits(rs).A:.4g} times the compressibility's at rs = {rs:g}"


def _lost_digits(kernel: Kernel) -> str:
    """Where terms cancel, F is noisy: its neighbours do not predict it. A kink would spoil one side only."""
    Q, w, errors = np.geomspace(1.1e-7, 1.1e5, 25)[:, None], np.array([0, 1.3e-4, 0.7, 1.1e4]), []
    for k in _variants(kernel):
        rs, factors = _radii(k), 1 + 3e-4 * np.arange(-4, 5).reshape(-1, 1, 1, 1)
        F = k.scaled(rs * factors, Q * factors, w * factors)
        below, above = (np.tensordot((4, -6, 4, -1), side, 1) for side in (F[3::-1], F[5:]))
        predicted = np.where(np.abs(below - F[4]) < np.abs(above - F[4]), below, above)
        claim, where = "F is {}, but its neighbours give {}", _where(k, rs=rs, Q=Q, w=w)
        advice = "Terms cancel there. Use np.expm1 and np.log1p, or switch to a series."
        errors.append(require_close(claim, F[4], predicted, _SIZE, 1e-7, where, advice))
    return f"no noise, {within(errors)}"


def _mu_limits(k: Kernel) -> str:
    if _variants(k)[-1].mu is None:
        raise Skip("it is a kernel of the Coulomb gas")
    rs, errors = _radii(k), {}
    for mu, limit in ((1e-9, 0.0), (1e9, math.inf)):
        if k.mu_range[0] <= mu <= k.mu_range[1]:
            found, expected = (k.with_options(mu=value).scaled(rs, _Q, _W) for value in (mu, limit))
            claim = f"F is {{}}, but mu = {limit:g} gives {{}}"
            where = place(rs=rs, Q=_Q, w=_W, mu=mu)
            errors[f"μ → {limit:g}"] = require_close(claim, found, expected, _SIZE, 1e-4, where)
    if not errors:
        raise Skip("its range of μ holds neither")
    return f"{' and '.join(errors)}, {within(list(errors.values()))}"


def _real_space(kernel: Kernel) -> str:
    if not hasattr(kernel, "transform"):
        raise Skip("it follows from reduced")
    frequencies = (0.0, 0.4) if kernel.dynamic else (0.0,)
    return within([_spaces(k, rs, u) for k in _variants(kernel) for rs in _radii(k).flat[::3] for u in frequencies])


def _spaces(k: Kernel, rs: float, u: float) -> float:
    kf = uniform.fermi_wavevector(rs)
    spaces = (lambda r: k.real_space(rs, r, u).regular, lambda q: k.evaluate(rs, q, u))
    delta, widths = float(k.real_space(rs, 1.0, u).delta_weight), np.array([0.3, 1.5, 8.0]) / kf
    return transforms.compare_spaces(*spaces, delta, widths, 4 * math.pi / kf**2 * _SIZE, _where(k, rs=rs, u=u)(0))


_CHECKS = {
    "finite values": _finite_values,
    "broadcasting": _broadcasting,
    "limits": _limits,
    "lost digits": _lost_digits,
    "mu limits": _mu_limits,
    "f(r) against f(q)": _real_space,
}


def report(subject: Any, **settings: Any) -> Report:
    kernel = get_kernel(subject, **settings)
    return Report(kernel.label, tuple(run_all(f"{kernel.label}, kernel", _CHECKS, kernel)))
