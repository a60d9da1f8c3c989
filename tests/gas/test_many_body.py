import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from electron_gas import ERFGAU, NAMES, Yukawa, table
from srfunc import SrfuncError, SrfuncWarning, gas, uniform

both_solvers = pytest.mark.parametrize("solve", [gas.ring_ccd, gas.fhnc])


def label(row):
    return f"{row['interaction']}-{row['rs']}-{row['mu']}"


@pytest.fixture(scope="module")
def coulomb():
    return gas.fhnc(1)


@pytest.mark.parametrize("row", table("ring_ccd")[[0, 3, 4, 8, 10, 11]], ids=label)
def test_ring_ccd_table(row):
    found = gas.ring_ccd(row["rs"], row["mu"], NAMES[row["interaction"]])
    assert_allclose(
        [found.direct, found.exchange, found.energy], [row["direct"], row["exchange"], row["total"]], 0, 2e-7
    )


@pytest.mark.parametrize("row", table("fhnc0"), ids=label)
def test_fhnc_table(row):
    assert gas.fhnc(row["rs"], row["mu"], NAMES[row["interaction"]]).energy == pytest.approx(row["eps_c"], abs=2e-7)


def test_second_order_exchange_is_onsagers():
    exact = math.log(2) / 6 - 3 * special.zeta(3) / (4 * math.pi**2)
    assert gas.second_order_exchange(1.0) == pytest.approx(exact, abs=4e-9)


def test_ring_ccd_has_the_exact_high_density_limit():
    """That of the RPA, with the second-order exchange of Onsager, Mittag and Stephen, Ann. Phys. 18, 71 (1966)."""
    exact = gas.acfd_correlation("rpa", 1e-5) + math.log(2) / 6 - 3 * special.zeta(3) / (4 * math.pi**2)
    assert gas.ring_ccd(1e-5).energy == pytest.approx(exact, abs=3e-6)


def test_the_rings_of_a_new_interaction_are_its_rpa():
    rs, mu, step = 3.0, 0.7, 0.05
    q, w = np.exp(np.arange(-12, 6, step))[:, None], np.exp(np.arange(-25, 16, 8 * step))
    kf = uniform.fermi_wavevector(rs)
    x = Yukawa().fourier(q * kf, mu) * kf / math.pi**2 * gas.reduced_lindhard(q, w)
    rpa = 3 * kf**2 / (4 * math.pi) * 8 * step**2 * np.sum(q**3 * w * (np.log1p(x) - x))
    assert gas.ring_ccd(rs, mu, Yukawa()).direct == pytest.approx(rpa, abs=1e-7)


def test_the_methods_agree_where_only_plasmons_count():
    assert gas.fhnc(2, 1e-3).energy == pytest.approx(gas.ring_ccd(2, 1e-3).energy, rel=1e-4)


def test_a_large_mu_is_coulomb(coulomb):
    assert_allclose([gas.fhnc(1, 1e5, Yukawa()).energy, gas.fhnc(1, math.inf).energy], coulomb.energy, 0, 1e-8)


@both_solvers
def test_mu_0_is_the_free_gas(solve):
    assert solve(2, 0, ERFGAU).energy == 0


def test_the_free_gas_has_no_jastrow_factor():
    free = gas.fhnc(2, 0)
    assert_allclose(free.jastrow_factor([0, 1]), 1)
    assert_allclose(free.structure_factor([0, 1, 3]), [0, 11 / 16, 1])


@pytest.mark.parametrize("rs", [0.1, 1.0, 10.0])
def test_the_jastrow_factor_has_the_cusp_and_the_plasmon_tail(rs):
    solution, r = gas.fhnc(rs), rs * np.array([0, 1e-4, 1e5, np.inf])
    u = solution.jastrow_exponent(r)
    assert (u[1] - u[0]) / r[1] == pytest.approx(0.5, abs=1e-3)
    assert u[2] * r[2] == pytest.approx(-math.sqrt(rs**3 / 3), rel=1e-3)
    assert_allclose(solution.jastrow_factor(r), np.exp(u))
    assert solution.jastrow_factor(np.inf) == 1


