import numpy as np
import pytest
from scipy import integrate, special

from srfunc import Kernel, get_kernel
from srfunc.kernel import exact_limits
from srfunc.uniform import fermi_wavevector

CLOSED = ["toulouse", "toulouse:mu=0.5", "toulouse:mu=1,route=fit", "cp-simple", "cp-general", "cp-general:route=fit"]


def without_closed_form(kernel):
    class Numerical(Kernel):
        def reduced(self, rs, Q, w):
            return kernel.scaled(rs, Q, w)

        def corner(self, rs):
            return kernel.scaled_corner(rs)

    return Numerical()


@pytest.mark.parametrize("name", CLOSED)
def test_closed_forms_against_the_numerical_transform(name):
    kernel = get_kernel(name)
    point = np.array([2, 5])[:, None, None], np.geomspace(0.01, 40, 9), np.array([0, 0.7])[:, None]
    closed, numerical = kernel.real_space(*point), without_closed_form(kernel).real_space(*point)
    assert closed.regular.shape == (2, 2, 9)
    assert closed.regular == pytest.approx(numerical.regular, rel=1e-9, abs=1e-10)
    assert closed.delta_weight == pytest.approx(numerical.delta_weight, rel=1e-13)


@pytest.mark.parametrize("name", ["toulouse:mu=1,route=fit", "cp-general", "ra"])
def test_against_quadpack(name):
    kernel, rs, r, u = get_kernel(name), 4, 1.5, 0.3
    regular, weight = kernel.real_space(rs, r, u)

    def integrand(q):
        return q * (kernel.evaluate(rs, q, u) - weight) / (2 * np.pi**2 * r)

    split = kernel.scaled_corner(rs) * fermi_wavevector(rs) or 3.0
    parts = [integrate.quad(integrand, a, b, weight="sin", wvar=r)[0] for a, b in ((0, split), (split, np.inf))]
    assert regular == pytest.approx(sum(parts), abs=1e-8)


def test_cdop_is_a_yukawa_potential_and_a_gaussian():
    rs, r = 4, np.linspace(0.1, 20, 300)
    (A, B, C, _), kf = exact_limits(rs), fermi_wavevector(rs)
    g, R = B / (A - C), kf * r
    alpha, beta = 1.5 * A / (rs**0.25 * B * g), 1.2 / (B * g)
    gaussian = alpha * kf / (4 * np.pi**2 * beta) * (np.pi / beta) ** 1.5 * (R**2 / (2 * beta) - 3)
    expected = gaussian * np.exp(-(R**2) / (4 * beta)) - B * np.exp(-np.sqrt(g) * R) / r
    regular, weight = get_kernel("cdop").real_space(rs, r)
    assert regular == pytest.approx(expected, abs=1e-10)
    assert weight == pytest.approx(-4 * np.pi * C / kf**2)


@pytest.mark.parametrize("name", ["rpa", "alda", "gki"])
def test_a_local_kernel_is_all_contact(name):
    regular, weight = get_kernel(name).real_space(4, [1, 2], 0.5)
    assert regular.tolist() == [0, 0]
    assert weight == pytest.approx(get_kernel(name).evaluate(4, 1, 0.5))


def test_effective_interactions():
    r = np.array([0.2, 1, 6])
    k = -get_kernel("cp-simple").evaluate(4, 0, 0.5) / (4 * np.pi)
    regular, weight = get_kernel("cp-simple").effective_interaction(4, r, 0.5)
    assert regular == pytest.approx(special.erf(r / np.sqrt(4 * k)) / r)  # Eq. 3 of Constantin and Pitarke
    assert weight == 0
    assert get_kernel("rpa", 0.5).effective_interaction(4, r).regular == pytest.approx(special.erf(r / 2) / r)


def test_static_holds_in_real_space_too():
    assert get_kernel("cp-general", static=True).real_space(4, 1, 2.0) == get_kernel("cp-general").real_space(4, 1)
