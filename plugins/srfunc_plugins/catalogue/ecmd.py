"""Short-range correlation with a multideterminant reference, in which all exchange is exact."""

import dataclasses
import math

import numpy as np

from srfunc import Citation, Density, Formula, uniform
from srfunc.maths import Value, polynomial
from srfunc_plugins.catalogue.forms.correlation import pbe
from srfunc_plugins.catalogue.papers import PBE

FGT19 = Citation("Ferté, Giner, Toulouse", "J. Chem. Phys.", 150, "084103", 2019)
LOOS19 = Citation("Loos et al.", "J. Phys. Chem. Lett.", 10, "2931", 2019)
GINER20 = Citation("Giner et al.", "J. Chem. Phys.", 152, "174104", 2020)


def interpolation(d: Density, n2: Value, mu3: Value) -> Value:
    """ε_PBE/(1 + βμ³), with β = 3nε_PBE/[2√π(1 − √2)n₂]. It is multiplied out, so that n₂ may vanish."""
    local = pbe(d)
    damping = 3 * d.n * local * mu3 / (2 * math.sqrt(math.pi) * (1 - math.sqrt(2)))
    return local * np.where(damping > 1e-60, n2 / (n2 + damping), 1)  # under that, derivatives overflow at n₂ = 0


def uniform_gas(d: Density, mu: Value) -> Value:
    """n₂ = 4n↑n↓g(0), with the g(0) of Gori-Giorgi and Perdew in the digits that give Molpro's energies."""
    g0 = polynomial(d.rs, (1, 0.02074, 0.08193, -0.01277, 0.001859)) * np.exp(-0.7524 * d.rs) / 2
    return interpolation(d, 4 * d.n * d.pairs * g0, mu**3)


def _extrapolated(d: Density, mu: Value, spin: uniform.Polarisation) -> Value:
    """n₂ = 2P/(1 + 2/(√π μ)). Its denominator goes with μ³, so that μ may vanish."""
    return interpolation(dataclasses.replace(d, spin=spin), 2 * d.ontop, mu**2 * (mu + 2 / math.sqrt(math.pi)))


def effective_spin(d: Density, mu: Value) -> Value:
    """ζ = √(1 − 4P/n²), or 0 where that is not real or is mere rounding."""
    paired = 4 * d.ontop / d.n**2
    is_real = paired < 1 - 1e-12
    zeta = np.where(is_real, np.sqrt(1 - paired), 0)
    down = np.where(is_real, np.where(paired > 1e-30, paired / (1 + zeta), 0), 1)
    return _extrapolated(d, mu, uniform.Polarisation(zeta, 1 + zeta, down))


def no_spin(d: Density, mu: Value) -> Value:
    return _extrapolated(d, mu, uniform.Polarisation.of(0.0))


class Ecmd(Formula):
    multideterminant = True


ECMD = [
    Ecmd(name, correlation=energy, summary=f"Multideterminant PBE correlation, {how}", citations=[*papers, PBE])
    for name, energy, how, papers in [
        ("ecmd-pbe-ueg", uniform_gas, "with the on-top value of the uniform gas", [LOOS19]),
        ("ecmd-pbe-ot", effective_spin, "with the true on-top value and its effective spin", [FGT19, GINER20]),
        ("ecmd-su-pbe-ot", no_spin, "with the true on-top value and no spin", [FGT19, GINER20]),
    ]
]
