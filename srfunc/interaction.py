"""The interface of an interaction: how 1/r is split into a long-range and a short-range part."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, ClassVar

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.maths import Value, derivative
from srfunc.registry import registry
from srfunc.registry.entry import Entry
from srfunc.support import names
from srfunc.support.gauss import gauss_panels


class MissingFit(SrfuncError):
    """An interaction has exchange, but no fit for correlation."""


@functools.cache
def _graded_rule() -> list[tuple[float, float]]:
    """Gauss nodes and weights on 0 < y < 1, crowded towards 0, where a small μ acts."""
    nodes, weights = gauss_panels(np.array([0.0, *(3.0**-k for k in range(11, -1, -1))]), 15)
    return list(zip(nodes.tolist(), weights.tolist(), strict=True))


class Interaction(Entry):
    """A long-range interaction v(r) = f(μr)/r that vanishes at μ = 0 and tends to 1/r as μ → ∞.

    A subclass needs `name`, `potential` and `fourier`. The exchange factors then follow by quadrature; closed forms
    are faster, and keep more digits at extreme μ. All methods but `potential` are traced like formulas.
    In the exchange factors, a = μ/2k_F, and each is relative to the Coulomb exchange of the uniform gas.
    """

    kind: ClassVar[str] = "interaction"
    #: Named fits (u₁, u₂, v₁) of Eq. 19 of Toulouse, Savin, Flad 2004. The first is the default.
    correlation_fits: Mapping[str, tuple[float, float, float]] = MappingProxyType({})
    #: The μ of this interaction whose range compares with that of erf at μ = 1. It scales a local μ.
    mu_scale: float = 1.0
    #: For hosts that have only erf integrals: v = Σ weight · μ^k ∂^k/∂ν^k [erf(νr)/r] at ν = scale · μ, as
    #: (weight, scale, k). Empty if v has no such form.
    erf_terms: tuple[tuple[float, float, int], ...] = ()

    def potential(self, r: Value, mu: Value) -> Value:
        """The long-range interaction at distances r > 0."""
        raise SrfuncError(f"The interaction {self.name} must define potential(r, mu).")

    def fourier(self, q: Value, mu: Value) -> Value:
        """Its Fourier transform at q > 0, for μ > 0. It tends to 4π/q² as μ → ∞."""
        raise SrfuncError(f"The interaction {self.name} must define fourier(q, mu).")

    def short_range_fraction(self, q: Value, mu: Value) -> Value:
        """w = 1 − q² v(q)/4π. A form without this subtraction keeps the exchange factors' digits at large μ."""
        return 1 - q * q * self.fourier(q, mu) / (4 * math.pi)

    @functools.cached_property
    def contact(self) -> float:
        """C in ∫(1/r − v) d³r = Cπ/μ², the strength of the contact interaction that remains at large μ."""
        q = np.linspace(0.01, 0.08, 8) * self.mu_scale**-1
        ratio = 4 * self.short_range_fraction(q, 1.0) / q**2
        return float(np.polynomial.Polynomial.fit(q**2, ratio, 5)(0))

    def _fraction(self, y: Value, a: Value) -> Value:
        return self.short_range_fraction(y, np.maximum(a, 1e-30))

    def _moment(self, weight: Callable[[float], float], a: Value) -> Value:
        """∫₀¹ weight(y) w(y) dy, with y = q/2k_F."""
        return sum(step * weight(y) * self._fraction(y, a) for y, step in _graded_rule())

    def exchange_factor(self, a: Value) -> Value:
        """F, the short-range exchange of the uniform gas."""
        return 8 / 3 * self._moment(lambda y: 1 - 1.5 * y + 0.5 * y**3, a)

    def gradient_factor(self, a: Value) -> Value:
        """F·b: Eq. A16 of Toulouse, Colonna, Savin 2005, in reciprocal space."""
        slope = derivative(lambda b: self._fraction(1.0, b), a)  # w depends on y/a, so ∂w/∂y = −a ∂w/∂a at y = 1
        return (36 * self._moment(lambda y: y, a) - 11 * self._fraction(1.0, a) - a * slope) / 81

    def laplacian_factor(self, a: Value) -> Value:
        """F·d: their Eq. A12, in reciprocal space. It diverges at μ = 0."""
        return -4 / 27 * (self._moment(lambda y: 1 / y - 6 * y, a) + self._fraction(1.0, a))

    # At low density F/k_F² and F·b/k_F⁴ tend to constants. Functionals ask for these, so that an interaction which
    # cancels the powers of k_F by hand keeps the digits of their derivatives.
    def exchange_coefficient(self, kf: Value, mu: Value) -> Value:
        return self.exchange_factor(mu / (2 * kf)) / kf**2

    def gradient_coefficient(self, kf: Value, mu: Value) -> Value:
        return self.gradient_factor(mu / (2 * kf)) / kf**4

    def correlation_fit(self, fit: str | None = None) -> tuple[float, float, float]:
        if not self.correlation_fits:
            raise MissingFit(
                f"The interaction {self.name} has no fit of the uniform gas's correlation. Use the exchange part "
                f"alone, or make a fit with srfunc.gas and set the interaction's correlation_fits."
            )
        if fit is None:
            return next(iter(self.correlation_fits.values()))
        return self.correlation_fits[names.choose(fit, f"fit for the interaction {self.name}:", self.correlation_fits)]

    def __eq__(self, other: object) -> bool:
        """An interaction equals itself and its name."""
        return names.normalise(other) == names.normalise(self.name) if isinstance(other, str) else other is self

    def __hash__(self) -> int:
        return hash(names.normalise(self.name))

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<interaction {self.name}>"

    def __reduce_ex__(self, protocol: Any) -> Any:
        name = registry.lasting_name(self)
        return (get_interaction, (name,)) if name else super().__reduce_ex__(protocol)


def get_interaction(name: str | Interaction) -> Interaction:
    """The interaction of that name. An `Interaction` passes through."""
    if isinstance(name, Interaction):
        return name
    if not isinstance(name, str):
        raise names.unknown("interaction", name, list_interactions())
    return registry.get("interaction", name)


def list_interactions() -> list[str]:
    return registry.names("interaction")
