import mpmath
import numpy as np
import pytest

import srfunc
from kernel_tables import by_kernel, kernel_of, rows
from srfunc import get_kernel
from srfunc.uniform import density, fermi_wavevector

VALUES = by_kernel("kernel_values")
DYNAMIC = ["cp-simple", "cp-general", "ra", "gki", "mcp07", "rmcp07"]
ON_PW92 = [*DYNAMIC, "alda", "mcs", "cdop", "akck"]
ALL = [*ON_PW92, "rpa", "ralda", "toulouse"]


def pw92_xc(n):
    rs = mpmath.cbrt(3 / (4 * mpmath.pi * n))
    series = 7.5957 * rs**0.5 + 3.5876 * rs + 1.6382 * rs**1.5 + 0.49294 * rs**2
    correlation = -0.062182 * (1 + 0.21370 * rs) * mpmath.log(1 + 1 / (0.062182 * series))
    return -0.75 * mpmath.cbrt(3 * n / mpmath.pi) + correlation


def test_all_are_listed_and_described():
    assert set(ALL) <= set(srfunc.list_kernels())
    assert all(get_kernel(name).summary and get_kernel(name).citations for name in ALL)
    assert [name for name in ALL if get_kernel(name).dynamic] == DYNAMIC


@pytest.mark.parametrize("name", VALUES)
def test_reference_values(name):
    for row in VALUES[name]:
        f = kernel_of(row).evaluate(row["rs"], row["q_over_kF"] * fermi_wavevector(row["rs"]), row["u"])
        assert f == pytest.approx(row["fxc"], rel=1e-10), row


def test_reference_coefficients_of_constantin_and_pitarke():
    for rs, *expected in map(dict.values, rows("cp07_coefficients")):
        limits = [get_kernel("cp-general", route=route).evaluate(rs, 0, [0, np.inf]) for route in ("definition", "fit")]
        _, B, C, _ = get_kernel("cp-general").coefficients(rs)
        assert [*np.ravel(limits), B, C] == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("name", ON_PW92)
@pytest.mark.parametrize("rs", [0.3, 2, 9])
def test_compressibility_sum_rule(name, rs):
    expected = float(mpmath.diff(lambda n: n * pw92_xc(n), density(rs), 2))
    assert get_kernel(name).evaluate(rs, [0, 1e-7]) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("name", DYNAMIC)
@pytest.mark.parametrize("rs", [0.3, 2, 9])
def test_third_moment_sum_rule(name, rs):
    def term(power):  # Eq. 7 of Constantin and Pitarke
        return density(rs) ** power * mpmath.diff(lambda n: pw92_xc(n) / n**power, density(rs))

    expected = float(-0.8 * term(2 / 3) + 6 * term(1 / 3))
    assert get_kernel(name).evaluate(rs, 0, [1e16, np.inf]) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("name", ["cp-general", "mcs", "cdop", "ra", "akck", "mcp07", "rmcp07"])
def test_large_wave_vectors_give_b_and_c(name):
    row = rows("cp07_coefficients")[5]
    rs, kf, kernel = row["rs"], fermi_wavevector(row["rs"]), get_kernel(name)
    contact = -4 * np.pi * row["C"] / kf**2
    assert kernel.evaluate(rs, [1e9, 1e200, np.inf]) == pytest.approx(contact, rel=1e-11)
    if name != "ra":  # which has a B of its own
        B = row["B"] - row["C"] / kf**2 * (name == "cp-general")
        assert (kernel.evaluate(rs, 1e3) - contact) * 1e6 == pytest.approx(-4 * np.pi * B, rel=1e-4)


@pytest.mark.parametrize("name", ALL)
def test_finite_at_every_extreme(name):
    extremes = np.array([0, 1e-300, 1e-9, 1, 1e9, 1e308, np.inf])
    f = get_kernel(name).evaluate(np.array([0.1, 10])[:, None, None], extremes[:, None], extremes)
    assert f.shape == (2, 7, 7)
    assert np.isfinite(f).all()


@pytest.mark.parametrize("name", DYNAMIC)
def test_static_freezes_the_frequency(name):
    at_rest = get_kernel(name).evaluate(4, 0.4)
    assert get_kernel(name, static=True).evaluate(4, 0.4, [0.5, 3]) == pytest.approx([at_rest] * 2, rel=1e-15)
    assert get_kernel(name).evaluate(4, 0.4, 3) != pytest.approx(at_rest, rel=0.01)


def test_dynamic_mcp07_joins_gki_to_its_static_form():
    mcp07, u = get_kernel("mcp07"), [0.1, 1, 10]
    assert mcp07.evaluate(4, 0, u) == pytest.approx(get_kernel("gki").evaluate(4, 0, u), rel=1e-13)
    assert mcp07.evaluate(4, 8, u) == pytest.approx(mcp07.evaluate(4, 8), rel=1e-13)


def test_gki_has_the_imaginary_part_of_gross_and_kohn():
    """Im f → −23π/15 ω^(−3/2) is f(iu) − f(∞) → −(23π/15) √2 u^(−3/2)."""
    gki = get_kernel("gki")
    assert (gki.evaluate(2, 0, 1e6) - gki.evaluate(2, 0, np.inf)) * 1e9 == pytest.approx(
        -23 * np.pi / 15 * np.sqrt(2), rel=2e-3
    )
