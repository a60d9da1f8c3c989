"""Elementary functions as branch-free arithmetic on doubles and their bits: a call into libm makes a loop scalar."""

from __future__ import annotations

import math
import struct
from collections.abc import Callable

from srfunc.compiler import coefficients, special
from srfunc.compiler.program import Value

# ln 2 in two parts; the first is short enough for its product with any exponent to be exact.
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
# Adding this leaves an integer in the low bits of a double.
_TWO_52 = 2.0**52


def _from_bits(bits: int) -> float:
    return struct.unpack("d", struct.pack("Q", bits))[0]


def _to_bits(number: float) -> int:
    return struct.unpack("Q", struct.pack("d", number))[0]


def _shift(x: Value, op: str, places: int) -> Value:
    return x.builder.emit(op, x, value=places)


def _at_most(x: Value, limit: float) -> Value:
    return (x > limit).choose(limit, x)  # in this order a NaN passes through


def _exp_parts(x: Value) -> tuple[Value, Value]:
    """s and p with e^x = s(1 + p). s is 0 below x = −708.7 and infinite above 709.4."""
    x = _at_most((x < -709.0).choose(-709.0, x), 710.0)
    bias = _TWO_52 + 1023
    biased = x.fma(1 / math.log(2), bias)
    k = biased - bias
    r = k.fma(-_LN2_LOW, k.fma(-_LN2_HIGH, x))
    return _shift(biased, "shl", 52), (r * r).fma(r.polynomial(coefficients.EXP), r)


def exp(x: Value) -> Value:
    s, p = _exp_parts(x)
    return s * (p + 1.0)


def expm1(x: Value) -> Value:
    s, p = _exp_parts(x)
    return (x > 700.0).choose(exp(x), s.fma(p, s - 1.0))


def _binary_exponent(u: Value) -> Value:
    """The bits of e + 1023, where u = 2^e m and √½ ≤ m < √2."""
    return _shift(u.apply("iadd", _from_bits(_to_bits(1.0) - _to_bits(math.sqrt(0.5)))), "shr", 52)


def _log_from_parts(u: Value, exponent: Value, f: Value, bias: Value | float) -> Value:
    """ln u, for a positive u = 2^(exponent − bias) (1 + f), through ln(1 + f) = 2 artanh(f/(2 + f))."""
    e = exponent.apply("ior", _TWO_52) - bias
    s = f / (f + 2.0)
    z = s * s
    result = e.fma(math.log(2), s.fma(z.fma(z.polynomial(coefficients.LOG), -f), f))
    return (u < math.inf).choose(result, u)


def _at_any_sign(u: Value, logarithm: Value) -> Value:
    return (u > 0.0).choose(logarithm, u.apply("eq", 0.0).choose(-math.inf, math.nan))


def log(x: Value) -> Value:
    subnormal = x < 1e-300
    u = subnormal.choose(x * 2.0**64, x)
    exponent = _binary_exponent(u)
    m = u.apply("isub", _shift(exponent, "shl", 52)).apply("iadd", 1.0)
    return _at_any_sign(u, _log_from_parts(u, exponent, m - 1.0, subnormal.choose(_TWO_52 + 1087, _TWO_52 + 1023)))


def log1p(x: Value) -> Value:
    return _at_any_sign(x + 1.0, log1p_of_positive(x))


def log1p_of_positive(x: Value) -> Value:
    u = x + 1.0
    exponent = _binary_exponent(u)
    t = x.builder.emit("isub", 2.0**1023, _shift(exponent, "shl", 52))  # 2^−e, so that f keeps every digit of x
    return _log_from_parts(u, exponent, x.fma(t, t - 1.0), _TWO_52 + 1023)


def _inverse_cbrt_of_size(x: Value) -> Value:
    """|x|^(−1/3): a guess from the bits, good to 3.5 %, then two steps of r ← r (1 − h)^(−1/3), h = 1 − |x| r³."""
    size = x.apply("abs")
    guess_bits = _TWO_52 * 4 / 3 + (0x553EF0FF289DD796 >> 12)
    r = _shift(_shift(size, "shr", 12).apply("ior", _TWO_52).fma(-1 / 3, guess_bits), "shl", 12)
    series = (1 / 3, 2 / 9, 14 / 81, 35 / 243, 91 / 729)
    for terms in (5, 2):
        h = (-(size * r)).fma(r * r, 1.0)
        r = (r * h).fma(h.polynomial(series[:terms]), r)
    return r


def inverse_cbrt(x: Value) -> Value:
    return _inverse_cbrt_of_size(x).apply("copysign", x)


def cbrt(x: Value) -> Value:
    r = _inverse_cbrt_of_size(x)
    return x * (r * r)


def power(x: Value, exponent: float) -> Value:
    return exp(log(x) * exponent)


def atan(x: Value) -> Value:
    y = x.apply("abs")
    small, large = y < math.sqrt(2) - 1, y > math.sqrt(2) + 1
    t = small.choose(y, large.choose(-1.0, y - 1.0)) / small.choose(1.0, large.choose(y, y + 1.0))
    z = t * t
    angle = (t * z).fma(z.polynomial(coefficients.ATAN), t) + small.choose(0.0, large.choose(math.pi / 2, math.pi / 4))
    return angle.apply("copysign", x)


def erf_above_one(y: Value, gaussian: Value) -> Value:
    """erf(y) for y ≥ 1, given exp(−y²)."""
    return (-gaussian).fma(special.erfcx(y, coefficients.ERF_TAIL), 1.0)


def erf(x: Value) -> Value:
    square, y = x * x, x.apply("abs")
    tail = erf_above_one(y, exp(-square))
    return (y < 1.0).choose(x * square.polynomial(coefficients.ERF), tail.apply("copysign", x))


def erfc(x: Value) -> Value:
    y = _at_most(x.apply("abs"), 27.0)
    # exp magnifies the rounding of y², so that is found exactly from the leading half of y and taken back.
    square, high = y * y, y.apply("iand", _from_bits(0x7FFFFFFFF8000000))
    rounding = (y - high).fma(y + high, high.fma(high, -square))
    inverse = 1.0 / (y + 3.0)
    tail = exp(-square) * (1.0 - rounding) * (((y - 3.0) * inverse).polynomial(coefficients.ERFC) * inverse)
    return (x < 0.0).choose(2.0 - tail, tail)


INLINED: dict[str, Callable[..., Value]] = {
    **special.INLINED,
    "scaled_exp1": lambda x: special.scaled_exp1(x, log),
    "pow": power,
    **{f.__name__: f for f in (exp, expm1, log, log1p, cbrt, inverse_cbrt, atan, erf, erfc)},
    **{f.__name__: f for f in (erf_above_one, log1p_of_positive)},
}
