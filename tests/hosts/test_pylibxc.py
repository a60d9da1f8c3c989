import math
import pickle

import numpy as np
import pytest

import srfunc
from srfunc.hosts.pylibxc import LibXCFunctional, flags
from srfunc_plugins.libxc import library

RHO = np.array([[0.3, 0.1], [1.2, 1.1], [0.02, 0.05], [4.0, 0.5]])
SIGMA = np.array([[0.1, 0.02, 0.03], [1.0, -0.4, 2.0], [1e-3, 1e-3, 4e-3], [9.0, 1.0, 0.5]])
FLAT = {1: {"rho": RHO[:, 0], "sigma": SIGMA[:, 0]}, 2: {"rho": RHO.ravel(), "sigma": SIGMA.ravel()}}
ALL_ORDERS = {"do_fxc": True, "do_kxc": True, "do_lxc": True}


def made(name, spin=2, mu=0.4):
    functional = LibXCFunctional(name, spin)
    functional.set_ext_params([mu])
    return functional


@pytest.mark.parametrize("spin", [1, 2])
def test_values_are_libxcs(spin):
    libxc = pytest.importorskip("pyscf.dft.libxc")
    found = made("mu-lda:part=x", spin).compute(FLAT[spin]["rho"], do_fxc=True, do_kxc=True)
    zk, *derivatives = libxc.eval_xc("LDA_X_ERF", RHO.T if spin == 2 else RHO[:, 0], spin - 1, deriv=3, omega=0.4)
    for ours, theirs in zip(found.values(), [zk, *(order[0] for order in derivatives)], strict=True):
        np.testing.assert_allclose(ours, theirs.reshape(4, -1), rtol=1e-11, atol=1e-13)


@pytest.mark.parametrize("spin", [1, 2])
def test_against_the_real_pylibxc(spin):
    real, ours = pytest.importorskip("pylibxc").LibXCFunctional("gga_x_pbe_erf_gws", spin), made("gws-pbe:part=x", spin)
    defaults = dict(zip(real.get_ext_param_names(), real.get_ext_param_default_values(), strict=True))
    real.set_ext_params(list({**defaults, "_omega": 0.4}.values()))
    inputs = {name: array.copy() for name, array in FLAT[spin].items()}
    expected, found = (f.compute(inputs, do_exc=False, do_fxc=True, do_kxc=True) for f in (real, ours))
    assert list(found) == list(expected)
    for key in expected:
        np.testing.assert_allclose(found[key], expected[key], rtol=1e-10, strict=True)
    assert {name for name in dir(real) if callable(getattr(real, name)) and name[0] != "_"} <= set(dir(ours))


def test_outputs_are_two_dimensional_and_contiguous():
    found = made("gws-pbe:part=x", "Polarized").compute(FLAT[2], do_fxc=True)
    widths = {"zk": 1, "vrho": 2, "vsigma": 3, "v2rho2": 3, "v2rhosigma": 6, "v2sigma2": 6}
    assert {key: array.shape for key, array in found.items()} == {key: (4, width) for key, width in widths.items()}
    assert all(array.flags.c_contiguous and array.flags.writeable for array in found.values())
    single = made("mu-lda:part=x", "unpolarized").compute(RHO, **ALL_ORDERS)  # any shape is read as flat
    assert {key: a.shape for key, a in single.items()} == dict.fromkeys(
        ["zk", "vrho", "v2rho2", "v3rho3", "v4rho4"], (8, 1)
    )


def test_flat_and_shaped_inputs_agree_and_spare_ones_are_ignored():
    f = made("gws-pbe:part=x")
    expected = srfunc.get_functional("gws-pbe", mu=0.4, part="x").evaluate(RHO, SIGMA, order=2)
    for inputs in (FLAT[2], {"rho": RHO.tolist(), "sigma": SIGMA, "tau": RHO, "lapl": None}):
        np.testing.assert_array_equal(f.compute(inputs, do_fxc=True)["v2rhosigma"], expected["v2rhosigma"])
    assert f.compute({"rho": [], "sigma": []}, do_fxc=True)["vsigma"].shape == (0, 3)


