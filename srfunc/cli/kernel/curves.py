"""The quantities that `srfunc kernel` shows, each as curves along one axis."""

from __future__ import annotations

import itertools
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from srfunc import uniform
from srfunc.errors import SrfuncError, SrfuncWarning
from srfunc.gas import acfd, response
from srfunc.kernel import Kernel, arguments
from srfunc.support import progress
from srfunc.support.arrays import Array
from srfunc.uniform import fermi_wavevector

# The points of a default axis in a table, and how many times as dense they are in a plot.
_POINTS, _FINER = 20, 12


@dataclass(frozen=True)
class Quantity:
    """`columns(kernel, **variables)` gives the results by name. The first of them is the one that is drawn."""

    name: str
    axis: str
    parameters: tuple[str, ...]
    columns: Callable[..., dict[str, Array]]
    title: str
    label: str


@dataclass(frozen=True)
class Curve:
    kernel: Kernel
    parameters: Mapping[str, float]
    points: Array
    columns: Mapping[str, Array]


def _against_q(column: str, function: Callable[..., Array]) -> Callable[..., dict[str, Array]]:
    return lambda kernel, rs, q, u: {column: function(kernel, rs, q * fermi_wavevector(rs), u)}


def _real_space(kernel: Kernel, rs: float, r: Array, u: float) -> dict[str, Array]:
    regular, weight = kernel.real_space(rs, r, u)
    return {"fxc": regular, "delta_weight": np.full_like(regular, weight)}


def _energy(kernel: Kernel, rs: Array) -> dict[str, Array]:
    target, energy = acfd.acfd_target(kernel, rs), acfd.acfd_correlation(kernel, rs)
    return {"error": energy - target, "energy": energy, "target": target}


def _wavevector(kernel: Kernel, rs: float, q: Array) -> dict[str, Array]:
    kf = fermi_wavevector(rs)
    return {"energy_per_q": kf * acfd.acfd_wavevector_analysis(kernel, rs, q * kf)}


def _frequency(kernel: Kernel, rs: float, u: Array) -> dict[str, Array]:
    return {"energy_per_u": acfd.acfd_frequency_analysis(kernel, rs, u)}


QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        Quantity(
            "fxc", "q", ("rs", "u"), _against_q("fxc", Kernel.evaluate),
            "f_xc(q, iu) in hartree bohr^3", "$f_{xc}(q)$ (hartree bohr$^3$)",
        ),
        Quantity(
            "real-space", "r", ("rs", "u"), _real_space,
            "f_xc(r, iu) in hartree; last, the weight of delta(r) in hartree bohr^3", "$f_{xc}(r)$ (hartree)",
        ),
        Quantity(
            "local-field", "q", ("rs", "u"), _against_q("G", response.local_field_factor),
            "The local-field factor G(q, iu)", "$G(q)$",
        ),
        Quantity(
            "response", "q", ("rs", "u"), _against_q("chi", response.interacting_response),
            "chi(q, iu) in 1/(hartree bohr^3)", r"$\chi(q)$ (hartree$^{-1}$ bohr$^{-3}$)",
        ),
        Quantity(
            "energy", "rs", (), _energy,
            "Correlation energy per electron in hartree. The target is PW92, or with mu the long-range LDA",
            r"error of $\varepsilon_c$ (hartree)",
        ),
        Quantity(
            "wavevector", "q", ("rs",), _wavevector,
            "d eps_c/d(q/kF) in hartree", r"$d\varepsilon_c/d(q/k_F)$ (hartree)",
        ),
        Quantity("frequency", "u", ("rs",), _frequency, "d eps_c/du, u in hartree", r"$d\varepsilon_c/du$"),
    )
}  # fmt: skip


def _default_axis(axis: str, rs: Sequence[float], fine: bool) -> Array:
    if axis == "rs":
        return np.linspace(0.5, 10, _POINTS) if fine else np.array([0.5, 1, 2, 4, 5, 10])
    plasma_frequency = math.sqrt(4 * math.pi * uniform.density(min(rs)))
    count = _POINTS * (_FINER if fine else 1)
    points = {"q": 5.0, "r": 4 * max(rs), "u": 5 * plasma_frequency}[axis] * np.arange(count + 1) / count
    return points[count // _POINTS :] if axis == "r" else points  # f_xc(r) diverges at 0


def compute(
    quantity: Quantity, kernels: Sequence[Kernel], given: Mapping[str, Sequence[float]], fine: bool = False
) -> list[Curve]:
    """One curve for each kernel and each choice of the parameters. `fine` repeats a table's work for its plot."""
    used = (quantity.axis, *quantity.parameters)
    for name, values in given.items():
        if name not in used:
            flags = ", ".join(f"--{flag}" for flag in used)
            raise SrfuncError(f"--show {quantity.name} has no use for --{name}. Leave it out; it takes {flags}.")
        arguments.read_variable(values, name)
    chosen: dict[str, Sequence[float]] = {"rs": [4.0], "u": [0.0], **given}
    axis = quantity.axis
    points = np.array(given[axis]) if axis in given else _default_axis(axis, chosen["rs"], fine)
    choices = itertools.product(*(dict.fromkeys(chosen[name]) for name in quantity.parameters))
    settings = [dict(zip(quantity.parameters, choice, strict=True)) for choice in choices]
    with warnings.catch_warnings():
        if fine:
            warnings.simplefilter("ignore", SrfuncWarning)
        return [
            Curve(kernel, setting, points, quantity.columns(kernel, **setting, **{axis: points}))
            for kernel, setting in progress.track(list(itertools.product(kernels, settings)), "Kernels")
        ]