def test_the_structure_factor_has_the_plasmon_and_resembles_the_pair_model(coulomb):
    plasmon = uniform.fermi_wavevector(1) ** 2 / (2 * math.sqrt(3))
    assert_allclose(coulomb.structure_factor([0, 1e-3, np.inf]), [0, 1e-6 * plasmon, 1], 1e-5)
    q = np.linspace(0, 4, 21)
    model = gas.exchange_structure_factor(0, q) + gas.correlation_structure_factor(1, 0, q)
    assert_allclose(coulomb.structure_factor(q), model, atol=0.02)
    assert pickle.loads(pickle.dumps(coulomb)).structure_factor(1.0) == coulomb.structure_factor(1.0)


def test_fhnc_reaches_low_density():
    assert 0.65 < gas.fhnc(50).energy / uniform.pw92(50.0) < 1


def test_stability_table():
    for row in table("erfgau_stability"):
        assert gas.critical_mu(row["rs"], ERFGAU) == pytest.approx(row["mu_critical"], rel=1e-8)
        assert gas.critical_mu(row["rs"], ERFGAU, "state-averaged") == pytest.approx(row["mu_d5"], rel=1e-6)
    assert gas.critical_mu(2, "erfgau") == pytest.approx(0.7222506489 / math.sqrt(1 + 6 * math.sqrt(3)), rel=1e-8)


@pytest.mark.parametrize("method", ["ccd", "fhnc", "state-averaged"])
def test_a_repulsive_interaction_is_always_stable(method):
    assert gas.critical_mu(2, "erf", method) == gas.critical_mu(2, Yukawa(), method) == 0


def test_ring_ccd_stops_at_the_boundary_and_names_it():
    assert gas.ring_ccd(2, 0.7223, ERFGAU).energy < 0
    for mu in (0.7222, 1e-12):
        with pytest.raises(gas.InstabilityError, match=r"critical μ = 0\.722251") as caught:
            gas.ring_ccd(2, mu, ERFGAU)
    assert pickle.loads(pickle.dumps(caught.value)).critical_mu == pytest.approx(0.7222506489)


@pytest.mark.slow
def test_fhnc_names_its_own_boundary():
    with pytest.raises(gas.InstabilityError, match=r"critical μ = 0\.78") as caught:
        gas.fhnc(2, 1.1 / math.sqrt(2), ERFGAU)
    assert gas.fhnc(2, 1.005 * caught.value.critical_mu, ERFGAU).energy < 0


@pytest.mark.slow
def test_fhnc_says_when_it_does_not_converge():
    with pytest.raises(SrfuncError, match=r"does not converge.*smaller rs"):
        gas.fhnc(1e5)


def test_a_potential_that_does_not_match_its_transform_is_reported():
    class Slip(Yukawa):
        def potential(self, r, mu):
            return super().potential(r, 2 * mu)

    with pytest.warns(SrfuncWarning, match="Fourier transform of the other"):
        gas.fhnc(2, 1, Slip())


@both_solvers
def test_an_interaction_that_is_not_finite_is_reported(solve):
    class Hole(Yukawa):
        def fourier(self, q, mu):
            return np.where(q > 50, np.nan, super().fourier(q, mu))

    with pytest.raises(SrfuncError, match=r"fourier.* of the interaction yukawa is not finite"):
        solve(2, 1, Hole())


@both_solvers
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((-1,), "rs must be a positive"),
        (([1, 2],), "one real number"),
        ((1, -1), "cannot be negative"),
        ((1, math.nan), "cannot be NaN"),
        ((1, 1, "erfgua"), "Did you mean 'erfgau'"),
    ],
)
def test_bad_input_is_named(solve, arguments, message):
    with pytest.raises(SrfuncError, match=message):
        solve(*arguments)
