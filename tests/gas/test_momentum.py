import csv
import functools
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import srfunc
from srfunc import gas, uniform
from srfunc.gas import ccd
from srfunc.gas.lindhard import reduced_lindhard
from srfunc.gas.modified_gas import ModifiedGas

DATA = Path(__file__).parents[1] / "data" / "momentum"
solve = functools.cache(gas.momentum_distribution)


def rows(name):
    lines = (DATA / name).read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def case(row):
    return float(row["rs"]), float(row["mu"]), row["level"]


# Every RPA row, and the G0W0 rows of the lowest density and the shortest μ.
SLOW_CASES = {(10, math.inf, "g0w0"), (5, 0.3, "g0w0")}
MOMENTS = {case(row): row for row in rows("momentum_moments.csv") if row["level"] == "rpa" or case(row) in SLOW_CASES}


class Yukawa(srfunc.Interaction):
    name = "test-yukawa"

    def fourier(self, q, mu):
        return 4 * math.pi * mu**2 / (q**2 * (q**2 + mu**2))


@pytest.mark.parametrize("point", MOMENTS, ids=str)
def test_moments_match_the_table(point):
    found = solve(*point)
    computed = found.z_factor, found.excited_fraction, found.number_error, found.delta2, found.delta4
    expected = [float(MOMENTS[point][key]) for key in ("Z_F", "dN_over_N", "number_error", "delta2", "delta4")]
    assert computed == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("point", MOMENTS, ids=str)
def test_occupations_match_the_table(point):
    table = [row for row in rows("momentum_distribution.csv") if case(row) == point]
    k, expected = (np.array([float(row[key]) for row in table]) for key in ("k_over_kF", "n"))
    np.testing.assert_allclose(solve(*point).occupation(k), expected, rtol=1e-5)


@pytest.mark.parametrize("point", [(10, math.inf, "g0w0"), (5, 0.3, "g0w0"), (5, 1, "rpa")], ids=str)
def test_the_jump_is_the_z_factor(point):
    below, middle, above = solve(*point).occupation([1 - 1e-12, 1, 1 + 1e-12])
    assert below - above == pytest.approx(solve(*point).z_factor, abs=1e-5)
    assert middle == pytest.approx((below + above) / 2)


@pytest.mark.parametrize("level", ["rpa", "g0w0"])
def test_the_coulomb_tail_is_that_of_pair_excitations(level):
    k = np.array([1000, 1e5])
    coefficient = 8 / 9 * (uniform.ALPHA * 10 / math.pi) ** 2  # Daniel and Vosko
    np.testing.assert_allclose(solve(10, math.inf, level).occupation(k) * k**8, coefficient, rtol=1e-4)


def ring_energy(rs, mu, interaction):
    """The RPA correlation energy, from the sum of ring diagrams ln(1 − vχ₀) + vχ₀."""
    kf, step = uniform.fermi_wavevector(rs), 0.02
    q = 2 * np.exp(step * np.arange(-600, 400))[:, None]
    w = np.exp(np.arange(-25, 25, 0.4))
    v = 4 * math.pi / (kf * q) ** 2 if mu is None else interaction.fourier(kf * q, mu)
    x = v * kf / math.pi**2 * reduced_lindhard(q, w)
    return 3 * kf**2 / (4 * math.pi) * step * 0.4 * np.sum(q**3 * w * (np.log1p(x) - x))


@pytest.mark.parametrize(
    ("rs", "mu", "interaction"),
    [(0.01, None, "erf"), (50, None, "erf"), (3, 0.05, "erf"), (5, 0.2, "erfgau"), (2, 1.5, Yukawa())],
)
def test_the_rpa_keeps_its_particles_and_the_virial_relation(rs, mu, interaction):
    interaction, h = srfunc.get_interaction(interaction), 1e-4
    found = gas.momentum_distribution(rs, mu, "rpa", interaction)
    # Toulouse's Eq. A4, t_c = −ε_c − rs ∂ε_c/∂rs + μ ∂ε_c/∂μ, as one derivative along rs → λ rs, μ → μ/λ.
    less, more = (scale * ring_energy(rs * scale, mu and mu / scale, interaction) for scale in (1 - h, 1 + h))
    assert found.delta2 * 0.3 * uniform.fermi_wavevector(rs) ** 2 == pytest.approx((less - more) / (2 * h), rel=1e-5)
    assert abs(found.number_error) < 1e-7 * found.excited_fraction


