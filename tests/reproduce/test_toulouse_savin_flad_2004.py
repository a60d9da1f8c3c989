"""What the paper says about its figures."""

import math

import numpy as np
import pytest

import srfunc
from electron_gas import table
from srfunc import gas, uniform
from srfunc.reproduce.papers.toulouse_savin_flad_2004 import ERFGAU, PAPER, large_mu_limit, short_range


def test_every_figure_is_listed_and_one_draws():
    assert [figure.number for figure in PAPER.figures] == list(range(1, 8))
    assert all(panel.get_xlabel() and panel.get_legend() for panel in PAPER.figures[5].draw().axes)


def test_fig_1_the_scaled_erfgau_starts_flat_and_ends_as_erf():
    mu = np.array([1e-3, 50])
    erf, erfgau = (uniform.short_range_exchange(1.0, mu, srfunc.get_interaction(name)) for name in ("erf", "erfgau"))
    assert (erf[0] - uniform.exchange(1.0)) / mu[0] == pytest.approx(1 / math.sqrt(math.pi), rel=1e-3)
    assert abs(erfgau[0] - uniform.exchange(1.0)) / mu[0] < 1e-3
    assert erfgau[1] == pytest.approx(erf[1], rel=1e-3)


def test_fig_2_the_published_fit_is_within_3_mha_of_ring_ccd():
    rows = table("ring_ccd")[4:10]
    fit = uniform.short_range_correlation(rows["rs"], rows["mu"], srfunc.get_interaction("erf"))
    assert np.abs(fit - rows["sr_eq14"]).max() < 3e-3


def test_fig_3_the_methods_differ_most_at_high_density_but_visibly_at_rs_2_too():
    """The paper sees a difference only at r_s = 0.5."""
    dense, dilute = (
        (short_range(rs, mu, ERFGAU, "ccd") - short_range(rs, mu, ERFGAU, "fhnc"))[0]
        for rs, mu in ((0.5, (10, 150)), (2, (2, 25)))
    )
    assert dense > 2 * dilute > 4e-3


def test_fig_4_fhnc_comes_closer_to_the_exact_limit_than_ccd_which_is_good_at_high_density():
    ccd, fhnc = (25**2 * short_range(2, (2, 25), ERFGAU, method)[1] / large_mu_limit(2) for method in ("ccd", "fhnc"))
    assert 1 < fhnc < 1.2 and ccd > 1.3
    assert 150**2 * short_range(0.5, (10, 150), ERFGAU, "ccd")[1] == pytest.approx(large_mu_limit(0.5), rel=0.1)


def test_fig_5_a_finite_mu_removes_the_cusp_digs_a_minimum_and_keeps_the_tail():
    r = np.array([0, 1e-3, 0.5, 10])
    coulomb, smooth = gas.fhnc(1).jastrow_exponent(r), gas.fhnc(1, 5, ERFGAU).jastrow_exponent(r)
    assert abs(smooth[1] - smooth[0]) < 1e-3 * (coulomb[1] - coulomb[0])
    assert smooth[2] < smooth[0]
    assert smooth[3] == pytest.approx(coulomb[3], rel=1e-3)


def test_fig_6_only_erfgau_attracts_and_most_near_q_equal_mu():
    q = np.linspace(0.05, 3, 300)
    erf, erfgau = (srfunc.get_interaction(name).fourier(q, 0.5) for name in ("erf", ERFGAU))
    assert erf.min() > 0
    assert (q[erfgau.argmin()], erfgau.min()) == pytest.approx((0.5, -5.6 / 0.5**2), rel=0.03)


def test_fig_7_the_boundary_is_near_mu_root_rs_equal_1():
    assert [gas.critical_mu(rs, ERFGAU) * math.sqrt(rs) for rs in (0.2, 1, 10)] == pytest.approx([1, 1, 1], abs=0.08)
    assert gas.critical_mu(0.5, ERFGAU, "fhnc") == pytest.approx(1.4, abs=0.1)
