"""The special functions that neither C nor LLVM has, as arithmetic and a logarithm. Both hold to a few ulp."""

from __future__ import annotations

from collections.abc import Callable

from srfunc.compiler import coefficients
from srfunc.compiler.program import Value


def erfcx(y: Value) -> Value:
    """exp(y²) erfc(y), for y ≥ 0."""
    inverse = 1.0 / (y + 3.0)
    return inverse.fma(-6.0, 1.0).polynomial(coefficients.ERFCX) * inverse


def scaled_exp1(x: Value, log: Callable[[Value], Value] = lambda x: x.apply("log")) -> Value:
    """exp(x) E₁(x)."""
    near = (-log(x)).fma(x.polynomial(coefficients.EXP1_LOGARITHMIC), x.polynomial(coefficients.EXP1_REGULAR))
    z = 1.0 / x
    return (x < 1.0).choose(near, z * z.polynomial(coefficients.EXP1_ABOVE) / z.polynomial(coefficients.EXP1_BELOW))


INLINED: dict[str, Callable[..., Value]] = {"erfcx": erfcx, "scaled_exp1": scaled_exp1}
