"""What Constantin and Pitarke, Phys. Rev. B 75, 245127 (2007), say of their figures."""

import numpy as np
import pytest

from srfunc import get_kernel
from srfunc.reproduce.kernel_panels import energy_error, static_kernels
from srfunc.reproduce.papers.constantin_pitarke_2007 import HOLE, PAPER, RA, frequency_analyses, wavevector_analyses


def test_fig_1_only_their_kernels_are_monotonic():
    names = {name: name for name in ("cp-simple", "cp-general", "cdop", "ra")}
    curves = static_kernels(names, 2.07, np.linspace(0, 6, 61))
    assert [bool(np.all(np.diff(curve) > 0)) for curve in curves.values()] == [True, True, False, False]


@pytest.mark.parametrize("rs", [1, 4])
def test_fig_2_the_minimum_in_frequency_is_at_eq_13(rs):
    kernel, u = get_kernel("cp-general"), np.linspace(0, 2, 20001)
    a, c = np.exp(10.5 / (1 + rs) ** 6.5) + 0.5, kernel.evaluate(rs, 0, np.inf) / kernel.evaluate(rs, 0)
    assert u[np.argmin(kernel.evaluate(rs, 0, u))] == pytest.approx((np.hypot(1 - c, a) - (1 - c)) / a, abs=1e-4)


@pytest.mark.parametrize("rs", [2.07, 4, 6])
def test_figs_3_to_5_the_dynamic_kernel_follows_the_exact_analysis(rs):
    curves = wavevector_analyses(rs, np.linspace(0.1, 2, 20))
    depth = np.abs(curves[HOLE]).max()
    miss = {name: np.abs(curve - curves[HOLE]).max() / depth for name, curve in curves.items()}
    assert miss["Eq. 12"] < min(0.1, miss["Eq. 12, static"], miss["RPA"] / 4)
    assert np.all(curves["RPA"][3:] < curves[HOLE][3:])
    assert curves["Eq. 4"] == pytest.approx(curves["Eq. 12"], abs=0.07 * depth)


def test_fig_6_nearly_coincides_with_richardson_and_ashcroft():
    curves = frequency_analyses(4, np.linspace(0, 1, 6))
    assert curves["Eq. 12"] == pytest.approx(curves[RA], rel=0.05)
    assert curves["Eq. 4"] == pytest.approx(curves["Eq. 12"], rel=0.09)


def test_fig_7_is_close_to_them_only_on_the_scale_of_fig_6():
    x = np.array([2, 2.5, 3, 4, 5.5, 8, 12])
    curves = frequency_analyses(4, x)
    assert curves["Eq. 12"] == pytest.approx(curves[RA], abs=0.21)
    assert np.all(curves["Eq. 12"][x > 5] > 0) and np.all(curves[RA] < 0)


def test_fig_8_ranks_the_kernels():
    rs = [1, 2, 4, 6, 10, 15]
    ra, general, simple, cdop = (
        np.abs(energy_error(name, rs)).mean() for name in ("ra", "cp-general", "cp-simple", "cdop")
    )
    assert ra < general < simple / 2
    assert general < cdop / 4
    assert energy_error("cp-general", 0.1) > 10  # "apart from the very high-density regime"


def test_every_figure_is_drawn_and_labelled():
    assert [figure.number for figure in PAPER.figures] == list(range(1, 9))
    for figure in PAPER.figures:
        (axes,) = figure.draw().axes
        assert axes.get_xlabel() and axes.get_ylabel() and axes.get_legend()
