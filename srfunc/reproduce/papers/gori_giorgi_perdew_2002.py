"""The figures of Gori-Giorgi and Perdew 2002: the pair distribution of the electron gas. s is u/r_s."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from srfunc import gas
from srfunc.registry.entry import Citation
from srfunc.reproduce import pair_references as references
from srfunc.reproduce.paper import Paper, PaperFigure
from srfunc.support import plotting
from srfunc.uniform import ALPHA, pw92_rpa

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DENSE, DILUTE = 1e-5, 1e5
_S = np.linspace(0, 4, 201)
_Y = _S / ALPHA
_DISTANCE = "$u/r_s$"
_EXACT = {**plotting.REFERENCE_STYLE, "linewidth": 1.2}


def dilute_antiparallel_energy(rs: float) -> float:
    """ε_c↑↓ where statistics no longer matter: all of PW92's ε_xc."""
    return -0.892 / rs


def _label(panel: Any, ylabel: str, title: str = "", xlabel: str = _DISTANCE) -> None:
    panel.set(xlabel=xlabel, ylabel=ylabel, title=title)
    panel.legend(fontsize="small")


def _limits() -> Figure:
    figure, axes = plotting.new_figure(1, 2)
    dense, dilute = axes[0]
    for index, zeta in enumerate((0.0, 1.0)):
        smooth = gas.exchange_pair_distribution(zeta, _Y, smooth=True)
        dense.plot(_S, smooth, label=f"smooth, ζ = {zeta:g}", **plotting.style(index))
        dense.plot(_S, gas.exchange_pair_distribution(zeta, _Y), label="exact" * index, **_EXACT)
    for index, zeta in enumerate((0, 1, 0.5)):
        dilute.plot(_S, gas.pair_distribution(DILUTE, zeta, _Y), label=f"ζ = {zeta:g}", **plotting.style(index))
    _label(dense, "$g_x$", "$r_s → 0$")
    _label(dilute, "$g_{xc}$", "$r_s = 10^5$")
    return figure


def _metallic() -> Figure:
    figure, axes = plotting.new_figure(4, 2)
    for row, rs in zip(axes, (2, 5, 10, DILUTE), strict=True):
        for zeta, panel in enumerate(row):
            panel.plot(_S, gas.pair_correlation(rs, zeta, _Y), label="model", **plotting.style(0))
            if zeta == 0 and rs != DILUTE:
                panel.plot(_S[5:], references.pair_correlation("ra", rs, _Y[5:]), label="RA", **plotting.style(1))
                panel.set_ylim(-0.6, 0.1)
            _label(panel, "$g_c$", f"$r_s$ = {rs:g}, ζ = {zeta}")
    return figure


def _tails() -> Figure:
    figure, axes = plotting.new_figure(1, 3)
    s = np.linspace(0.05, 8, 320)
    y, exchange = s / ALPHA, axes[0, 0]
    exchange.plot(s, s**4 * (gas.exchange_pair_distribution(0, y, smooth=True) - 1), label="model", **plotting.style(0))
    exchange.plot(s, s**4 * (gas.exchange_pair_distribution(0, y) - 1), label="exact", **_EXACT)
    _label(exchange, "$(u/r_s)^4 (g_x - 1)$", "exchange")
    for panel, rs, kernels in zip(axes[0, 1:], (2, 10), (("ra",), ("ra", "rpa")), strict=True):
        panel.plot(s, s**4 * gas.pair_correlation(rs, 0, y), label="model", **plotting.style(0))
        for index, kernel in enumerate(kernels, 1):
            panel.plot(
                s, s**4 * references.pair_correlation(kernel, rs, y), label=kernel.upper(), **plotting.style(index)
            )
        _label(panel, "$(u/r_s)^4 g_c$", f"$r_s$ = {rs}")
    return figure


def _dense() -> Figure:
    figure, axes = plotting.new_figure(1, 2)
    for zeta, panel in enumerate(axes[0]):
        panel.plot(_S, gas.pair_correlation(DENSE, zeta, _Y) / DENSE, label="model", **plotting.style(0))
        panel.plot(_S, references.high_density_limit(zeta, _Y), label="exact", **_EXACT)
        _label(panel, "$g_c/r_s$ (1/bohr)", f"$r_s → 0$, ζ = {zeta}")
    return figure


