"""The parametrisations in Appendices B and D of Toulouse, Phys. Rev. B 72, 035117 (2005). x = √r_s."""

from collections.abc import Sequence

import numpy as np

from srfunc.maths import Value, polynomial

# d₃ to d₆. The RPA's d₅ is printed without its minus sign.
_D = {
    "gz": (0.271191, -0.009998, -0.036383, 0.006706),
    "rpa": (0.093623, 0.194288, -0.051445, 0.005449),
    "g0w0": (0.126362, 0.001428, 0.014278, -0.004522),
}
# e₃ to e₆
_E = {
    "rpa": (
        (-0.690727, 0.393525, 3.398631),
        (0.231529, 0.885698, 5.999882),
        (0.001233, -0.061940, 2.887302),
        (0.001083, -0.000060, 0.391712),
    ),
    "g0w0": (
        (-0.525472, 0.417720, 5.102281),
        (0.223039, 0.316492, 5.984490),
        (0.002486, -0.000770, 0.265086),
        (-0.004998, -0.003175, 1.191797),
    ),
}
# g₂ to g₆, and h₄. Eq. D4 prints g₄₁ and g₄₂ in h₄ for h₄₁ and h₄₂.
_G = (
    (-0.029315, -0.000927),
    (0.061867, 0.010970),
    (-0.053761, 0.078580),
    (0.012970, 0.014669),
    (-0.001232, -0.000891),
)
_H4 = (-0.025963, 0.389673)
# j₀ to j₃, k₁ and k₃
_J = (
    (0.010533, -0.002640, 0.314403),
    (-0.143455, 0.046302, 0.014315),
    (-0.415043, 0.194149, 0.078849),
    (0.164085, 0.925083, 0.491612),
)
_K1, _K3 = (0.291633, 0.102905, 0.013551), (0.014324, 0.714449, 0.473130)
# l₁ to l₆, and m₄
_L = (
    (-0.039662, 0.002346, 0.405492),
    (0.187782, 0.066673, 0.759503),
    (-0.270823, -0.083482, 0.511806),
    (0.133824, 0.061658, 0.348085),
    (-0.027392, 0.024384, 0.261739),
    (0.001877, -0.005601, 0.351272),
)
_M4 = (-0.090916, 1.238974, 0.251286)


def _rational(mu: Value, first: float, second: float, third: float = 0.0) -> Value:
    return (first * mu + second * mu**2) / (1 + third * mu**2)


def _series(x: Value, mu: Value, rows: Sequence[Sequence[float]], lowest: int) -> Value:
    return sum(_rational(mu, *row) * x**i for i, row in enumerate(rows, lowest))


def delta4(rs: Value, mu: Value | None, source: str) -> Value:
    x = np.sqrt(rs)
    return x**3 * polynomial(x, _D[source]) if mu is None else _series(x, mu, _E[source], 3)  # Eqs. B1, B2


def coulomb(rs: Value) -> tuple[Value, Value, Value]:
    x = np.sqrt(rs)
    A = polynomial(x, (0.250019, -0.000162, 0.013441, -0.003591, 0.000380, 0.000002, -0.000003))  # Eq. D1
    B = (1 + 0.721543 * x + 0.317320 * x**3) / (3 - 0.133379 * x + 0.269494 * x**3)  # Eq. D2
    above = polynomial(x, (0, 0.002127, 0.169597, 0.450771, -0.023265, 0.001855, -0.000069))
    return A, B, above / polynomial(x, (1, 7.062604, 8.589773, 2.747407, 0.648920))  # Eq. D3


def erf(rs: Value, mu: Value) -> tuple[Value, Value, Value]:
    x = np.sqrt(rs)
    A = _series(x, mu, _G, 2) / (1 + _rational(mu, *_H4) * x**4)  # Eq. D4
    B = _series(x, mu, _J, 0) / (1 + _rational(mu, *_K1) * x + _rational(mu, *_K3) * x**3)  # Eq. D5
    return A, B, _series(x, mu, _L, 1) / (1 + _rational(mu, *_M4) * x**4)  # Eq. D6