def test_only_the_chosen_orders_come_back_and_output_receives_them():
    f, output = made("mu-lda:part=x"), {"zk": np.ones((4, 1)), "mine": 1}
    found = f.compute(RHO, output, do_exc=False, do_vxc=False, do_fxc=True)
    assert list(found) == ["v2rho2"]
    assert output.pop("v2rho2") is found["v2rho2"]
    assert output == {"mine": 1, "zk": None, "vrho": None, "v3rho3": None, "v4rho4": None}


def test_a_meta_gga_has_zero_derivatives_by_tau():
    f = made("mu-gea-lap:part=x")
    found = f.compute({**FLAT[2], "lapl": RHO.ravel()})
    assert list(found) == ["zk", "vrho", "vsigma", "vlapl", "vtau"]
    assert found["vlapl"].all()
    np.testing.assert_array_equal(found["vtau"], np.zeros((4, 2)), strict=True)
    assert f.get_family() == flags.XC_FAMILY_MGGA == 4
    assert f.get_flags() == 31 + 128 + 32768


def test_mu_has_no_default_and_is_set_by_list_or_dictionary():
    f = LibXCFunctional("mu-lda:part=x", 2)
    assert f.get_ext_param_names() == ["_omega"]
    assert len(f.get_ext_param_descriptions()) == 1
    assert math.isnan(*f.get_ext_param_default_values())
    with pytest.raises(srfunc.SrfuncError, match="set_ext_params"):
        f.compute(RHO)
    for mu, values in [(0.1, [0.1]), (0.2, np.array([0.2])), (0.3, {"_omega": 0.3}), (0, {"short_range_omega": 0})]:
        f.set_ext_params(values)
        assert f.get_cam_coef() == (mu, 1, -1)
    slater = -0.75 * (6 / np.pi) ** (1 / 3) * (RHO ** (4 / 3)).sum(axis=1) / RHO.sum(axis=1)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(f)).compute(RHO)["zk"][:, 0], slater)  # 0 is not a default
    assert LibXCFunctional(srfunc.get_functional("mu-lda", mu=0.7), 1).get_ext_param_default_values() == [0.7]


@pytest.mark.parametrize("values", [[], [0.1, 0.2], 0.5, {}, {"omega": 0.5}, [-1], [math.nan], ["a"]], ids=str)
def test_bad_parameters_leave_mu_as_it_was(values):
    f = made("mu-lda")
    with pytest.raises(srfunc.SrfuncError):
        f.set_ext_params(values)
    assert f.functional.mu == 0.4


def test_thresholds():
    f = made("mu-lda:part=x")
    f.set_dens_threshold(0.1)
    assert (f.compute(RHO)["zk"][:, 0] == 0).tolist() == [False, False, True, False]
    with pytest.raises(ValueError, match="threshold"):
        f.set_dens_threshold(-1)
    for setter in (f.set_zeta_threshold, f.set_sigma_threshold):
        with pytest.warns(srfunc.SrfuncWarning, match="no effect"):
            setter(1e-10)


def test_what_it_says_of_itself():
    f = LibXCFunctional("MU_PBE", 1)
    assert (f.get_name(), f.get_number(), f.get_kind(), f.get_family()) == ("mu-pbe", -1, 2, 2)
    assert [LibXCFunctional(f"mu-lda:part={part}", 1).get_kind() for part in "xc"] == [0, 1]
    assert len(f.get_references()) == len(f.get_doi()) == len(f.get_bibtex()) == len(set(f.get_key()))
    assert f.get_doi()[0] == "10.1063/1.1824896"
    assert "author = {Toulouse and Colonna and Savin}" in f.get_bibtex()[0]
    assert "  Family: 2\nCitations:\n   Toulouse, Colonna, Savin" in f.describe()
    assert f.aux_funcs() is None
    for getter in (f.get_hyb_exx_coef, f.get_vv10_coef):
        with pytest.raises(ValueError, match="mu-pbe"):
            getter()


@pytest.mark.parametrize("name", ["mu-lda:part=c", "mu-lda:interaction=erfgau", 0.5 * srfunc.get_functional("mu-lda")])
def test_cam_coefficients_are_refused_where_erf_exchange_does_not_complete_it(name):
    with pytest.raises(ValueError, match="get_cam_coef"):
        made(name).get_cam_coef()


