import numpy as np
import pytest

from kernel_tables import rows
from srfunc import SrfuncError, SrfuncWarning, get_functional, get_kernel
from srfunc.uniform import density, fermi_wavevector


def test_reference_coefficients():
    for rs, mu, *expected in map(dict.values, rows("t05_coefficients")):
        kernel, fitted = get_kernel("toulouse", mu), get_kernel("toulouse", mu, route="fit")
        found = [*kernel.coefficients(rs), *kernel.moments(rs), *fitted.coefficients(rs)]
        assert found == pytest.approx(expected, rel=1e-10, abs=0), (rs, mu)


def test_reference_real_space():
    for rs, mu, r, expected in map(dict.values, rows("t05_real_space")):
        assert get_kernel("toulouse", mu).real_space(rs, r).regular == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("mu", [None, 0.7, 8])
def test_compressibility_sum_rule(mu):
    """Against a difference quotient of the μ-LDA's energy, whose fit of c₁ has more digits."""
    n, lda = density(3.0) * np.array([0.999, 1, 1.001]), get_functional("mu-lda")
    energy = lda.evaluate(n, order=0, mu=0)["zk"] - lda.evaluate(n, order=0, mu=mu or np.inf)["zk"]
    expected = np.diff(n * energy, 2)[0] / (0.001 * n[1]) ** 2
    assert get_kernel("toulouse", mu).evaluate(3, 0) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("mu", "source", "expected"),
    [(None, "rpa", 3.7092), (None, "g0w0", 1.6814), (1, "rpa", 2.4536), (1, "g0w0", 1.3435)],
)
def test_each_delta4(mu, source, expected):
    assert get_kernel("toulouse", mu, delta4=source).moments(5).delta4 == pytest.approx(expected, abs=5e-5)


def test_gori_giorgi_ziesche_delta4():
    expected = 8 * 0.271191 - 16 * 0.009998 - 32 * 0.036383 + 64 * 0.006706
    assert get_kernel("toulouse:delta4=gz").moments(4).delta4 == pytest.approx(expected)


def test_a_delta4_of_ones_own():
    converged = get_kernel("toulouse", delta4=lambda rs, mu: 3.1716)
    assert pytest.approx(1.54, abs=0.005) == converged.coefficients(5).B


def test_the_complement_adds_up_to_coulomb():
    parts = [get_kernel("toulouse", 0.5, complement=complement) for complement in (False, True)]
    for quantity in (
        lambda kernel: kernel.evaluate(5, [0, 0.5, 0.84, 3]),
        lambda kernel: kernel.coefficients(5),
        lambda kernel: kernel.real_space(5, 1.5),
        lambda kernel: kernel.effective_interaction(5, 1.5),
    ):
        assert np.add(*map(quantity, parts)) == pytest.approx(np.array(quantity(get_kernel("toulouse"))), rel=1e-13)


def test_the_ends_of_mu():
    coulomb = get_kernel("toulouse").evaluate(4, 2)
    found = [get_kernel("toulouse", mu, complement=c).evaluate(4, 2) for mu in (0, np.inf) for c in (False, True)]
    assert found == [0, coulomb, coulomb, 0]


def test_a_negative_b_warns_and_has_no_limit_and_no_transform():
    kernel = get_kernel("toulouse", 0.1)
    A, B, C = kernel.coefficients(1)
    with pytest.warns(SrfuncWarning, match="μ·rs > 1.*B ≤ 0"):
        assert kernel.evaluate(1, 2.0) == pytest.approx(-4 * np.pi * (C / fermi_wavevector(1) ** 2 + B / 4))
    with pytest.warns(SrfuncWarning), pytest.raises(SrfuncError, match="diverges at rs = 1, q/kF = 0,"):
        kernel.evaluate(1, [1, 0])
    with pytest.raises(SrfuncError, match="no real-space form"):
        kernel.real_space([5, 1], 1)
    assert B < 0 < A - C


@pytest.mark.parametrize(("mu", "rs", "named"), [(None, 12, "0.1 ≤ rs ≤ 10"), (50, 4, "0.1 ≤ μ ≤ 30")])
def test_warns_once_outside_its_range(mu, rs, named):
    with pytest.warns(SrfuncWarning, match=named) as caught:
        get_kernel("toulouse", mu).evaluate([rs, rs + 1], 1)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("name", "named"),
    [("toulouse:route=fit,delta4=rpa", "route=definition"), ("toulouse:mu=1,delta4=gz", "Coulomb interaction only")],
)
def test_options_that_do_not_go_together(name, named):
    with pytest.raises(SrfuncError, match=named):
        get_kernel(name)
