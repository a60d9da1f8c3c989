"""The figures of Constantin, Pitarke, Phys. Rev. B 75, 245127 (2007). The kernels take their limits from Eqs. 5, 7."""

from __future__ import annotations

import functools
import math
from typing import TYPE_CHECKING

import numpy as np

from srfunc import uniform
from srfunc.gas.acfd import acfd_frequency_analysis, acfd_wavevector_analysis
from srfunc.gas.pair.perdew_wang import perdew_wang_structure_factor
from srfunc.kernel import get_kernel
from srfunc.registry.entry import Citation
from srfunc.reproduce import kernel_panels as panels
from srfunc.reproduce.panels import one_panel
from srfunc.reproduce.paper import Paper, PaperFigure
from srfunc.support.arrays import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HOLE, RA = "Perdew–Wang hole", "Richardson–Ashcroft"
_OWN = {"Eq. 12": "cp-general", "Eq. 12, static": "cp-general:static=true", "Eq. 4": "cp-simple"}


def _plasma_frequency(rs: Array | float) -> Array:
    return np.sqrt(4 * math.pi * uniform.density(rs))


def wavevector_analyses(rs: float, z: Array) -> dict[str, Array]:
    """dε_c/dz in millihartree, at z = q/2k_F."""
    unit = 2 * uniform.fermi_wavevector(rs)
    slopes = {legend: acfd_wavevector_analysis(name, rs, unit * z) for legend, name in {**_OWN, "RPA": "rpa"}.items()}
    slopes[HOLE] = perdew_wang_structure_factor(rs, 0.0, 2 * z) / math.pi
    return {legend: 1000 * unit * slope for legend, slope in slopes.items()}


def frequency_analyses(rs: float, x: Array) -> dict[str, Array]:
    """dε_c/dx in millihartree, at x = u/ω_p."""
    unit, kernels = _plasma_frequency(rs), {**_OWN, RA: "ra"}
    return {legend: 1000 * unit * acfd_frequency_analysis(name, rs, unit * x) for legend, name in kernels.items()}


def _static() -> Figure:
    Q = np.linspace(0, 6, 301)
    curves = panels.static_kernels({"Eq. 12": "cp-general", "Eq. 4": "cp-simple", "CDOP": "cdop", RA: "ra"}, 2.07, Q)
    return one_panel(Q, curves, xlabel="$q/k_F$", ylabel=panels.KERNEL_LABEL, title="$r_s = 2.07$")


def _long_wavelength() -> Figure:
    rs, kernel = np.linspace(0.2, 6, 117), get_kernel("cp-general")
    multiples = {"$u = 0$": 0, r"$u = \omega_p$": 1, r"$u = 4\omega_p$": 4, r"$u = 20\omega_p$": 20}
    curves = {legend: kernel.evaluate(rs, 0, x * _plasma_frequency(rs)) for legend, x in multiples.items()}
    curves[r"$u = \infty$"] = kernel.evaluate(rs, 0, math.inf)
    figure = one_panel(rs, curves, xlabel=panels.RS_LABEL, ylabel="$f_{xc}(0, iu)$ (hartree bohr$^3$)")
    axes, fitted, marked = figure.axes[0], kernel.with_options(route="fit"), rs[6::10]
    for legend, u, marker in (("Eq. 6", 0, "kx"), ("Eq. 8", math.inf, "k*")):
        axes.plot(marked, fitted.evaluate(marked, 0, u), marker, label=legend)
    axes.legend(fontsize="small")
    return figure


def _by_wavevector(rs: float) -> Figure:
    z, label = np.linspace(0, 2.5, 101), r"$d\varepsilon_c/d(q/2k_F)$ (millihartree)"
    return one_panel(z, wavevector_analyses(rs, z), HOLE, xlabel="$q/2k_F$", ylabel=label, title=f"$r_s = {rs}$")


def _by_frequency(least: float, greatest: float) -> Figure:
    x, label = np.linspace(least, greatest, 61), r"$d\varepsilon_c/d(u/\omega_p)$ (millihartree)"
    return one_panel(x, frequency_analyses(4, x), RA, xlabel=r"$u/\omega_p$", ylabel=label, title="$r_s = 4$")


PAPER = Paper(
    "cp07",
    "A dynamic kernel from an error-function effective interaction",
    Citation("Constantin, Pitarke", "Phys. Rev. B", 75, "245127", 2007, "10.1103/PhysRevB.75.245127"),
    (
        PaperFigure(
            1,
            "Static kernels at the density of aluminium. The paper's two are smooth and have no dip below 2k_F.",
            _static,
        ),
        PaperFigure(
            2,
            "The kernel at q = 0 for several imaginary frequencies, chosen here, with the fits of its two limits. It "
            "first deepens with the frequency and then rises.",
            _long_wavelength,
        ),
        *(
            PaperFigure(
                number,
                f"The correlation energy by wave vector at r_s = {rs}. The kernels remove the RPA's excess beyond k_F.",
                functools.partial(_by_wavevector, rs),
            )
            for number, rs in ((3, 2.07), (4, 4), (5, 6))
        ),
        PaperFigure(
            6,
            "The correlation energy by imaginary frequency, at low frequency. Richardson and Ashcroft's kernel is the "
            "yardstick.",
            functools.partial(_by_frequency, 0, 2),
        ),
        PaperFigure(
            7,
            "The same at high frequency. The paper finds Eq. 12 on top of the yardstick here too. It stays within "
            "0.21 millihartree of it, but has the opposite sign beyond 5ω_p.",
            functools.partial(_by_frequency, 2, 12),
        ),
        PaperFigure(
            8,
            "The error of the correlation energy, against PW92. CDOP and Richardson–Ashcroft are extrapolated beyond "
            "r_s = 10.",
            lambda: panels.energy_errors({**_OWN, "CDOP": "cdop", RA: "ra"}, 15, ylim=(-6, 6)),
        ),
    ),
)
