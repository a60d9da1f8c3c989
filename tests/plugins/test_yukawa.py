"""Yukawa's closed forms and series against their defining integrals."""

import numpy as np
import pytest
from mpmath import mp, mpf

import srfunc
from srfunc import gas

YUKAWA = srfunc.get_interaction("catalogue:yukawa")


def factors(a):
    """Those of `Interaction`, with the short-range fraction w = y²/(y² + a²)."""

    def moment(weight):
        return mp.quad(lambda y: weight(y) * y**2 / (y**2 + a**2), [0, min(a, 0.5), 1])

    w, slope = 1 / (1 + a**2), -2 * a / (1 + a**2) ** 2
    exchange = 8 * moment(lambda y: 1 - 1.5 * y + y**3 / 2) / 3
    gradient = (36 * moment(lambda y: y) - 11 * w - a * slope) / 81
    return exchange, gradient, -4 * (moment(lambda y: 1 / y - 6 * y) + w) / 27


@pytest.mark.parametrize("a", [1e-4, 0.3, 1.99, 2.01, 30.0, 1e5])
def test_exchange_factors(a):
    found = [
        factor(np.array(a)) for factor in (YUKAWA.exchange_factor, YUKAWA.gradient_factor, YUKAWA.laplacian_factor)
    ]
    with mp.workdps(50):
        np.testing.assert_allclose(found, [float(x) for x in factors(mpf(a))], rtol=1e-12)


def test_the_coulomb_limit():
    assert (YUKAWA.exchange_factor(0.0), YUKAWA.gradient_factor(0.0)) == pytest.approx((1, 7 / 81), rel=1e-15)


@pytest.mark.slow
def test_its_correlation_is_the_fit_to_fhnc():
    fit = gas.fit_lda(YUKAWA, method="fhnc")
    assert fit.interaction.correlation_fit("fhnc") == pytest.approx(YUKAWA.correlation_fit(), rel=1e-4)
