import numpy as np
import pytest

from srfunc import Formula, SrfuncError, gas, get_functional, get_kernel, uniform

RS = np.array([0.5, 2, 8])


def test_the_complement_is_the_functionals_own_kernel():
    lda = get_functional("pmgb-lda", mu=0.5)
    expected = lda.evaluate(uniform.density(RS), order=2)["v2rho2"]
    for functional in ("pmgb-lda", lda):
        kernel = get_kernel("alda", 0.5, functional=functional, complement=True)
        assert kernel.evaluate(RS, 1.0) == pytest.approx(expected, rel=1e-12)


def test_an_lda_on_pw92_gives_the_default_and_its_energy():
    kernel = get_kernel("alda:functional=pmgb-lda")
    assert kernel.evaluate(RS, 0) == pytest.approx(get_kernel("alda").evaluate(RS, 0), rel=1e-12)
    assert gas.acfd_correlation(kernel, 4) == pytest.approx(-0.01780215, abs=2e-8)


@pytest.mark.parametrize("interaction", ["erf", "erfgau"])
@pytest.mark.parametrize("complement", [False, True])
def test_with_mu_the_default_is_the_mu_lda(interaction, complement):
    default = get_kernel("alda", 1, interaction=interaction, complement=complement)
    assert default.evaluate(RS, 0) == pytest.approx(default.with_options(functional="mu-lda").evaluate(RS, 0), rel=1e-4)


def test_a_full_range_lda():
    slater = get_functional(Formula("slater", exchange=lambda d: uniform.exchange(d.rs)))
    assert get_kernel("alda", functional=slater).evaluate(RS, 0) == pytest.approx(get_kernel("ralda").evaluate(RS, 0))
    with pytest.raises(SrfuncError, match="no μ to set"):
        get_kernel("alda", 1, functional=slater)


@pytest.mark.parametrize(
    ("functional", "named"),
    [("mu-pbe", "needs an LDA"), ("mu-lda:mu=2", "differs from the kernel"), ("mu-ldaa", "Did you mean 'mu-lda'")],
)
def test_refuses(functional, named):
    with pytest.raises(SrfuncError, match=named):
        get_kernel("alda", 1, functional=functional)
