"""What Toulouse, Colonna and Savin, J. Chem. Phys. 122, 014110 (2005), say of their figures, held against ours."""

import functools
import math

import numpy as np
import pytest
from scipy.signal import argrelmax

import srfunc
from srfunc.reproduce.papers.toulouse_colonna_savin_2005 import ACCURATE, PAPER, hole_integrand

# Two curves of exchange look as one in the paper's figures when they are this close, under 1% of the axis.
LINE_WIDTH = 0.02


@functools.cache
def drawn(number):
    return PAPER.figures[number - 1].draw()


def curves(number, panel=0):
    """x, and the curves in the order of the legend."""
    lines = drawn(number).axes[panel].get_lines()
    return lines[0].get_xdata(), *(line.get_ydata() for line in lines)


def joins_at(mu, curve, exact, width=LINE_WIDTH):
    """The μ beyond which the curve stays within a line's width of the exact one, and the energy there."""
    last = np.flatnonzero(abs(curve - exact) > width)[-1]
    return mu[last + 1], exact[last + 1]


@pytest.mark.parametrize("number", range(1, 14))
def test_every_figure_is_whole(number):
    assert PAPER.figures[number - 1].number == number
    for panel in drawn(number).axes:
        assert panel.get_xlabel() and panel.get_ylabel() and panel.get_legend()
        assert all(np.isfinite(line.get_ydata()).all() for line in panel.get_lines())
        assert number > 10 or panel.get_lines()[0].get_label().startswith(ACCURATE)


def test_fig_1_the_lda_joins_near_2_5_with_erfgau_and_near_3_with_erf():
    mu, exact_erf, lda_erf, exact_erfgau, lda_erfgau = curves(1)
    assert abs(lda_erf[0]) < abs(exact_erf[0])
    assert joins_at(mu, lda_erfgau, exact_erfgau) == pytest.approx((2.5, -0.75), rel=0.06)
    assert joins_at(mu, lda_erf, exact_erf) == pytest.approx((3, -0.5), rel=0.06)


def test_fig_1_the_curves_truly_cross_only_near_4():
    mu, _, _, exact, lda = curves(1)
    assert mu[np.argmax(lda < exact)] == pytest.approx(3.9, abs=0.15)


def test_fig_2_the_lda_overestimates_alike_for_both_and_only_erfgau_has_a_bump():
    mu, exact_erf, lda_erf, exact_erfgau, lda_erfgau = curves(2)
    # A line covers the same share of the axis as in Fig. 1. The accurate curve is known to a third of that.
    width = LINE_WIDTH * lda_erf[0] / curves(1)[1][0]
    assert srfunc.reference.shipped("Be").error.max() < width / 3
    assert lda_erf[0] == lda_erfgau[0] < 2 * exact_erf[0]
    erf, erfgau = (joins_at(mu, *pair, width)[0] for pair in ((lda_erf, exact_erf), (lda_erfgau, exact_erfgau)))
    # The paper has the LDA's range end above 4, and the interactions nearer than the 3 and 2.5 of exchange.
    assert 4 < erfgau < erf < 3 / 2.5 * erfgau
    assert np.all(np.diff(exact_erf) >= 0)
    assert mu[argrelmax(exact_erfgau)] == pytest.approx([0.2], abs=0.03)


def test_fig_3_the_lda_comes_right_in_the_valence_shell_before_the_core():
    def errors(panel):
        r, exact, lda = curves(3, panel)
        return abs(lda - exact)[r < 1].max(), abs(lda - exact)[r > 1.2].max()

    _, exact, lda = curves(3, 0)
    assert np.all(lda < exact)
    core, valence = np.transpose([errors(panel) for panel in range(4)])
    assert valence[0] > 0.015 and np.all(valence[1:] < 0.006)
    assert np.all(core[:3] > 0.035) and core[3] < 0.015