def _dilute_antiparallel() -> Figure:
    figure, axes = plotting.new_figure()
    g = gas.pair_distribution(DILUTE, 0, _Y, spins="antiparallel", antiparallel_energy=dilute_antiparallel_energy)
    axes[0, 0].plot(_S, g, label="↑↓ pairs", **plotting.style(0))
    axes[0, 0].plot(_S, gas.pair_distribution(DILUTE, 0, _Y), label="all pairs", **plotting.style(1))
    _label(axes[0, 0], "$g_{xc}$", "$r_s = 10^5$, ζ = 0")
    return figure


def _dense_antiparallel() -> Figure:
    figure, axes = plotting.new_figure()
    for index, (label, energy) in enumerate((("the exact", pw92_rpa), ("the default", None))):
        g = gas.pair_correlation(DENSE, 0, _Y, spins="antiparallel", antiparallel_energy=energy)
        axes[0, 0].plot(_S, g / DENSE, label=f"model, with {label} ↑↓ energy", **plotting.style(index))
    axes[0, 0].plot(_S, references.high_density_limit(0, _Y, antiparallel=True), label="exact", **_EXACT)
    _label(axes[0, 0], "$g_c^{↑↓}/r_s$ (1/bohr)", "$r_s → 0$, ζ = 0")
    return figure


def _spins() -> Figure:
    figure, axes = plotting.new_figure(1, 2)
    for panel, spins, arrows in zip(axes[0], ("antiparallel", "parallel"), ("↑↓", "↑↑"), strict=True):
        panel.plot(_S, gas.pair_correlation(2, 0, _Y, spins=spins), label="model", **plotting.style(0))
        _label(panel, f"$g_c^{{{arrows}}}$", "$r_s$ = 2, ζ = 0")
    return figure


def _kinetic() -> Figure:
    figure, axes = plotting.new_figure(1, 2)
    q = np.linspace(0.01, 3, 150)
    for panel, rs in zip(axes[0], (2, 5), strict=True):
        panel.plot(q, gas.kinetic_energy_analysis(rs, 0, q), label="model", **plotting.style(0))
        panel.plot(q, references.kinetic_energy_analysis("ra", rs, q), label="RA", **plotting.style(1))
        _label(panel, "$T_c$ (hartree)", f"$r_s$ = {rs}", "$k/k_F$")
    return figure


_NO_MONTE_CARLO = "The Monte Carlo points: they are other authors' data, which srfunc does not have."

PAPER = Paper(
    "gp02",
    "The pair distribution of the electron gas",
    Citation("Gori-Giorgi, Perdew", "Phys. Rev. B", 66, "165118", 2002, "10.1103/PhysRevB.66.165118"),
    (
        PaperFigure(
            1,
            "The two ends of the density range. At high density only exchange is left, and it depends strongly on the "
            "spin polarisation ζ. At low density correlation has nearly removed that dependence.",
            _limits,
        ),
        PaperFigure(
            2,
            "The correlation hole of the unpolarised and the polarised gas. RA is the hole that the kernel of "
            "Richardson and Ashcroft gives through the fluctuation-dissipation theorem; it fails near u = 0.",
            _metallic,
            _NO_MONTE_CARLO,
        ),
        PaperFigure(
            3,
            "The tails of the unpolarised gas's holes, magnified. The model runs through the middle of the "
            "oscillations. Those of RA are nearly in phase with the exchange, and those of the RPA against it.",
            _tails,
        ),
        PaperFigure(4, "The correlation hole at high density, beside exact first-order perturbation theory.", _dense),
        PaperFigure(
            5,
            "The distribution of antiparallel pairs at low density, beside that of all pairs.",
            _dilute_antiparallel,
            "The curve for ζ = 1: the paper gives the long-range part of the ↑↓ hole only for ζ = 0.",
        ),
        PaperFigure(
            6,
            "The hole of antiparallel pairs at high density, beside exact first-order theory. They agree closely if "
            "the model is given the exact ↑↓ energy, which is the RPA's here, and less so with srfunc's default.",
            _dense_antiparallel,
        ),
        PaperFigure(
            7,
            "The hole by spin, at a metallic density. The ↑↓ energy is from the authors' interpolation of 2004.",
            _spins,
            f"{_NO_MONTE_CARLO} The RA curves: they need the spin-antisymmetric kernel, which srfunc does not have.",
        ),
        PaperFigure(
            8,
            "The kinetic energy of correlation by wave vector. It starts from the plasmons' zero-point energy.",
            _kinetic,
        ),
    ),
)
