"""The figures of Toulouse, Savin and Flad 2004: the electron gas with the erf and erfgau interactions."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from srfunc import gas, uniform
from srfunc.interaction import get_interaction
from srfunc.registry.entry import Citation
from srfunc.reproduce.paper import Paper, PaperFigure
from srfunc.support import plotting
from srfunc.support.arrays import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The paper's erfgau, whose μ is not scaled.
ERFGAU = "erfgau-unscaled"
_MU, _ENERGY = "μ (1/bohr)", "short-range $ε_c$ (hartree)"
_MARKERS = {"ccd": "o", "fhnc": "^"}


def _dots(method: str) -> dict[str, Any]:
    colour = plotting.style(list(_MARKERS).index(method))["color"]
    return {"color": colour, "marker": _MARKERS[method], "markersize": 5, "linestyle": "", "label": method.upper()}


def _label(panel: Any, xlabel: str, ylabel: str, title: str = "") -> None:
    panel.set(xlabel=xlabel, ylabel=ylabel, title=title)
    panel.legend(fontsize="small")


@functools.cache
def short_range(rs: float, mu: tuple[float, ...], interaction: str, method: str) -> Array:
    return np.array([point.short_range for point in gas.correlation_sweep(rs, mu, interaction, method, progress=False)])


def large_mu_limit(rs: float) -> float:
    """μ² times the short-range correlation for erfgau: Eq. 16."""
    return 3 * get_interaction(ERFGAU).contact / (8 * rs**3) * (uniform.on_top_bpe(rs) - 0.5)


def _exchange() -> Figure:
    figure, axes = plotting.new_figure()
    mu = np.linspace(0, 5, 201)
    for index, (name, label) in enumerate((("erf", "erf"), ("erfgau", "erfgau at 3.375 μ"))):
        ratio = uniform.short_range_exchange(1.0, mu, get_interaction(name)) / uniform.exchange(1.0)
        axes[0, 0].plot(mu, ratio, label=label, **plotting.style(index))
    _label(axes[0, 0], "$μ r_s$", "short-range $ε_x$ / Coulomb $ε_x$")
    return figure


def _correlation(interaction: str, methods: tuple[str, ...], grids: Mapping[float, tuple[float, ...]]) -> Figure:
    figure, axes = plotting.new_figure(1, 2)
    for panel, (rs, mu) in zip(axes[0], grids.items(), strict=True):
        fine = np.linspace(0, mu[-1], 201)
        for index, method in enumerate(methods):
            panel.plot(mu, short_range(rs, mu, interaction, method), **_dots(method))
            fit = uniform.short_range_correlation(rs, fine, get_interaction(interaction), fit=method)
            panel.plot(fine, fit, label=f"published fit to {method.upper()}", **plotting.style(index))
        _label(panel, _MU, _ENERGY, f"$r_s$ = {rs}")
    return figure


def _erf() -> Figure:
    return _correlation(
        "erf", ("ccd",), {0.5: (0, 0.5, 1, 1.5, 2, 3, 4, 6, 10), 2: (0, 0.2, 0.5, 0.75, 1, 1.5, 2, 3, 5)}
    )


def _erfgau() -> Figure:
    grids = {0.5: (0, 1.6, 2.5, 4, 6, 10, 15, 20, 25), 2: (0, 0.8, 1.25, 2, 3, 4, 5, 7.5, 10)}
    return _correlation(ERFGAU, tuple(_MARKERS), grids)


def _large_mu() -> Figure:
    figure, axes = plotting.new_figure()
    mu = (1, 2, 3, 5, 7.5, 10, 15, 20, 25)
    for method in _MARKERS:
        axes[0, 0].plot(mu, np.square(mu) * short_range(2, mu, ERFGAU, method), **_dots(method))
    axes[0, 0].axhline(large_mu_limit(2), label="exact limit", **plotting.REFERENCE_STYLE)
    _label(axes[0, 0], _MU, "$μ^2$ × short-range $ε_c$ (hartree/bohr²)", "$r_s$ = 2")
    return figure


def _jastrow() -> Figure:
    figure, axes = plotting.new_figure()
    r = np.linspace(0, 2, 201)
    axes[0, 0].plot(r, gas.fhnc(1).jastrow_factor(r), label="Coulomb", **plotting.REFERENCE_STYLE)
    for index, mu in enumerate((20, 10, 5)):
        axes[0, 0].plot(r, gas.fhnc(1, mu, ERFGAU).jastrow_factor(r), label=f"μ = {mu}", **plotting.style(index))
    _label(axes[0, 0], "$r_{12}$ (bohr)", r"Jastrow factor $\exp\,u_2$", "$r_s$ = 1")
    return figure


def _fourier() -> Figure:
    figure, axes = plotting.new_figure()
    q = np.linspace(0.1, 2.5, 241)
    axes[0, 0].plot(q, 4 * math.pi / q**2, label="Coulomb", **plotting.REFERENCE_STYLE)
    for index, (name, label) in enumerate((("erf", "erf"), (ERFGAU, "erfgau"))):
        axes[0, 0].plot(q, get_interaction(name).fourier(q, 0.5), label=label, **plotting.style(index))
    axes[0, 0].set_ylim(-40, 100)
    _label(axes[0, 0], "$q$ (1/bohr)", "$v(q)$ (hartree bohr³)", "μ = 0.5")
    return figure


def _stability() -> Figure:
    figure, axes = plotting.new_figure()
    fine, radii = np.linspace(0.15, 10, 200), (0.2, 0.5, 1, 2, 3, 5, 10)
    axes[0, 0].plot(fine, fine**-0.5, label=r"$μ\sqrt{r_s} = 1$", **plotting.REFERENCE_STYLE)
    for method in _MARKERS:
        axes[0, 0].plot(radii, [gas.critical_mu(rs, ERFGAU, method) for rs in radii], **_dots(method))
    _label(axes[0, 0], "$r_s$ (bohr)", "critical μ (1/bohr)")
    return figure


PAPER = Paper(
    "tsf04",
    "The short-range LDA, from the electron gas with a modified interaction",
    Citation("Toulouse, Savin, Flad", "Int. J. Quantum Chem.", 100, "1047", 2004, "10.1002/qua.20259"),
    (
        PaperFigure(
            1, "The short-range share of the gas's exchange. With its μ scaled, erfgau has erf's asymptote.", _exchange
        ),
        PaperFigure(2, "The short-range correlation for erf: srfunc's ring CCD, and the published fit.", _erf),
        PaperFigure(
            3,
            "The same for erfgau (unscaled), by ring CCD and FHNC//0. Between μ = 0 and the next point, the gas is "
            "unstable. Close to that boundary the fits miss the data by several mHa. The methods differ most at high "
            "density, as the paper says, but by up to 2.5 mHa at r_s = 2 too.",
            _erfgau,
        ),
        PaperFigure(
            4,
            "The approach to the exact 1/μ² law, for erfgau. Both methods overshoot it, ring CCD "
            "twice as far as FHNC//0.",
            _large_mu,
        ),
        PaperFigure(5, "Jastrow factors from FHNC//0. A finite μ of erfgau rounds off Coulomb's cusp.", _jastrow),
        PaperFigure(6, "The interactions in reciprocal space. Only erfgau turns attractive.", _fourier),
        PaperFigure(7, "The μ below which the gas with erfgau has no solution, and the paper's estimate.", _stability),
    ),
)