def test_fig_4_a_local_mu_removes_most_of_the_error():
    _, exact, lda, *local = curves(4)
    assert all(abs(curve[0] - exact[0]) < abs(lda[0] - exact[0]) / 4 for curve in local)


def test_figs_5_and_9_only_gradients_show_the_shells():
    def borders(r, curve):
        return r[argrelmax(curve)][r[argrelmax(curve)] < 3].tolist()

    r, exact, fermi, screening, gradient = curves(5)
    assert borders(r, fermi) == borders(r, screening) == []
    for curve in (exact, gradient, curves(9)[2]):
        assert borders(r, curve) == pytest.approx([0.8], abs=0.1)


def test_fig_6_the_integration_by_parts_keeps_the_shape():
    r, exact, _, gea, laplacian = curves(6)
    assert abs(gea - laplacian).max() < 0.2 * abs(gea).max()
    assert r[[gea.argmin(), laplacian.argmin()]] == pytest.approx(r[exact.argmin()], abs=0.05)


def test_fig_7_gradients_halve_the_error_and_join_sooner():
    mu, exact, lda, gea, pbe = curves(7)
    assert ((gea - exact) / (lda - exact))[mu < 1] == pytest.approx(0.5, abs=0.1)
    assert joins_at(mu, gea, exact)[0] < 2 < joins_at(mu, lda, exact)[0]
    assert abs(gea - lda)[mu > 3.1].max() < LINE_WIDTH
    assert pbe == pytest.approx(gea, rel=0.012)


def test_fig_8_pbe_beats_lda_and_gea_at_intermediate_mu():
    mu, exact, *others = curves(8)
    lda, gea, pbe = abs(others - exact)
    assert np.all((pbe < np.minimum(lda, gea))[mu < 4.5])
    assert pbe[mu > 0.3].max() < 0.009 and pbe[0] > 0.03
    assert others[1].max() > 0  # the gradient expansion breaks down


def test_fig_8_the_gea_hardly_extends_the_range_of_the_lda_though_the_paper_says_so():
    mu, exact, lda, gea, _ = curves(8)
    ratio = abs((gea - exact) / (lda - exact))
    assert np.all(ratio[(mu > 3) & (mu < 4.2)] > 0.7)
    assert np.all(ratio[mu > 4.6] > 1)


def test_fig_10_pbe_overcorrects_for_ne6_plus():
    mu, exact, lda, pbe = curves(10)
    assert np.all((lda < exact)[mu < 10])
    assert np.all(exact < pbe)


def test_fig_11_a_finite_mu_cuts_off_the_oscillations():
    z, _, coulomb, short_range = curves(11)
    assert abs(short_range[z > 20]).max() < 0.01 * abs(coulomb[z > 20]).max()


@pytest.mark.parametrize("s", [0, 1])
def test_fig_11_the_integrand_gives_the_gea(s):
    z, n = np.linspace(0.01, 80, 16000), 1 / (3 * math.pi**2)
    gea = srfunc.get_functional("mu-gea", mu=0.2, part="x").evaluate(n, (2 * s * n) ** 2, order=0)["zk"]
    assert np.trapezoid(hole_integrand(z, s, 0.2), z) == pytest.approx(gea[0], rel=1e-4)


def test_fig_12_only_erfgau_raises_the_gradient_term():
    a, erf, erfgau, coulomb = curves(12)
    assert (erf[0], erfgau[0]) == pytest.approx((7 / 81, 7 / 81))
    assert np.all(np.diff(erf) < 0)
    assert np.all((erfgau > coulomb)[(a > 0) & (a < 0.15)]) and erfgau[-1] < 0.01 * coulomb[-1]


def test_fig_13_kappa_rises_from_the_lieb_oxford_value():
    for kappa in curves(13)[1:]:
        assert kappa[0] == pytest.approx(1.6358 / 0.738559 - 1, rel=1e-5)
        assert np.all(np.diff(kappa) > 0)
