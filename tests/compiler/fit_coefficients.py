"""Print srfunc/compiler/coefficients.py: fits of the elementary functions, in 60 digits."""

import textwrap

import mpmath as mp

mp.mp.dps = 60


def erfcx_in(shift):
    """(y + shift) exp(y²) erfc(y), as a function of t = (y − shift)/(y + shift)."""

    def scaled(t):
        y = shift * (1 + t) / (1 - t)
        return (y + shift) * mp.exp(y * y) * mp.erfc(y)

    return scaled


def over_root(function):
    return lambda z: function(mp.sqrt(z)) / mp.sqrt(z)


def scaled_exp1(x):
    return mp.exp(x) * mp.e1(x)


def rational(function, degree):
    """The two polynomials of the interpolant on 0 < z ≤ 1, at nodes that crowd towards the singularity at 0."""
    nodes = [mp.sin(mp.pi * (k + 0.5) / (4 * degree + 1)) ** 3.5 for k in range(2 * degree)]
    powers = range(1, degree + 1)
    rows = [[z**k for k in powers] + [-function(z) * z**k for k in powers] for z in nodes]
    solution = list(mp.lu_solve(rows, [function(z) - 1 for z in nodes]))
    return [1, *solution[:degree]], [1, *solution[degree:]]


def erf_tail(degree):
    """A rational fit to exp(y²) erfc(y) for y ≥ 1, by least squares weighted with the factor that it has in erf."""
    nodes = [1 + 5 * mp.sin(mp.pi * k / 400) ** 2 for k in range(200)]
    points, below = [(y, mp.exp(y * y) * mp.erfc(y)) for y in nodes], [1]
    for _ in range(6):  # linear, with the last round's denominator in the weight
        weights = [mp.exp(-y * y) / mp.polyval(below[::-1], y) for y in nodes]
        rows = [[y**k for k in range(degree)] + [-f * y**k for k in range(degree + 1)] for y, f in points]
        rows = [[weight * x for x in row] for weight, row in zip(weights, rows, strict=True)]
        found = list(mp.qr_solve(mp.matrix([row[:-1] for row in rows]), mp.matrix([-row[-1] for row in rows]))[0])
        above, below = found[:degree], [*found[degree:], 1]
    return above, below


FITS = [
    ("EXP", "(e^r − 1 − r)/r² for |r| ≤ ln 2/2", lambda r: (mp.expm1(r) - r) / r**2, [-0.3466, 0.3467], 11),
    ("EXP2", "(2^r − 1)/r for |r| ≤ ½", lambda r: mp.powm1(2, r) / r, [-0.5, 0.5001], 11),
    ("LOG", "(2 artanh(s)/s − 2)/z, z = s² ≤ 0.02944", lambda z: 2 * (over_root(mp.atanh)(z) - 1) / z, [0, 0.02944], 7),
    ("INVERSE_CBRT", "t^(−1/3) for 0.9 ≤ t ≤ 1.107, to six digits", lambda t: 1 / mp.cbrt(t), [0.9, 1.107], 4),
    ("ATAN", "(arctan(t)/t − 1)/z, z = t², |t| ≤ √2 − 1", lambda z: (over_root(mp.atan)(z) - 1) / z, [0, 0.17158], 11),
    ("ERF", "erf(y)/y in z = y², for |y| ≤ 1", over_root(mp.erf), [0, 1], 12),
    ("ERFC", "(y + 3) exp(y²) erfc(y) in t = (y − 3)/(y + 3), for 0 ≤ y ≤ 27", erfcx_in(3), [-1, 0.8], 24),
    ("ERFCX", "the same for all y ≥ 0", erfcx_in(3), [-1, 1 - mp.mpf(1e-18)], 26),
    ("EXP1_LOGARITHMIC", "e^x for 0 ≤ x ≤ 1", mp.exp, [0, 1], 13),
    ("EXP1_REGULAR", "e^x [E₁(x) + ln x] for 0 ≤ x ≤ 1", lambda x: scaled_exp1(x) + mp.exp(x) * mp.log(x), [0, 1], 14),
]  # fmt: skip


def tables():
    for name, meaning, function, interval, terms in FITS:
        yield name, meaning, mp.chebyfit(function, interval, terms)[::-1]
    above, below = erf_tail(6)
    yield "ERF_TAIL_ABOVE", "the numerator of exp(y²) erfc(y) for y ≥ 1, to as many digits as erf needs", above
    yield "ERF_TAIL_BELOW", "its denominator", below
    above, below = rational(lambda z: scaled_exp1(1 / z) / z, 10)
    yield "EXP1_ABOVE", "the numerator of x e^x E₁(x) in z = 1/x ≤ 1", above
    yield "EXP1_BELOW", "its denominator", below


if __name__ == "__main__":
    print('"""Polynomial coefficients, lowest power first. tests/compiler/fit_coefficients.py prints this file."""')
    print("\n# fmt: off")
    for name, meaning, values in tables():
        coefficients = ", ".join(repr(float(c)) for c in values)
        print(f"# {meaning}\n{name} = (")
        print(textwrap.fill(coefficients + ",", 116, initial_indent="    ", subsequent_indent="    "))
        print(")")
