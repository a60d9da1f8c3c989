import math
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from electron_gas import table
from srfunc import SrfuncError, gas, maths, uniform
from srfunc.gas.pair import correlation_hole, overhauser

STEP = 0.05
# The trapezoid rule in ln y integrates the holes to rounding.
Y = np.exp(np.arange(-25, 32, STEP))
every_density = pytest.mark.parametrize("rs", [1e-3, 0.05, 1.0, 7.0, 60.0, 1e3])
every_polarisation = pytest.mark.parametrize("zeta", [0.0, 0.6, 1.0])


def charge(hole):
    return 4 / (3 * math.pi) * STEP * Y**3 @ hole


def energy(rs, hole):
    return 2 * uniform.fermi_wavevector(rs) / (3 * math.pi) * STEP * Y**2 @ hole


def kinetic_energy(rs, zeta):
    return -maths.derivative(lambda radius: radius * uniform.pw92(radius, zeta), rs)


@pytest.mark.parametrize(("averaged", "suffix"), [(False, ""), (True, "_bar")])
def test_correlation_tables(averaged, suffix):
    g, s, spin = table("pair_gc"), table("pair_sc"), table("pair_spin")
    assert_allclose(gas.pair_correlation(g["rs"], g["zeta"], g["y"], averaged), g[f"gc{suffix}"], 0, 1e-9)
    assert_allclose(gas.correlation_structure_factor(s["rs"], s["zeta"], s["q"], averaged), s[f"Sc{suffix}"], 0, 1e-9)
    for spins, letters in (("antiparallel", "ud"), ("parallel", "uu")):
        found = gas.pair_correlation(spin["rs"], 0, spin["y"], averaged, spins=spins)
        assert_allclose(found, spin[f"gc{suffix}_{letters}"], 0, 1e-9)


def test_kinetic_energy_table():
    rows = table("pair_sc")
    assert_allclose(gas.kinetic_energy_analysis(rows["rs"], rows["zeta"], rows["q"]), rows["Tc"], 1e-7)


@pytest.mark.parametrize("kind", ["exact", "smooth"])
def test_exchange_table(kind):
    rows, smooth = table("pair_exchange"), kind == "smooth"
    assert_allclose(
        gas.exchange_pair_distribution(rows["zeta"], rows["x"], smooth=smooth), rows[f"gx_{kind}"], 0, 1e-10
    )
    assert_allclose(gas.exchange_structure_factor(rows["zeta"], rows["x"], smooth=smooth), rows[f"Sx_{kind}"], 0, 1e-10)


def test_erfc_energy_table():
    for row in table("pair_erfc_energy"):
        rs, zeta = row["rs"], row["zeta"]
        near = special.erfc(row["mu"] * Y / uniform.fermi_wavevector(rs))
        holes = [gas.pair_correlation(rs, zeta, Y, averaged) for averaged in (True, False)]
        assert_allclose([energy(rs, near * hole) for hole in holes], [row["c_bar"], row["c_physical"]], 1e-7)
        exchange = gas.exchange_pair_distribution(zeta, Y, smooth=True) - 1
        assert energy(rs, near * exchange) == pytest.approx(row["x_smooth"], rel=1e-7)


def test_ingredient_tables():
    for row in table("pair_coefficients"):
        hole = correlation_hole.CorrelationHole(row["rs"], row["zeta"], averaged=True)
        assert_allclose(hole.coefficients * hole.d ** (np.arange(6) / 2), list(row)[4:], 1e-8, 1e-15)
    for row in table("pair_long_range"):
        found = correlation_hole.long_range(row["x"], True), *correlation_hole.long_range_integrals(row["x"], True)
        assert_allclose(found, [row[key] for key in ("f1", "S", "P", "R")], 1e-9)
    fits = {"a0": overhauser.ON_TOP, "a2ud": overhauser.ANTIPARALLEL_CURVATURE, "a2uu": overhauser.PARALLEL_CURVATURE}
    for row in table("pair_overhauser"):
        for name, fit in fits.items():
            found = [fit.p[0] + fit.change(row["rs"], averaged) for averaged in (False, True)]
            assert_allclose(found, [row[name], row[f"{name}_bar"]], 0, 1e-10)
            assert found[0] == pytest.approx(row[f"{name}_model"], abs=0.04)
    spin = table("pair_spin")
    assert_allclose(gas.antiparallel_correlation(spin["rs"]), spin["eps_c_updown"], 1e-10)


