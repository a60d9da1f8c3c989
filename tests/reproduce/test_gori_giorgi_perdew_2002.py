"""What the paper says about its figures."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from srfunc import gas, uniform
from srfunc.reproduce import pair_references as references
from srfunc.reproduce.papers.gori_giorgi_perdew_2002 import DENSE, DILUTE, PAPER, dilute_antiparallel_energy

S = np.linspace(0, 4, 81)
Y = S / uniform.ALPHA
# Three whole periods of the oscillation, far out.
FAR = np.linspace(16 - 3 * math.pi, 16, 120, endpoint=False)


def tail(kernel, rs):
    return FAR**4 * references.pair_correlation(kernel, rs, FAR)


def test_every_figure_is_listed_and_one_draws():
    assert [figure.number for figure in PAPER.figures] == list(range(1, 9))
    assert all(panel.get_xlabel() and panel.get_legend() for panel in PAPER.figures[5].draw().axes)


@pytest.mark.parametrize("zeta", [0, 1])
def test_fig_1_the_smooth_exchange_follows_the_exact(zeta):
    assert_allclose(
        gas.exchange_pair_distribution(zeta, Y, smooth=True), gas.exchange_pair_distribution(zeta, Y), atol=0.03
    )


def test_fig_1_at_low_density_g_is_positive_and_hardly_depends_on_zeta():
    g = gas.pair_distribution(DILUTE, np.array([[0], [0.5], [1]]), Y)
    assert g.min() > -1e-8
    assert np.ptp(g, axis=0).max() < 0.06


@pytest.mark.parametrize("rs", [2, 5, 10])
def test_fig_2_the_model_agrees_with_richardson_ashcroft_away_from_contact(rs):
    assert_allclose(
        gas.pair_correlation(rs, 0, Y[S > 0.6]), references.pair_correlation("ra", rs, Y[S > 0.6]), atol=0.03
    )


def test_fig_2_richardson_ashcroft_makes_g_negative_near_contact():
    assert 0.5 + references.pair_correlation("ra", 10, 0.2) < -0.05


def test_fig_3_the_models_average_the_oscillations_out():
    smooth, exact = (FAR**4 * (gas.exchange_pair_distribution(0, FAR, smooth=kind) - 1) for kind in (True, False))
    assert smooth.mean() == pytest.approx(exact.mean(), rel=0.03) and np.ptp(smooth) < 0.01 * np.ptp(exact)
    assert (FAR**4 * gas.pair_correlation(2, 0, FAR)).mean() == pytest.approx(tail("ra", 2).mean(), rel=0.15)


def test_fig_3_richardson_ashcroft_oscillates_with_the_exchange_and_the_rpa_against_it():
    exchange = FAR**4 * (gas.exchange_pair_distribution(0, FAR) - 1)
    with_ra, with_rpa = np.corrcoef([exchange, tail("ra", 10), tail("rpa", 10)])[0, 1:]
    assert with_ra > 0.8 and with_rpa < -0.8


def test_the_exact_high_density_limit_has_kimballs_value_and_paulis():
    on_top = -uniform.ALPHA * (math.pi**2 + 6 * math.log(2) - 3) / (5 * math.pi)
    assert_allclose([references.high_density_limit(zeta, 0.0) for zeta in (0, 1)], [on_top, 0], atol=1e-3)


@pytest.mark.parametrize("zeta", [0, 1])
def test_fig_4_the_model_is_fair_at_high_density(zeta):
    exact = references.high_density_limit(zeta, Y)
    assert_allclose(gas.pair_correlation(DENSE, zeta, Y) / DENSE, exact, atol=0.1 * np.abs(exact).max())


def test_fig_5_antiparallel_pairs_stay_positive_and_differ_from_the_whole():
    g = gas.pair_distribution(DILUTE, 0, Y, spins="antiparallel", antiparallel_energy=dilute_antiparallel_energy)
    assert g.min() > -1e-8 and np.abs(g - gas.pair_distribution(DILUTE, 0, Y))[S > 1].max() > 0.1


def test_fig_6_the_agreement_is_very_good_only_with_the_exact_antiparallel_energy():
    exact = references.high_density_limit(0, Y, antiparallel=True)
    holes = [
        gas.pair_correlation(DENSE, 0, Y, spins="antiparallel", antiparallel_energy=e) for e in (uniform.pw92_rpa, None)
    ]
    with_exact, with_default = np.abs(np.array(holes) / DENSE - exact).max(axis=1)
    assert with_exact < 0.01 and with_default > 0.02


@pytest.mark.parametrize("rs", [2, 5])
def test_fig_8_the_plasmon_part_decays_gradually_as_with_richardson_ashcroft(rs):
    q = np.linspace(0.001, 1.8, 19)
    model, plasmon = gas.kinetic_energy_analysis(rs, 0, q), math.sqrt(3 / rs**3) / 4
    assert model[0] == pytest.approx(plasmon, rel=1e-3) and (np.diff(model) < 0).all()
    assert_allclose(model, references.kinetic_energy_analysis("ra", rs, q), atol=0.1 * plasmon)
