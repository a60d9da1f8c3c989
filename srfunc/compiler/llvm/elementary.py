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
_BIAS = _TWO_52 + 1023
# A logarithm needs no scaling from here on.
_NORMAL = 1e-300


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
    biased = x.fma(1 / math.log(2), _BIAS)
    k = biased - _BIAS
    r = k.fma(-_LN2_LOW, k.fma(-_LN2_HIGH, x))
    return _shift(biased, "shl", 52), (r * r).fma(r.polynomial(coefficients.EXP), r)


def exp(x: Value) -> Value:
    s, p = _exp_parts(x)
    return s * (p + 1.0)


def expm1(x: Value) -> Value:
    s, p = _exp_parts(x)
    return (x > 700.0).choose(exp(x), s.fma(p, s - 1.0))


def _exp2_parts(t: Value, low: float, high: float) -> tuple[Value, Value, Value]:
    """s, r and q with 2^t = s(1 + rq), for low ≤ t ln 2 ≤ high."""
    t = t if low > -700 else (t < -1023.0).choose(-1023.0, t)
    t = t if high < 700 else _at_most(t, 1024.0)
    biased = t + _BIAS
    r = t - (biased - _BIAS)
    return _shift(biased, "shl", 52), r, r.polynomial(coefficients.EXP2)


def exp2(t: Value, low: float, high: float) -> Value:
    s, r, q = _exp2_parts(t, low, high)
    return s * r.fma(q, 1.0)


def exp2m1(t: Value, low: float, high: float) -> Value:
    s, r, q = _exp2_parts(t, low, high)
    return (t > 1000.0).choose(exp2(t, low, high), s.fma(r * q, s - 1.0))


def _binary_exponent(u: Value) -> Value:
    """The bits of e + 1023, where u = 2^e m and √½ ≤ m < √2."""
    return _shift(u.apply("iadd", _from_bits(_to_bits(1.0) - _to_bits(math.sqrt(0.5)))), "shr", 52)


def _log_from_parts(exponent: Value, f: Value, bias: Value | float) -> Value:
    """The logarithm of 2^(exponent − bias) (1 + f), through ln(1 + f) = 2 artanh(f/(2 + f))."""
    e = exponent.apply("ior", _TWO_52) - bias
    s = f / (f + 2.0)
    z = s * s
    return e.fma(math.log(2), s.fma(z.fma(z.polynomial(coefficients.LOG), -f), f))


def _at_any_sign(u: Value, logarithm: Value) -> Value:
    return (u > 0.0).choose(logarithm, u.apply("eq", 0.0).choose(-math.inf, math.nan))


def log(x: Value, low: float = -math.inf) -> Value:
    if low < _NORMAL:
        subnormal = x < _NORMAL
        u = subnormal.choose(x * 2.0**64, x)
        return _at_any_sign(u, _log_of_normal(u, subnormal.choose(_BIAS + 64, _BIAS)))
    return _log_of_normal(x, _BIAS)


def _log_of_normal(u: Value, bias: Value | float) -> Value:
    exponent = _binary_exponent(u)
    m = u.apply("isub", _shift(exponent, "shl", 52)).apply("iadd", 1.0)
    return (u < math.inf).choose(_log_from_parts(exponent, m - 1.0, bias), u)


def log1p(x: Value, low: float) -> Value:
    u = x + 1.0
    exponent = _binary_exponent(u)
    t = x.builder.emit("isub", 2.0**1023, _shift(exponent, "shl", 52))  # 2^−e, so that f keeps every digit of x
    logarithm = _log_from_parts(exponent, x.fma(t, t - 1.0), _BIAS)
    logarithm = (logarithm < x).choose(logarithm, x)  # which passes infinity on
    return logarithm if low > -1 else _at_any_sign(u, logarithm)


def _rough_cube_roots(size: Value) -> tuple[Value, Value, Value]:
    """r ≈ size^(−1/3) and c ≈ size^(1/3), to six digits, and h = 1 − cr. A guess from the bits is good to 3.5 %."""
    guess_bits = _TWO_52 * 4 / 3 + (0x553EF0FF289DD796 >> 12)
    r = _shift(_shift(size, "shr", 12).apply("ior", _TWO_52).fma(-1 / 3, guess_bits), "shl", 12)
    r = r * ((size * r) * (r * r)).polynomial(coefficients.INVERSE_CBRT)
    c = size * r * r
    return r, c, (-c).fma(r, 1.0)


def _refined(rough: Value, h: Value, p: float) -> Value:
    """rough · (1 − h)^−p. The linear term stands in for the cubic one too, up to |h| = 6.5e-6."""
    cubic = p * (p + 1) * (p + 2) / 6
    return (rough * h).fma(h.polynomial((p + 0.75 * 6.5e-6**2 * cubic, p * (p + 1) / 2)), rough)


def inverse_cbrt(x: Value, positive: bool) -> Value:
    r, _, h = _rough_cube_roots(x if positive else x.apply("abs"))
    return _refined(r, h, 1 / 3) if positive else _refined(r, h, 1 / 3).apply("copysign", x)


def cbrt(x: Value, positive: bool) -> Value:
    _, c, h = _rough_cube_roots(x if positive else x.apply("abs"))
    return _refined(c, h, 2 / 3) if positive else _refined(c, h, 2 / 3).apply("copysign", x)


def power(x: Value, exponent: float, low: float) -> Value:
    return exp2(log(x, low) * (exponent / math.log(2)), -math.inf, math.inf)


def atan(x: Value) -> Value:
    y = x.apply("abs")
    small, large = y < math.sqrt(2) - 1, y > math.sqrt(2) + 1
    t = small.choose(y, large.choose(-1.0, y - 1.0)) / small.choose(1.0, large.choose(y, y + 1.0))
    z = t * t
    angle = (t * z).fma(z.polynomial(coefficients.ATAN), t) + small.choose(0.0, large.choose(math.pi / 2, math.pi / 4))
    return angle.apply("copysign", x)


def erf_above_one(y: Value, gaussian: Value, high: float = math.inf) -> Value:
    """erf(y) for 1 ≤ y ≤ high, given exp(−y²)."""
    y = y if high <= 27 else _at_most(y, 27.0)
    return (-gaussian).fma(y.polynomial(coefficients.ERF_TAIL_ABOVE) / y.polynomial(coefficients.ERF_TAIL_BELOW), 1.0)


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
    **{f.__name__: f for f in (exp, expm1, exp2, exp2m1, log, log1p, cbrt, inverse_cbrt, atan, erf, erfc)},
    "erf_above_one": erf_above_one,
}
