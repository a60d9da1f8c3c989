"""The figures of Toulouse, Colonna, Savin, J. Chem. Phys. 122, 014110 (2005).

The accurate curves are those of `srfunc.reference`. They stand on a CCSD density, where the paper's is from MRCISD.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from scipy.interpolate import CubicSpline

from srfunc import atoms, reference
from srfunc.functional.lookup import get_functional
from srfunc.interaction import get_interaction
from srfunc.registry.entry import Citation
from srfunc.reproduce.panels import fill, one_panel
from srfunc.reproduce.paper import Paper, PaperFigure
from srfunc.support import plotting
from srfunc.support.arrays import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ACCURATE = "accurate"
_INTERACTIONS = ("erf", "erfgau")
_LDA, _GEA, _PBE = {"μ-LDA": "mu-lda"}, {"μ-GEA": "mu-gea"}, {"μ-PBE": "mu-pbe"}
_LOCAL = {
    r"$\mu_l = \alpha k_F$": "local-mu-lda:local=fermi",
    r"$\mu_l = \alpha k_s$": "local-mu-lda:local=screening",
    r"$\mu_l = |\nabla n|/4n$": "local-mu-lda:local=gradient",
}
_R_LABEL = "$r$ (bohr)"
_REDUCED_MU_LABEL = r"$\mu/2k_F$"
_SMALL_MU = 0.21


def _connection(name: str = "Be", interaction: str = "erfgau") -> reference.Connection:
    connection = reference.shipped(name, interaction)
    assert connection is not None
    return connection


def energies(
    part: str, functionals: Mapping[str, str], mu: Array, name: str = "Be", interaction: str = "erfgau"
) -> dict[str, Array]:
    """The accurate energy and those of the functionals, given as {legend: name}, all on the accurate density."""
    exact = _connection(name, interaction).at(mu)
    return {ACCURATE: exact.short_range_exchange if part == "x" else exact.short_range_correlation} | {
        legend: atoms.integrate(get_functional(functional, interaction=interaction, part=part), exact.density, mu)
        for legend, functional in functionals.items()
    }


def _mu_values(greatest: float) -> Array:
    return greatest * np.linspace(0, 1, 121) ** 2


def _energy_labels(part: str) -> dict[str, str]:
    return {"xlabel": r"$\mu$ (1/bohr)", "ylabel": rf"$\bar E_{part}^\mu$ (hartree)"}


def _both_interactions(part: str) -> Figure:
    figure, axes = plotting.new_figure()
    mu = _mu_values(8)
    for index, interaction in enumerate(_INTERACTIONS):
        for legend, energy in energies(part, _LDA, mu, interaction=interaction).items():
            style = plotting.style(index) | {"linestyle": "-" if legend == ACCURATE else "--"}
            axes[0, 0].plot(mu, energy, label=f"{legend}, {interaction}", **style)
    axes[0, 0].set(title="Be", **_energy_labels(part))
    axes[0, 0].legend(fontsize="small")
    return figure


def _along_connection(part: str, functionals: Mapping[str, str], name: str = "Be", greatest_mu: float = 8) -> Figure:
    mu = _mu_values(greatest_mu)
    curves = energies(part, functionals, mu, name)
    return one_panel(mu, curves, ACCURATE, title=f"{name}, erfgau", **_energy_labels(part))


def _radii(greatest: float) -> Array:
    return np.linspace(0.01**0.5, greatest**0.5, 200) ** 2


def _per_electron(part: str, functionals: Mapping[str, str], mu: float, r: Array) -> dict[str, Array]:
    return {
        legend: atoms.profile(get_functional(name, mu, "erfgau", part), _connection().density, r).energy_per_particle
        for legend, name in functionals.items()
    }


def _correlation_profiles(functionals: Mapping[str, str], *mu_values: float) -> Figure:
    side = math.isqrt(len(mu_values))
    figure, axes = plotting.new_figure(side, side)
    r = _radii(6)
    for panel, mu in zip(axes.flat, mu_values, strict=True):
        exact = CubicSpline(*_connection().correlation_energy_density(mu))
        curves = {ACCURATE: exact(r)} | _per_electron("c", functionals, mu, r)
        labels = {"xlabel": _R_LABEL, "ylabel": r"$\bar\varepsilon_c^\mu(r)$ (hartree)"}
        fill(panel, r, curves, ACCURATE, title=rf"Be, erfgau, $\mu = {mu:g}$", **labels)
        panel.legend(fontsize="small", loc="lower right")
    return figure


def _exchange_profile() -> Figure:
    density, r = _connection().density, _radii(2.5)
    n = density.density_at(r).total
    curves = {ACCURATE: atoms.exact_exchange_density(density, r, _SMALL_MU, "erfgau") / n}
    curves |= _per_electron("x", _LDA | _GEA | {"μ-GEA-Lap": "mu-gea-lap"}, _SMALL_MU, r)
    return one_panel(
        r,
        {legend: 4 * math.pi * r**2 * n * energy for legend, energy in curves.items()},
        ACCURATE,
        title=rf"Be, erfgau, $\mu = {_SMALL_MU}$",
        xlabel=_R_LABEL,
        ylabel=r"$4\pi r^2 n\,\bar\varepsilon_x^\mu$ (hartree/bohr)",
    )


def hole_integrand(z: Array, s: float, mu: float) -> Array:
    """The integrand of Eq. A16 for erf at k_F = 1, with the sign of Eq. A9 and the π of Eq. A16 corrected."""
    uniform = -24 * (z * np.cos(z / 2) - 2 * np.sin(z / 2)) ** 2 / z**6
    gradient = (72 - (72 - 36 * z**2 + z**4) * np.cos(z) + 2 * z * (5 * z**2 - 36) * np.sin(z)) / (54 * z**4)  # Eq. A15
    short_range = 2 / z - get_interaction("erf").potential(z / 2, mu)
    return (uniform + gradient * s**2) * short_range * z**2 / (4 * math.pi)


def _hole() -> Figure:
    z = np.linspace(0.05, 30, 600)
    curves = {rf"$s = {s}$, $\mu = {mu}$": hole_integrand(z, s, mu) for s, mu in ((0, 0), (1, 0), (1, 0.2))}
    return one_panel(z, curves, title="erf, $k_F = 1$", xlabel="$z = 2k_F R$", ylabel="integrand of Eq. A16 (hartree)")


def _gradient_ratio() -> Figure:
    a = np.linspace(0, 1, 201)
    curves = {name: get_interaction(name).gradient_factor(a) for name in _INTERACTIONS}
    label = r"$b\,\bar\varepsilon_x^\mathrm{unif}/\varepsilon_x^\mathrm{unif}$"
    return one_panel(a, curves | {"Coulomb, 7/81": np.full_like(a, 7 / 81)}, xlabel=_REDUCED_MU_LABEL, ylabel=label)


def _kappa(interaction: str, a: Array) -> Array:
    """By Eq. B4: the enhancement of μ-PBE's exchange at a huge gradient, here at k_F = 1."""
    n = np.full_like(a, 1 / (3 * math.pi**2))
    pbe = get_functional("mu-pbe", interaction=interaction, part="x")
    steep, flat = (pbe.evaluate(n, (2 * s * n) ** 2, order=0, mu=2 * a)["zk"] for s in (1e8, 0))
    return steep / flat - 1


