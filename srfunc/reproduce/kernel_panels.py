"""What the figures of the two kernel papers share."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc import uniform
from srfunc.errors import SrfuncWarning
from srfunc.gas.acfd import acfd_correlation, acfd_target
from srfunc.kernel import get_kernel
from srfunc.reproduce.panels import one_panel
from srfunc.support.arrays import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RS_LABEL = "$r_s$ (bohr)"
KERNEL_LABEL = "$f_{xc}(q)$ (hartree bohr$^3$)"


def static_kernels(kernels: Mapping[str, str], rs: float, Q: Array) -> dict[str, Array]:
    """f_xc at Q = q/k_F, for kernels given as {legend: name}."""
    return {legend: get_kernel(name).evaluate(rs, Q * uniform.fermi_wavevector(rs)) for legend, name in kernels.items()}


def energy_error(kernel: str, rs: ArrayLike) -> Array:
    """The ACFD correlation energy less its target, in millihartree."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SrfuncWarning)  # the papers take some kernels beyond their ranges
        return 1000 * (acfd_correlation(kernel, rs) - acfd_target(kernel, rs))


def energy_errors(kernels: Mapping[str, str], greatest_rs: float, **settings: Any) -> Figure:
    rs = np.linspace(0.1**0.5, greatest_rs**0.5, 32) ** 2
    errors = {legend: energy_error(name, rs) for legend, name in kernels.items()}
    figure = one_panel(rs, errors, xlabel=RS_LABEL, ylabel=r"$\Delta\varepsilon_c$ (millihartree)", **settings)
    figure.axes[0].axhline(0, color="black", linewidth=0.6)
    return figure
