"""The figures of Toulouse, Phys. Rev. B 72, 035117 (2005)."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any

import numpy as np

from srfunc.gas.ccd import ring_ccd_excited_fraction
from srfunc.gas.momentum.distribution import momentum_distribution
from srfunc.kernel import exact_limits, get_kernel
from srfunc.maths import polynomial
from srfunc.registry.entry import Citation
from srfunc.reproduce import kernel_panels as panels
from srfunc.reproduce.panels import fill, one_panel
from srfunc.reproduce.paper import Paper, PaperFigure
from srfunc.support import plotting
from srfunc.support.arrays import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DENSITIES = (0.1, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0)
RANGES = (0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0)
# Below the range of the fits, where only the computed curves can follow.
WEAK_RANGES = (0.0, 0.01, 0.04)
_RS = 5.0
_LEVELS = {"rpa": "RPA", "g0w0": "$G_0W_0$"}
_FITS = {**_LEVELS, "gz": "Gori-Giorgi–Ziesche"}
_LABELS = {"z_factor": "$Z_F$", "excited_fraction": r"$\Delta N/N$", "delta2": r"$\delta_2$", "delta4": r"$\delta_4$"}
_VIRIAL = "virial theorem"
_FHER = "Farid–Heine–Engel–Robertson"
# Their δ₄/δ₂ is a ratio of polynomials in √r_s: Phys. Rev. B 48, 11602 (1993).
_FHER_RATIO = (
    (23.011889, -64.8378723, 63.5105927, -13.9457829, -12.6252782, 13.8524989, -5.2740937, 1.0156885, -1.1039532e-2),
    (9.5753544, -32.9770151, 48.252887, -38.7189788, 20.5595956, -6.306675, 1),
)

distribution = functools.cache(momentum_distribution)


def toulouse(mu: float | None = None, **options: Any) -> Any:
    """The kernel, with its own methods `coefficients` and `moments`."""
    return get_kernel("toulouse", mu, **options)


def fher_delta4(rs: float) -> float:
    above, below = (polynomial(rs**0.5, coefficients) for coefficients in _FHER_RATIO)
    return float(toulouse().moments(rs).delta2 * above / below)


def _occupations(gases: dict[str, tuple[float | None, str]], title: str) -> Figure:
    below = 1 - np.linspace(1, 0.02, 25) ** 2
    k = np.concatenate([below, 2 - below[::-1]])
    curves = {legend: distribution(_RS, mu, level).occupation(k) for legend, (mu, level) in gases.items()}
    return one_panel(k, curves, xlabel="$k/k_F$", ylabel="$n(k)$", title=title)


def _moment_figure(name: str, screened: bool) -> Figure:
    """Against μ at r_s = 5, or against r_s for the Coulomb interaction."""
    gases: list[tuple[float, float | None]] = [(rs, None) for rs in DENSITIES]
    ranges = RANGES if name.startswith("delta") else WEAK_RANGES + RANGES
    if screened:
        gases = [(_RS, mu) for mu in ranges]
    levels = _LEVELS if screened else _FITS
    curves = {
        legend: [getattr(distribution(rs, mu, level), name) for rs, mu in gases] for level, legend in levels.items()
    }
    if name == "excited_fraction":
        curves["ring CCD"] = [ring_ccd_excited_fraction(rs, mu) for rs, mu in gases]
    if name == "delta2":
        curves[_VIRIAL] = [toulouse(mu).moments(rs).delta2 for rs, mu in gases]
    for source, legend in levels.items() if name == "delta4" else ():
        curves[f"{legend}, the paper's fit"] = [toulouse(mu, delta4=source).moments(rs).delta4 for rs, mu in gases]
    if name == "delta4" and not screened:
        curves[_FHER] = [fher_delta4(rs) for rs, _ in gases]
    x, xlabel, title = (
        (ranges, r"$\mu$ (bohr$^{-1}$)", "erf, $r_s = 5$") if screened else (DENSITIES, panels.RS_LABEL, "Coulomb")
    )
    return one_panel(x, curves, _VIRIAL, xlabel=xlabel, ylabel=_LABELS[name], title=title)


def _coefficient_b() -> Figure:
    rs, monte_carlo = np.linspace(0.1, 10, 100), "Moroni–Ceperley–Senatore"
    curves = {legend: toulouse(delta4=source).coefficients(rs).B for source, legend in _FITS.items()}
    curves[monte_carlo] = exact_limits(rs).B
    return one_panel(rs, curves, monte_carlo, xlabel=panels.RS_LABEL, ylabel="$B$", title="Coulomb")


def _coulomb_kernels() -> Figure:
    Q = np.linspace(0, 6, 301)
    curves = panels.static_kernels({"Eq. 25": "toulouse", "CDOP": "cdop", "MCS": "mcs"}, _RS, Q)
    return one_panel(Q, curves, "MCS", xlabel="$q/k_F$", ylabel=panels.KERNEL_LABEL, title="Coulomb, $r_s = 5$")


def _long_range_kernels() -> Figure:
    kernels = {rf"$\mu = {mu:g}$": f"toulouse:mu={mu}" for mu in (0.2, 0.3, 0.5, 1)} | {"Coulomb": "toulouse"}
    Q, r = np.linspace(0, 6, 301), np.linspace(0.5, 20, 400)
    in_q = panels.static_kernels(kernels, _RS, Q)
    in_r: dict[str, Array] = {legend: get_kernel(name).real_space(_RS, r).regular for legend, name in kernels.items()}
    figure, ((left, right),) = plotting.new_figure(1, 2)
    fill(left, Q, in_q, "Coulomb", xlabel="$q/k_F$", ylabel=panels.KERNEL_LABEL, title="$r_s = 5$")
    fill(right, r, in_r, "Coulomb", xlabel="$r$ (bohr)", ylabel="$f_{xc}(r)$ (hartree)", ylim=(-0.06, 0.02))
    return figure


def _moment(number: int, name: str, screened: bool, caption: str) -> PaperFigure:
    return PaperFigure(number, caption, functools.partial(_moment_figure, name, screened))


PAPER = Paper(
    "t05",
    "A static kernel for the long-range interaction, and the momentum distribution behind it",
    Citation("Toulouse", "Phys. Rev. B", 72, "035117", 2005, "10.1103/PhysRevB.72.035117"),
    (
        PaperFigure(
            1,
            "The momentum distribution of the Coulomb gas at r_s = 5. The RPA moves more electrons above k_F than "
            "G₀W₀ does, whose tail is near that of Gori-Giorgi and Ziesche's fit.",
            lambda: _occupations({legend: (None, level) for level, legend in _FITS.items()}, "Coulomb, $r_s = 5$"),
        ),
        _moment(2, "z_factor", False, "The jump of n(k) at k_F. The RPA's turns negative at r_s = 7.8."),
        _moment(
            3,
            "excited_fraction",
            False,
            "The fraction of the electrons above k_F. Ring CCD gives it as the slope of the energy with a gap: at "
            "r_s = 5 it is 14 % below Gori-Giorgi and Ziesche's, and G₀W₀ 7 % above.",
        ),
        _moment(
            4,
            "delta2",
            False,
            "The relative gain in kinetic energy, beside the virial theorem's with VWN5. The paper finds G₀W₀ close "
            "to the virial value; with the whole tail of n(k) it is 24 % above it at r_s = 5.",
        ),
        _moment(
            5,
            "delta4",
            False,
            "The fourth moment, converged and from the paper's fits (Eq. B1). The fits miss the slow tail of n(k): "
            "that of G₀W₀ is about half of the converged value. The fit of Farid et al. stays below Gori-Giorgi and "
            "Ziesche's.",
        ),
        PaperFigure(
            6,
            "The momentum distribution with erf at μ = 0.3. It is nearer to the step than the Coulomb one, and the "
            "two methods differ less.",
            lambda: _occupations(
                {"RPA": (0.3, "rpa"), "$G_0W_0$": (0.3, "g0w0"), "$G_0W_0$, Coulomb": (None, "g0w0")},
                r"erf, $\mu = 0.3$, $r_s = 5$",
            ),
        ),
        _moment(7, "z_factor", True, "The jump of n(k) against μ. Most of its fall from 1 happens below μ = 0.3."),
        _moment(
            8,
            "excited_fraction",
            True,
            "The fraction of the electrons above k_F against μ. Ring CCD crosses G₀W₀ near μ = 0.3, and ends a "
            "fifth below it.",
        ),
        _moment(
            9,
            "delta2",
            True,
            "The relative gain in kinetic energy against μ, beside the virial theorem's (Eq. A6). G₀W₀ is a third "
            "below it at μ = 0.3, and above it from μ = 1.",
        ),
        _moment(
            10,
            "delta4",
            True,
            "The fourth moment against μ, converged and from the paper's fits (Eq. B2). They part as the tail grows.",
        ),
        PaperFigure(
            11,
            "The coefficient of 1/q² in the kernel, with each of the paper's fits of δ₄ and from Monte Carlo.",
            _coefficient_b,
        ),
        PaperFigure(
            12,
            "The step model beside two fits to Monte Carlo. They differ most at its corner, near 2k_F.",
            _coulomb_kernels,
        ),
        PaperFigure(
            13,
            "The long-range kernel in reciprocal and in real space, there without its δ function. As μ falls it "
            "flattens, its corner moves outwards, and its oscillations fade.",
            _long_range_kernels,
        ),
        PaperFigure(
            14,
            "The error of the Coulomb correlation energy, against PW92. Each static kernel removes most of the RPA's.",
            lambda: panels.energy_errors(
                {"RPA": "rpa", "Eq. 25": "toulouse", "MCS": "mcs", "CDOP": "cdop"}, 10, title="Coulomb"
            ),
        ),
        PaperFigure(
            15,
            "The error of the long-range correlation energy at μ = 1, against the fit of Toulouse, Savin and Flad.",
            lambda: panels.energy_errors({"RPA": "rpa:mu=1", "Eq. 25": "toulouse:mu=1"}, 10, title=r"erf, $\mu = 1$"),
        ),
    ),
)