def _kappas() -> Figure:
    a = np.linspace(0, 0.5, 101)
    return one_panel(a, {name: _kappa(name, a) for name in _INTERACTIONS}, xlabel=_REDUCED_MU_LABEL, ylabel=r"$\kappa$")


PAPER = Paper(
    "tcs05",
    "Short-range functionals beyond the LDA",
    Citation("Toulouse, Colonna, Savin", "J. Chem. Phys.", 122, "014110", 2005, "10.1063/1.1824896"),
    (
        PaperFigure(
            1,
            "The short-range exchange of Be. μ-LDA is too small in size at μ = 0, and joins the accurate curve sooner "
            "and deeper with erfgau than with erf.",
            lambda: _both_interactions("x"),
        ),
        PaperFigure(
            2,
            "The short-range correlation of Be. μ-LDA more than doubles it at μ = 0. The bump in the accurate "
            "erfgau curve comes from that interaction, which does not grow steadily with μ.",
            lambda: _both_interactions("c"),
        ),
        PaperFigure(
            3,
            "The correlation energy per electron along r, the accurate one from Eq. 9. As μ grows, μ-LDA comes right "
            "first in the valence shell and then in the core.",
            lambda: _correlation_profiles(_LDA, 0, _SMALL_MU, 1.2, 3),
        ),
        PaperFigure(
            4,
            "The correlation of Be with a local μ. Each of the three choices removes most of μ-LDA's error at small μ.",
            lambda: _along_connection("c", _LDA | _LOCAL),
        ),
        PaperFigure(
            5,
            "The correlation energy per electron with a local μ. Only the choice from the gradient shows the shells.",
            lambda: _correlation_profiles(_LOCAL, _SMALL_MU),
        ),
        PaperFigure(
            6,
            "The radial exchange energy density, the accurate one from the Kohn-Sham exchange hole. The two forms of "
            "the gradient expansion differ along r and have the same integral.",
            _exchange_profile,
        ),
        PaperFigure(
            7,
            "The exchange of Be with gradient corrections. They halve μ-LDA's error, and μ-GEA and μ-PBE nearly agree.",
            lambda: _along_connection("x", _LDA | _GEA | _PBE),
        ),
        PaperFigure(
            8,
            "The correlation of Be with gradient corrections. μ-GEA breaks down at small μ, and μ-PBE does not.",
            lambda: _along_connection("c", _LDA | _GEA | _PBE),
        ),
        PaperFigure(
            9,
            "The correlation energy per electron of μ-PBE, which shows the two shells.",
            lambda: _correlation_profiles(_PBE, _SMALL_MU),
        ),
        PaperFigure(
            10,
            "The correlation of Ne6+, whose 2s and 2p levels are nearly degenerate. At small μ, μ-PBE overcorrects.",
            lambda: _along_connection("c", _LDA | _PBE, "Ne6+", 20),
        ),
        PaperFigure(
            11,
            "The exchange hole of the gradient expansion, times the interaction. A finite μ damps its oscillations.",
            _hole,
        ),
        PaperFigure(
            12,
            "The gradient term of the exchange, relative to the Coulomb LDA. With erfgau it rises before it falls.",
            _gradient_ratio,
        ),
        PaperFigure(13, "The largest κ of μ-PBE's exchange that keeps the Lieb-Oxford bound.", _kappas),
    ),
)
