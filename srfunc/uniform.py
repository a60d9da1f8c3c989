"""The uniform electron gas: its length scales, and the fits that functionals and kernels share.

Each function takes numbers, arrays and traced values alike. Energies are per particle.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from srfunc.maths import Value, polynomial, with_slopes

if TYPE_CHECKING:
    from srfunc.interaction import Interaction

# k_F = 1/(ALPHA r_s)
ALPHA = (4 / (9 * math.pi)) ** (1 / 3)
# The rounded constants of `on_top_gp`.
ON_TOP_DECAY, ON_TOP_POLYNOMIAL = 0.7524, (1, 0.0207, 0.08193, -0.01277, 0.001859)
# PW92's constants at ζ = 1, and its f″(0): as printed, and `modified`.
PW92_POLARISED = [(a, 0.20548, 14.1189, 6.1977, 3.3662, 0.62517) for a in (0.015545, 0.01554535)]
PW92_CURVATURE = (1.709921, 4 / (9 * (2 ** (1 / 3) - 1)))


def density(rs: Value) -> Value:
    return 3 / (4 * math.pi) / rs**3


def seitz_radius(n: Value) -> Value:
    return (3 / (4 * math.pi)) ** (1 / 3) * n ** (-1 / 3)


def fermi_wavevector(rs: Value) -> Value:
    return 1 / (ALPHA * rs)


def exchange(rs: Value) -> Value:
    """Coulomb exchange of the unpolarised gas."""
    return -3 / (4 * math.pi) * fermi_wavevector(rs)


@dataclass(frozen=True, eq=False)
class Polarisation:
    """ζ with `up` = 1 + ζ and `down` = 1 − ζ, which keep their digits when formed as 2n_σ/n."""

    zeta: Value
    up: Value
    down: Value

    @classmethod
    def of(cls, zeta: Polarisation | Value) -> Polarisation:
        return zeta if isinstance(zeta, Polarisation) else cls(zeta, 1 + zeta, 1 - zeta)

    def phi(self, k: int = 2) -> Value:
        """φ_k = [(1 + ζ)^(k/3) + (1 − ζ)^(k/3)]/2."""
        return (self.up ** (k / 3) + self.down ** (k / 3)) / 2

    def interpolate(self, unpolarised: Value, polarised: Value, stiffness: Value, curvature: float) -> Value:
        """The spin interpolation of Vosko, Wilk and Nusair. `curvature` is f″(0)."""
        f = (self.phi(4) - 1) / (2 ** (1 / 3) - 1)
        return unpolarised + f * (stiffness / curvature * (1 - self.zeta**4) + (polarised - unpolarised) * self.zeta**4)


def _vwn_form(rs: Value, a: float, b: float, c: float, x0: float) -> Value:
    x, q, weight = np.sqrt(rs), math.sqrt(4 * c - b * b), b * x0 / (x0 * x0 + b * x0 + c)
    # The logarithms of x²/X and (x − x₀)²/X, written to keep their digits at low density.
    logarithms = weight * np.log1p(((b + 2 * x0) * x + (c - x0 * x0)) / (x - x0) ** 2) - np.log1p((b * x + c) / rs)
    energy = a * (logarithms + 2 * (b - weight * (b + 2 * x0)) / q * np.arctan(q / (2 * x + b)))
    return with_slopes(energy, (rs, a * ((c - b * x0) * x - c * x0) / (x - x0) / (rs + (b * x + c)) / rs))


def vwn5(rs: Value, zeta: Polarisation | Value = 0.0) -> Value:
    """Coulomb correlation: Vosko, Wilk, Nusair, Can. J. Phys. 58, 1200 (1980), as Libxc's LDA_C_VWN."""
    return Polarisation.of(zeta).interpolate(
        _vwn_form(rs, 0.0310907, 3.72744, 12.9352, -0.10498),
        _vwn_form(rs, 0.01554535, 7.06042, 18.0578, -0.325),
        _vwn_form(rs, -1 / (6 * math.pi**2), 1.13107, 13.0045, -0.0047584),
        4 / (9 * (2 ** (1 / 3) - 1)),
    )


