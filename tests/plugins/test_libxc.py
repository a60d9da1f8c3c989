"""`libxc:NAME`, against PySCF's own wrapper, srfunc's formulas and exact limits."""

import itertools
import pickle
import sys
import types
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import srfunc
from srfunc import SrfuncError, SrfuncWarning, get_functional, uniform
from srfunc_plugins.libxc import bundled

libxc = pytest.importorskip("pyscf.dft.libxc")

N = np.array([1e-3, 0.05, 0.7, 20.0])
SIGMA = N ** (8 / 3) * np.array([90.0, 30.0, 5.0, 1.0])
RHO2 = np.column_stack([0.7 * N, 0.3 * N])
SIGMA2 = np.column_stack([0.5 * SIGMA, 0.15 * SIGMA, 0.1 * SIGMA])


def assert_same(found, expected, rtol=1e-10):
    assert found.keys() >= expected.keys()
    for key in expected:
        np.testing.assert_allclose(found[key], expected[key], rtol=rtol, err_msg=key)


@pytest.mark.parametrize(("name", "mu"), [("GGA_C_PBE", 0), ("GGA_X_HJS_PBE", 0.7), ("HYB_GGA_XC_LC_BLYP", 0.2)])
def test_two_spins_to_third_order_match_pyscf(name, mu):
    gradients = np.random.default_rng(1).normal(size=(2, 3, len(N))) * N ** (4 / 3)
    sigma = np.einsum("sxn,txn->nst", gradients, gradients).reshape(-1, 4)[:, [0, 1, 3]]
    rho = np.concatenate([RHO2.T[:, None], gradients], axis=1)
    zk, *orders = libxc.eval_xc(name, rho, spin=1, deriv=3, omega=mu or None)
    expected = [zk, *(block for order in orders for block in order if block is not None)]
    found = get_functional(f"libxc:{name}", mu=mu).evaluate(RHO2, sigma, order=3)
    assert_same(found, dict(zip(found, expected, strict=True)))


@pytest.mark.parametrize("mu", [0, 0.2, 1.3])
@pytest.mark.parametrize(
    ("name", "ours", "part", "rtol"),
    [
        ("LDA_X_ERF", "mu-lda", "x", 1e-9),
        ("GGA_X_PBE_ERF_GWS", "gws-pbe", "x", 1e-6),
        ("LDA_C_PW_ERF", "pmgb-lda", "c", 1e-4),  # its parameter is not called _omega
    ],
)
def test_mu_reaches_the_functional_and_zero_is_the_coulomb_limit(name, ours, part, rtol, mu):
    expected = get_functional(ours, mu=mu, part=part).evaluate(RHO2, SIGMA2, order=0)
    assert_same(get_functional(f"libxc:{name}", mu=mu).evaluate(RHO2, SIGMA2, order=0), expected, rtol)


def test_mu_per_point_and_its_derivative():
    settings = {"mu": [0, 0.3, 0.9, np.inf], "dmu": True}
    expected = get_functional("mu-lda", part="x").evaluate(N, **settings)
    assert_same(get_functional("libxc:LDA_X_ERF").evaluate(N, **settings), expected, 1e-8)


@pytest.mark.parametrize("name", ["GGA_X_PBE", "GGA_X_B86"])  # B86 has an exponent that is called _omega
def test_a_functional_without_a_range_refuses_mu(name):
    with pytest.raises(SrfuncError, match="full-range"):
        get_functional(f"libxc:{name}", mu=0.5)
    rho = np.stack([N, np.sqrt(SIGMA), 0 * N, 0 * N])
    assert_same(get_functional(f"libxc:{name}").evaluate(N, SIGMA), {"zk": libxc.eval_xc(name, rho)[0]})


def test_parameters_are_options():
    revised = get_functional("libxc:GGA_X_PBE_R").evaluate(N, SIGMA)
    assert_same(get_functional("libxc:GGA_X_PBE:kappa=1.245").evaluate(N, SIGMA), revised)
    solids = get_functional("libxc:GGA_X_PBE_SOL").evaluate(N, SIGMA)
    assert_same(get_functional("libxc:GGA_X_PBE", libxc_mu=10 / 81).evaluate(N, SIGMA), solids)
    with pytest.raises(SrfuncError, match="Unknown option"):
        get_functional("libxc:LDA_X_ERF", mu=0.5, omega=0.3)