def test_an_unstable_gas_is_refused_with_the_critical_mu():
    with pytest.raises(srfunc.SrfuncError, match=r"unstable below the critical μ") as caught:
        gas.momentum_distribution(5, 0.05, interaction="erfgau")
    barely = gas.momentum_distribution(5, 1.001 * caught.value.critical_mu, "rpa", "erfgau")
    assert abs(barely.number_error) < 1e-5 * barely.excited_fraction


def test_the_limits_of_mu():
    free = gas.momentum_distribution(2, 0)
    assert (free.z_factor, free.excited_fraction, free.delta2, free.delta4) == (1, 0, 0, 0)
    assert free.occupation([0, 0.9, 1.1]).tolist() == [1, 1, 0]
    assert solve(2, None, "RPA") == solve(2, math.inf, "rpa")
    assert solve(2, 1e5, "rpa").delta2 == pytest.approx(solve(2, None, "rpa").delta2, rel=1e-7)


def test_occupation_keeps_the_shape_and_survives_pickling():
    found = pickle.loads(pickle.dumps(solve(2, 1, "rpa")))
    grid = found.occupation([[0, 0.5], [0.5, np.inf]])
    assert grid[0, 1] == grid[1, 0] == found.occupation(0.5)
    assert grid[0, 0] == pytest.approx(found.occupation(1e-3), abs=1e-7)
    assert grid[1, 1] == 0
    assert np.ndim(found.occupation(0.5)) == 0
    assert found.occupation([]).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0,), "rs must be"),
        ((math.nan,), "rs must be"),
        (([1, 2],), "one real number"),
        ((1, -1), "negative"),
        ((1, None, "gw"), "Unknown level"),
        ((1, 1, "rpa", "erff"), "erf"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(srfunc.SrfuncError, match=message):
        gas.momentum_distribution(*arguments)


def test_a_negative_wave_vector_is_refused():
    with pytest.raises(srfunc.SrfuncError, match="k must be 0 or more"):
        solve(2, 1, "rpa").occupation([1, -0.5])


@pytest.mark.parametrize("rs", [1.0, 2.0, 5.0, 10.0])
def test_the_fit_of_gori_giorgi_and_ziesche_meets_its_constraints(rs):
    fit, step = solve(rs, level="gz"), 1e-5
    kinetic = ((rs - step) * uniform.pw92(rs - step) - (rs + step) * uniform.pw92(rs + step)) / (2 * step)
    tail = 8 / (9 * math.pi**2) * (uniform.ALPHA * rs) ** 2 * uniform.on_top_gp(rs)
    assert fit.number_error == pytest.approx(0, abs=2.5e-3)
    assert fit.delta2 == pytest.approx(kinetic / (0.3 * uniform.fermi_wavevector(rs) ** 2), rel=0.05)
    assert fit.occupation(1e6) * 1e48 == pytest.approx(tail, rel=1e-4)
    assert fit.occupation(1 - 1e-7) - fit.occupation(1 + 1e-7) == pytest.approx(fit.z_factor, abs=1e-4)
    # Toulouse fitted his Eq. B1 to this moment.
    assert fit.delta4 == pytest.approx(srfunc.get_kernel("toulouse", delta4="gz").moments(rs).delta4, rel=0.05)


@pytest.mark.parametrize(("rs", "mu"), [(13, None), (0.01, None), (5, 1)])
def test_that_fit_is_refused_beyond_its_gas(rs, mu):
    with pytest.raises(srfunc.SrfuncError, match="fit for the Coulomb gas"):
        gas.momentum_distribution(rs, mu, "gz")


@pytest.mark.parametrize(("rs", "mu"), [(1.0, None), (5.0, 0.3)])
def test_the_slope_of_the_ring_energy_with_a_gap_is_the_rpa_excited_fraction(rs, mu):
    slopes = ccd._energies(ModifiedGas.read(rs, mu, "erf"), screened=True, by_gap=True)
    assert slopes.direct == pytest.approx(solve(rs, mu, "rpa").excited_fraction, rel=1e-5)
    assert -slopes.direct / 2 < slopes.exchange < 0