@every_density
@every_polarisation
def test_particle_and_energy_sum_rules(rs, zeta):
    mean, physical = (gas.pair_correlation(rs, zeta, Y, averaged) for averaged in (True, False))
    assert_allclose([charge(mean), charge(physical)], 0, atol=1e-10)
    assert energy(rs, mean) == pytest.approx(uniform.pw92(rs, zeta), rel=1e-11)
    assert energy(rs, mean - physical) == pytest.approx(kinetic_energy(rs, zeta), rel=1e-9)


@every_density
@every_polarisation
def test_plasmon_sum_rule(rs, zeta):
    q = 2e-4 * min(rs**0.5, rs**-0.25)
    plasmon = (q * uniform.fermi_wavevector(rs)) ** 2 / (2 * math.sqrt(3 / rs**3))
    linear = 0.75 * uniform.Polarisation.of(zeta).phi() * q  # what the exact exchange adds
    assert gas.correlation_structure_factor(rs, zeta, q) + linear == pytest.approx(plasmon, 1e-4, 0)
    assert gas.correlation_structure_factor(rs, zeta, q, True) + linear == pytest.approx(2 * plasmon, 1e-4, 0)
    assert_allclose(gas.kinetic_energy_analysis(rs, zeta, [0, q]), math.sqrt(3 / rs**3) / 4, 1e-4)


@pytest.mark.parametrize("rs", [1e-3, 1.0, 7.0])
@pytest.mark.parametrize("zeta", [0.0, 0.6])
def test_cusp_in_both_spaces(rs, zeta):
    kf, step = uniform.fermi_wavevector(rs), 1e-4
    g = gas.pair_distribution(rs, zeta, step * np.arange(3))
    assert kf * (-3 * g[0] + 4 * g[1] - g[2]) / (2 * step) == pytest.approx(g[0], rel=1e-5)
    assert 1e16 * gas.correlation_structure_factor(rs, zeta, 1e4) == pytest.approx(-8 * g[0] / (3 * math.pi * kf), 1e-5)


@every_polarisation
def test_the_smooth_exchange_hole_holds_one_electron_and_the_exchange_energy(zeta):
    hole = gas.exchange_pair_distribution(zeta, Y, smooth=True) - 1
    assert gas.exchange_structure_factor(zeta, 0, smooth=True) == pytest.approx(0, abs=1e-7)
    assert energy(1.0, hole) == pytest.approx(uniform.exchange(1.0) * uniform.Polarisation.of(zeta).phi(4), rel=1e-7)


def test_the_wave_vectors_add_up_to_the_kinetic_energy():
    q = Y[Y < 1e4][::2]
    assert 3 * STEP * q**3 @ gas.kinetic_energy_analysis(3, 0.4, q) == pytest.approx(kinetic_energy(3.0, 0.4), rel=1e-7)


def test_a_callers_antiparallel_energy_is_what_the_hole_holds():
    mean = gas.pair_correlation(2, 0, Y, True, spins="antiparallel", antiparallel_energy=-0.07)
    physical = gas.pair_correlation(2, 0, Y, spins="antiparallel", antiparallel_energy=lambda rs: -0.1 / rs**0.5)
    assert_allclose([energy(2, mean), energy(2, physical)], [-0.07, 1.5 * -0.1 / 2**0.5], 1e-10)


