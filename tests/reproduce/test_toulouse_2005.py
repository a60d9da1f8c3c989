"""What Toulouse, Phys. Rev. B 72, 035117 (2005), says of its figures."""

import numpy as np
import pytest

from srfunc.kernel import exact_limits
from srfunc.reproduce import kernel_panels
from srfunc.reproduce.kernel_panels import energy_error
from srfunc.reproduce.papers import toulouse_2005
from srfunc.reproduce.papers.toulouse_2005 import PAPER, distribution, toulouse

LEVELS = ("rpa", "g0w0")
SERIES = (0.2, 0.3, 0.5, 1, None)


def test_figs_1_to_3_the_rpa_overdoes_correlation():
    rpa, g0w0 = (distribution(5.0, None, level) for level in LEVELS)
    assert np.all(rpa.occupation([1.1, 1.5, 2]) > g0w0.occupation([1.1, 1.5, 2]))
    assert rpa.z_factor < 0.6 * g0w0.z_factor
    assert rpa.excited_fraction > 1.5 * g0w0.excited_fraction


def test_fig_2_the_rpa_jump_turns_negative_beyond_7():
    assert distribution(7.0, None, "rpa").z_factor > 0 > distribution(8.0, None, "rpa").z_factor


def test_fig_4_g0w0_beats_the_rpa_but_is_not_as_close_to_the_virial_theorem_as_said():
    rpa, g0w0 = (distribution(5.0, None, level).delta2 / toulouse().moments(5).delta2 for level in LEVELS)
    assert rpa > 1.8
    assert g0w0 == pytest.approx(1.24, abs=0.01)


def test_fig_5_holds_for_the_fits_but_not_for_the_converged_moment():
    rs = np.array([4, 5, 8, 10])
    ratio = toulouse().moments(rs).delta4 / toulouse(delta4="gz").moments(rs).delta4
    assert ratio[:2] == pytest.approx(1, abs=0.08)
    assert np.all(ratio[2:] > 1.3)
    assert distribution(5.0, None, "g0w0").delta4 > 1.8 * toulouse().moments(5).delta4


def test_figs_6_to_8_a_weaker_interaction_leaves_a_sharper_step_on_which_the_methods_agree_better():
    weak, full = ([distribution(5.0, mu, level) for level in LEVELS] for mu in (0.3, None))
    assert weak[1].excited_fraction < full[1].excited_fraction
    assert 0 < weak[1].z_factor - weak[0].z_factor < full[1].z_factor - full[0].z_factor
    assert 1 - weak[1].z_factor > 0.8 * (1 - full[1].z_factor)  # most of the fall is over by μ = 0.3


def test_figs_9_and_10_at_small_mu():
    g0w0, fitted = distribution(5.0, 0.3, "g0w0"), toulouse(0.3).moments(5)
    assert g0w0.delta2 / fitted.delta2 == pytest.approx(2 / 3, abs=0.02)  # the paper blames its numerics for this
    assert g0w0.delta4 == pytest.approx(fitted.delta4, rel=0.08)


def test_fig_11_b_agrees_with_monte_carlo_except_in_the_rpa():
    rs = np.linspace(2, 10, 9)
    for source in ("g0w0", "gz"):
        assert pytest.approx(exact_limits(rs).B, rel=0.17) == toulouse(delta4=source).coefficients(rs).B
    assert np.all(toulouse(delta4="rpa").coefficients(rs).B > 1.3 * exact_limits(rs).B)


def test_fig_12_the_kernels_differ_most_near_twice_the_fermi_wave_vector():
    Q = np.linspace(0, 6, 121)
    own, *others = kernel_panels.static_kernels({name: name for name in ("toulouse", "mcs", "cdop")}, 5, Q).values()
    for other in others:
        assert own == pytest.approx(other, rel=0.17)
        assert Q[np.argmax(np.abs(own - other))] == pytest.approx(2.1, abs=0.2)


def test_fig_13_a_smaller_mu_makes_the_kernel_more_local():
    kernels, r = [toulouse(mu) for mu in SERIES], np.linspace(0.5, 20, 400)
    in_r = np.array([kernel.real_space(5, r).regular for kernel in kernels])
    assert np.all(np.diff([np.ptp(kernel.evaluate(5, [0, np.inf])) for kernel in kernels]) > 0)
    assert np.all(np.diff([kernel.scaled_corner(5) for kernel in kernels[:-1]]) < 0)
    assert np.all(np.diff(in_r.max(axis=1)) > 0)  # the first oscillation
    assert np.all(np.diff(np.argmax(in_r > -0.05, axis=1)) > 0)  # the extent


def test_the_complement_fades_as_mu_grows():
    tails = [toulouse(mu, complement=True).real_space(5, np.linspace(5, 40, 100)).regular for mu in (0.2, 0.5, 1, 3)]
    assert np.all(np.diff(np.abs(tails).max(axis=1)) < 0)


def test_fig_14_the_step_is_as_good_as_the_monte_carlo_fits():
    rpa, own, mcs, cdop = (energy_error(name, [2, 5, 10]) for name in ("rpa", "toulouse", "mcs", "cdop"))
    assert np.all(np.abs(own) < 0.4 * np.abs(rpa))
    assert own == pytest.approx(mcs, abs=1.0)
    assert own == pytest.approx(cdop, abs=1.4)
    assert energy_error("rpa", 1e-5) == pytest.approx(-24.179, abs=0.3)  # second-order exchange, less PW92's error


def test_fig_15_the_long_range_rpa_is_good_at_high_density_and_the_kernel_mends_it_at_low():
    assert abs(energy_error("rpa:mu=1", 0.5)) < 0.1 * abs(energy_error("rpa", 0.5))
    rs = [2, 5, 10]
    assert np.all(np.abs(energy_error("toulouse:mu=1", rs)) < 0.35 * np.abs(energy_error("rpa:mu=1", rs)))


def test_every_figure_is_drawn_and_labelled(monkeypatch):
    for name, values in {"DENSITIES": (5.0,), "RANGES": (0.3,), "WEAK_RANGES": (0.0,)}.items():
        monkeypatch.setattr(toulouse_2005, name, values)
    assert [figure.number for figure in PAPER.figures] == list(range(1, 16))
    for figure in PAPER.figures:
        for axes in figure.draw().axes:
            assert axes.get_xlabel() and axes.get_ylabel() and axes.get_legend()


@pytest.mark.slow
def test_fig_3_g0w0_and_ccd_lie_around_gori_giorgi_and_ziesche():
    fit = distribution(5.0, None, "gz").excited_fraction
    assert distribution(5.0, None, "g0w0").excited_fraction / fit == pytest.approx(1.07, abs=0.01)
    assert toulouse_2005.ring_ccd_excited_fraction(5.0) / fit == pytest.approx(0.86, abs=0.01)


def test_fig_5_the_fit_of_farid_et_al_is_constantly_below():
    ratios = [toulouse_2005.fher_delta4(rs) / distribution(rs, None, "gz").delta4 for rs in toulouse_2005.DENSITIES]
    assert 0.4 < min(ratios) <= max(ratios) < 1