def pw92_form(rs: Value, a: float, alpha: float, b1: float, b2: float, b3: float, b4: float, p: float = 1) -> Value:
    """Eq. 10 of Perdew, Wang, Phys. Rev. B 45, 13244 (1992)."""
    x = np.sqrt(rs)
    q1 = 2 * a * (polynomial(x, (0, b1, b2, b3, b4)) if p == 1 else polynomial(x, (0, b1, b2, b3)) + b4 * rs * rs**p)
    return -2 * a * (1 + alpha * rs) * with_slopes(np.log1p(1 / q1), (q1, -1 / polynomial(q1, (0, 1, 1))))


def pw92_stiffness(rs: Value, modified: bool = False) -> Value:
    """The spin stiffness α_c."""
    return -pw92_form(rs, 0.0168869 if modified else 0.016887, 0.11125, 10.357, 3.6231, 0.88026, 0.49671)


def pw92_polarised(rs: Value, modified: bool = False) -> Value:
    """`pw92` at ζ = 1."""
    return pw92_form(rs, *PW92_POLARISED[modified])


def pw92(rs: Value, zeta: Polarisation | Value = 0.0, modified: bool = False) -> Value:
    """Coulomb correlation: Perdew and Wang, as Libxc's LDA_C_PW; or `modified` by PBE's further digits, as PW_MOD."""
    return Polarisation.of(zeta).interpolate(
        pw92_form(rs, 0.0310907 if modified else 0.031091, 0.21370, 7.5957, 3.5876, 1.6382, 0.49294),
        pw92_polarised(rs, modified),
        pw92_stiffness(rs, modified),
        PW92_CURVATURE[modified],
    )


def pw92_rpa(rs: Value) -> Value:
    """Perdew and Wang's fit to the RPA correlation of the unpolarised gas."""
    return pw92_form(rs, 0.031091, 0.082477, 5.1486, 1.6483, 0.23647, 0.20614, 0.75)


def on_top_bpe(rs: Value) -> Value:
    """g(0) of Burke, Perdew and Ernzerhof, as Eq. 17 of Toulouse, Savin, Flad, IJQC 100, 1047 (2004)."""
    root = np.sqrt(4.7125 + rs)
    return 32 / (3 * math.pi) * (root**3 + 163.44) * np.exp(-3.2581 * root)


def on_top_gp(rs: Value, rounded: bool = False) -> Value:
    """g(0) of Gori-Giorgi, Perdew, Phys. Rev. B 64, 155102 (2001). Paziani et al. use the `rounded` constants."""
    if rounded:
        return polynomial(rs, ON_TOP_POLYNOMIAL) * np.exp(-ON_TOP_DECAY * rs) / 2
    return polynomial(rs, (1, 0.020711, 0.0819306, -0.0127713, 0.00185898)) * np.exp(-0.752411 * rs) / 2


def short_range_exchange(rs: Value, mu: Value, interaction: Interaction) -> Value:
    """Short-range exchange of the unpolarised gas."""
    kf = fermi_wavevector(rs)
    return exchange(rs) * kf**2 * interaction.exchange_coefficient(kf, mu)


def short_range_correlation(
    rs: Value, mu: Value, interaction: Interaction, zeta: Polarisation | Value = 0.0, fit: str | None = None
) -> Value:
    """Short-range correlation: Eqs. 18-20 of Toulouse, Savin, Flad, with one of the interaction's fits of c₁."""
    return tsf_form(rs, mu, interaction.correlation_fit(fit), interaction.contact, zeta)


def tsf_form(
    rs: Value, mu: Value, fit: tuple[float, float, float], contact: float, zeta: Polarisation | Value = 0.0
) -> Value:
    """The same for any fit (u₁, u₂, v₁) and contact coefficient C."""
    u1, u2, v1 = fit
    c1 = rs * (u1 + u2 * rs) / (1 + v1 * rs)  # Eq. 19
    c2_over_coulomb = 8 * rs**3 / (3 * contact * (on_top_bpe(rs) - 0.5))  # Eq. 20, with the Coulomb ε_c
    return 1 / ((1 + c1 * mu) / vwn5(rs, zeta) + c2_over_coulomb * mu**2)  # Eq. 18; ε_c drops out at large μ