def test_the_spins_average_to_the_whole_and_obey_pauli():
    x = np.array([0, 0.5, 3])
    for function in (gas.pair_distribution, gas.correlation_structure_factor):
        parts = [function(4, 0, x, spins=spins) for spins in ("antiparallel", "parallel")]
        assert_allclose(np.mean(parts, axis=0), function(4, 0, x), atol=1e-14)
    assert gas.pair_distribution(4, 0, 0, spins="parallel") == pytest.approx(0, abs=1e-14)


@pytest.mark.parametrize(
    "function", [gas.pair_correlation, gas.pair_distribution, gas.structure_factor, gas.kinetic_energy_analysis]
)
def test_arguments_broadcast_and_extremes_stay_finite(function):
    rs, zeta, x = np.array([1e-20, 2, 1e20]), np.array([-1, -0.3, 0.3]), [0, 1e-300, 1, 1e9, np.inf]
    grid = function(rs[:, None, None], zeta[:, None], x)
    assert grid.shape == (3, 3, 5) and np.isfinite(grid).all()
    assert_allclose(grid[:, 1], grid[:, 2], 1e-9, 1e-13)
    assert isinstance(function(2, 0.3, 1), float) and function(2, 0.3, 1) == pytest.approx(grid[1, 2, 2], rel=1e-13)
    assert function(2, 0, []).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        ((0, 0, 1), {}, "rs must be a positive"),
        ((np.nan, 0, 1), {}, "rs must be"),
        ((1, 1.01, 1), {}, "zeta must be .* -1 to 1"),
        ((1, 0, [1, -1]), {}, "y must be 0 or more.*got -1"),
        ((1, 0, "far"), {}, "real numbers"),
        (([1, 2], 0, [1, 2, 3]), {}, "do not broadcast"),
        ((1, 0.5, 1), {"spins": "parallel"}, "only at zeta = 0"),
        ((1, 0, 1), {"spins": "paralel"}, "Did you mean 'parallel'"),
        ((1, 0, 1, True), {"antiparallel_energy": -0.1}, "acts only with"),
        ((1, 0, 1), {"spins": "parallel", "antiparallel_energy": -0.1}, "function of rs"),
        ((1, 0, 1), {"spins": "parallel", "antiparallel_energy": lambda rs: np.nan}, "must be finite"),
    ],
)
def test_bad_input_is_named(arguments, keywords, message):
    with pytest.raises(SrfuncError, match=message):
        gas.pair_correlation(*arguments, **keywords)


def test_every_name_of_the_package_exists_and_none_loads_scipy_early():
    assert all(callable(getattr(gas, name)) for name in gas.__all__)
    subprocess.run([sys.executable, "-c", "import sys, srfunc.gas; assert 'scipy' not in sys.modules"], check=True)


@pytest.mark.parametrize(("rs", "zeta"), [(0.1, 0.0), (2.0, 0.0), (5.0, 0.6)])
def test_the_hole_of_perdew_and_wang_meets_its_sum_rules_and_is_near_the_later_one(rs, zeta):
    q = np.exp(np.arange(-7, 6, 0.4))
    found = gas.perdew_wang_structure_factor(rs, zeta, q)
    later = gas.correlation_structure_factor(rs, zeta, q, averaged=True)
    energy = uniform.fermi_wavevector(rs) / math.pi * 0.4 * found @ q
    assert energy == pytest.approx(uniform.pw92(rs, zeta), rel=2e-3)
    assert gas.perdew_wang_structure_factor(rs, zeta, [0, np.inf]) == pytest.approx(0, abs=4e-4)
    assert found == pytest.approx(later, abs=0.07 * np.abs(later).max())
    assert found @ q**3 == pytest.approx(later @ q**3, rel=0.1)  # the on-top value
    assert found[-1] == pytest.approx(later[-1], rel=0.15)  # the cusp


def test_that_hole_is_refused_beyond_its_densities():
    with pytest.raises(SrfuncError, match="to 10"):
        gas.perdew_wang_structure_factor(11, 0, 1)
