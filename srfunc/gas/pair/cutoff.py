"""The cutoffs 1 − e^(−w) Σ w^k/k! of the pair model, without their cancellation at small w."""

from __future__ import annotations

import math

import numpy as np

from srfunc.maths import Value, polynomial


def complement(n: int, w: Value) -> Value:
    """The regularised incomplete gamma function Q(n, w), for complex w too."""
    return np.exp(-w) * polynomial(w, [1 / math.factorial(k) for k in range(n)])


def reduced_cutoff(n: int, w: Value) -> Value:
    """P(n, w)/wⁿ, with P = 1 − Q. It is 1/n! at w = 0."""
    w = np.asarray(w)
    small = np.abs(w) < 1
    result = np.empty_like(w)
    result[small] = np.exp(-w[small]) * polynomial(w[small], [1 / math.factorial(n + k) for k in range(16)])
    result[~small] = (1 - complement(n, w[~small])) * (1 / w[~small]) ** n
    return result