@pytest.mark.parametrize(("name", "spin"), [("mu-pbee", 1), (130, 1), ("mu-pbe", "both"), ("mu-pbe", 0)])
def test_an_unknown_name_or_spin_is_a_key_error_too(name, spin):
    with pytest.raises(KeyError) as caught:
        LibXCFunctional(name, spin)
    assert isinstance(caught.value, srfunc.SrfuncError)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"rho": RHO.T, "sigma": SIGMA.T}, "spins first"),
        ({"rho": RHO.ravel()[:7], "sigma": SIGMA}, "2 values for each point"),
        ({"rho": RHO, "sigma": SIGMA[:2]}, "sigma must have the shape"),
        ({"rho": RHO}, "needs sigma"),
        ({"sigma": SIGMA}, "'rho'"),
    ],
)
def test_bad_arrays(inputs, message):
    with pytest.raises(srfunc.SrfuncError, match=message):
        made("gws-pbe:part=x").compute(inputs)


@pytest.mark.parametrize(
    "name", ["HYB_GGA_XC_HSE06", "HYB_GGA_XC_CAM_B3LYP", "HYB_GGA_XC_LCY_PBE", "HYB_MGGA_XC_WB97M_V"]
)
def test_a_hybrid_tells_what_libxc_tells(name):
    pytest.importorskip("pyscf")
    ours, theirs = LibXCFunctional(name, 2), library.load().open(name, "polarized")
    assert ours.get_cam_coef() == pytest.approx(theirs.get_cam_coef())
    assert (ours.get_family(), ours.get_kind()) == (theirs.get_family(), theirs.get_kind())
    kinds = flags.XC_FLAGS_HYB_CAM | flags.XC_FLAGS_HYB_CAMY | flags.XC_FLAGS_VV10 | flags.XC_FLAGS_NEEDS_TAU
    assert ours.get_flags() & kinds == theirs.get_flags() & kinds
    if "MGGA" in name:
        inputs = {"rho": RHO, "sigma": SIGMA, "tau": 3 * RHO}
        wanted = {"do_exc": True, "do_vxc": True, "do_fxc": False, "do_kxc": False, "do_lxc": False}
        found, expected = ours.compute(inputs, **wanted), theirs.compute(inputs, **wanted)
        assert ours.get_vv10_coef() == theirs.get_vv10_coef()
        for key in ("zk", "vrho", "vsigma", "vtau"):
            np.testing.assert_allclose(found[key], expected[key], rtol=1e-9)


def test_the_constants_are_those_of_the_real_pylibxc():
    real = vars(pytest.importorskip("pylibxc").flags)
    assert vars(flags) == {name: real[name] for name in vars(flags)}
    assert {name for name in real if name.startswith("XC_FLAGS_")} - vars(flags).keys() <= {"XC_FLAGS_HAVE_ALL"}


@pytest.mark.parametrize("spin", [1, 2])
def test_a_hybrid_meta_gga_against_the_real_pylibxc(spin):
    real = pytest.importorskip("pylibxc").LibXCFunctional("hyb_mgga_xc_wb97m_v", spin)
    ours = LibXCFunctional("hyb_mgga_xc_wb97m_v", spin)
    inputs = {name: array.copy() for name, array in FLAT[spin].items()} | {"tau": 3 * FLAT[spin]["rho"]}
    expected, found = (f.compute(inputs, do_fxc=True) for f in (real, ours))
    assert found.keys() == expected.keys()
    for key in expected:
        np.testing.assert_allclose(found[key], expected[key], rtol=1e-8, strict=True, err_msg=key)
    assert ours.get_cam_coef() == pytest.approx(real.get_cam_coef())
    assert (ours.get_vv10_coef(), ours.get_family()) == (real.get_vv10_coef(), real.get_family())


def test_a_negative_tau_counts_as_its_bound():
    f, inputs = LibXCFunctional("r2scan-x", 1), {"rho": [0.1], "sigma": [0.08]}
    assert f.compute({**inputs, "tau": [-0.01]})["zk"] == pytest.approx(f.compute({**inputs, "tau": [0.1]})["zk"])


def test_the_real_pylibxc_as_a_source_reports_changed_fractions():
    pytest.importorskip("pylibxc")
    assert tuple(srfunc.get_functional("libxc:HYB_GGA_XC_HSE06", beta=0.4).exact_exchange) == (0.4, 0)
    assert tuple(srfunc.get_functional("libxc:HYB_GGA_XC_PBEH", beta=0.4).exact_exchange) == (0.4, 0.4)