@pytest.mark.parametrize("name", ["LIBXC:gga-x-pbe", "libxc:XC_GGA_X_PBE", "libxc:101"])
def test_spellings(name):
    f = get_functional(name)
    assert (f.name, f.family, f.part, f.mu) == ("libxc:GGA_X_PBE", "gga", "x", 0)
    assert f.citations[0].doi == "10.1103/PhysRevLett.77.3865"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("GGA_X_HJS_PEB", "Did you mean libxc:GGA_X_HJS_PBE"),
        ("PBE", "libxc:GGA_C_PBE"),
        ("", "full name"),
        ("99999999999999", "no functional"),
        ("LDA_K_TF", "kinetic"),
        ("LDA_X_2D", "two dimensions"),
        ("GGA_X_LB", "no energy"),
        ("LDA_X_ERF:interaction=erfgau", "made for erf"),
        ("LDA_X_ERF:part=c", "no separate part"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(SrfuncError, match=message):
        get_functional(f"libxc:{name}")


def test_the_long_range_correlation_warns():
    with pytest.warns(SrfuncWarning, match="long-range correlation"):
        get_functional("libxc:LDA_C_PMGB06")


@pytest.mark.parametrize(
    ("name", "mu", "fractions"),
    [
        ("HYB_GGA_XC_B3LYP", 0, (0.2, 0.2)),
        ("HYB_GGA_XC_HSE06", 0.11, (0.25, 0)),
        ("HYB_LDA_XC_CAM_LDA0", 1 / 3, (0.25, 0.5)),
    ],
)
def test_a_hybrid_declares_its_exact_exchange(name, mu, fractions):
    f = get_functional(f"libxc:{name}")
    assert (f.mu, *f.exact_exchange) == pytest.approx((mu, *fractions))


def test_vv10_is_declared():
    assert get_functional("libxc:GGA_XC_VV10").corrections == (srfunc.Correction("vv10", b=5.9, C=0.0093),)


def test_an_omega_that_libxc_fixes_cannot_be_changed():
    with pytest.raises(SrfuncError, match=r"fixes the ω .* at 0\.333"):
        get_functional("libxc:HYB_LDA_XC_CAM_LDA0", 0.5).evaluate(N)


def test_yukawa_screening_goes_with_a_yukawa_interaction():
    class Yukawa(srfunc.Interaction):
        name = "yukawa"

        def fourier(self, q, mu):
            return 4 * np.pi * (1 / q**2 - 1 / (q**2 + mu**2))

    srfunc.register(Yukawa)
    try:
        expected = {"zk": uniform.short_range_exchange(uniform.seitz_radius(N), 0.6, Yukawa())}
        assert_same(get_functional("libxc:LDA_X_YUKAWA", 0.6, "yukawa").evaluate(N), expected, 1e-8)
        with pytest.raises(SrfuncError, match="made for yukawa"):
            get_functional("libxc:LDA_X_YUKAWA", 0.6, "erf")
    finally:
        srfunc.unregister("yukawa")


def test_every_functional_is_finite_at_the_edges_or_refused():
    n, zeta, s = np.array(list(itertools.product([1e-14, 1e-8, 0.1, 3e3], [0, 1], [0, 1, 1e4]))).T
    rho = np.column_stack([n * (1 + zeta) / 2, n * (1 - zeta) / 2])
    sigma = (s[:, None] * rho ** (4 / 3))[:, [0, 0, 1]] * (s[:, None] * rho ** (4 / 3))[:, [0, 1, 1]]
    served = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SrfuncWarning)
        for name in bundled.xc_available_functional_names():
            try:
                f = get_functional(f"libxc:{name}")
            except SrfuncError:
                continue
            if f.family == "mgga":
                continue
            served += 1
            for mu in (0, 0.5, 1e6) if "mu" in f.terms[0].definition._keywords else (f.mu,):
                assert all(np.isfinite(x).all() for x in f.evaluate(rho, sigma, order=2, mu=mu).values())
    assert served > 350


def test_an_empty_channel_at_high_density_is_the_limit_of_a_thin_one():
    f, n = get_functional("libxc:GGA_C_PBE_ERF_GWS", mu=0.5), np.geomspace(1e3, 1e5, 30)
    sigma = np.outer(n ** (8 / 3), [1, 0, 0])
    thin = f.evaluate(np.outer(n, [1, 1e-10]), sigma, order=0)
    assert_same(f.evaluate(np.outer(n, [1, 0]), sigma), thin, 1e-5)


def test_spin_gradients_that_cancel_are_the_limit_of_ones_that_nearly_do():
    f = get_functional("libxc:GGA_C_PBE")
    nearly = f.evaluate(RHO2, np.outer(SIGMA, [1, -1 + 1e-10, 1]))
    assert_same(f.evaluate(RHO2, np.outer(SIGMA, [1, -1, 1])), nearly, 1e-6)


def test_a_low_threshold_reaches_libxc():
    found = get_functional("libxc:LDA_X", threshold=1e-25).evaluate([1e-20, 1e-26])["zk"]
    np.testing.assert_allclose(found, [uniform.exchange(uniform.seitz_radius(1e-20)), 0])


def test_pickling_and_threads():
    f = get_functional("libxc:GGA_X_PBE_ERF_GWS:kappa=0.9", mu=0.4)
    assert pickle.loads(pickle.dumps(f)) == f
    mus, n, sigma = np.linspace(0.1, 2, 32), np.repeat(N, 500), np.repeat(SIGMA, 500)
    with ThreadPoolExecutor(4) as pool:
        for mu, found in zip(mus, pool.map(lambda mu: f.evaluate(n, sigma, mu=mu), mus), strict=True):
            assert_same(found, f.evaluate(n, sigma, mu=mu), 0)


def test_pylibxc_comes_first_if_it_works(monkeypatch):
    class Marked(bundled.Handle):
        def get_name(self):
            return "from pylibxc"

    pylibxc = types.ModuleType("pylibxc")
    monkeypatch.setitem(sys.modules, "pylibxc", pylibxc)
    assert get_functional("libxc:LDA_X").terms[0].definition.summary == "Slater exchange"
    pylibxc.LibXCFunctional = Marked
    assert get_functional("libxc:LDA_X").terms[0].definition.summary == "from pylibxc"


def test_without_either_library_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pylibxc", None)
    monkeypatch.setitem(sys.modules, "pyscf", None)
    with pytest.raises(SrfuncError, match="extra `pyscf`"):
        get_functional("libxc:LDA_X")


def test_a_hybrid_does_not_pretend_to_vanish_at_infinite_mu():
    with pytest.raises(srfunc.SrfuncError, match="full-range pieces"):
        srfunc.get_functional("libxc:HYB_GGA_XC_LC_BLYP", mu="inf").evaluate(0.3, 0.1)
    assert srfunc.get_functional("libxc:HYB_LDA_X_ERF", mu="inf").evaluate(0.3)["zk"] == 0
