"""The overlay in front of each real Libxc: what it answers, and what it leaves alone."""

import numpy as np
import pytest

import srfunc
from exported import run_program
from libxc_builds import each_libxc
from overlaid import ENTRIES, Call, assert_gives, densities, init, play, set_parameter, set_parameters
from srfunc import get_functional
from srfunc.export.machine import toolchain
from srfunc.export.overlay import library

pytestmark = each_libxc


def _with_tau(d, mu):
    return -d.kf * (1 + 0.1 * d.s2 + d.n * d.kf**2 / (d.tau + d.n)) / (1 + mu) + 1e-3 * d.kf * np.sin(d.lapl / d.n)


SMALL = {
    "lda": ("LDA_X_ERF", srfunc.Formula("small-lda", exchange=lambda d, mu: -d.kf / (1 + mu / d.kf))),
    "gga": ("GGA_X_ITYH", srfunc.Formula("small-gga", exchange=lambda d, mu: -d.kf * (1 + d.s2) ** 0.3 / (1 + mu))),
    "mgga": ("MGGA_X_BR89", srfunc.Formula("small-mgga", exchange=_with_tau)),
}


def test_the_sources_fit_the_header_without_a_warning(libxc, tmp_path):
    (tmp_path / "layout.c").write_text("""
        #include "overlay.h"
        #define SAME(ours, theirs) _Static_assert(offsetof(Handle, ours) == offsetof(xc_func_type, theirs), #ours);
        SAME(nspin, nspin) SAME(n_func_aux, n_func_aux) SAME(func_aux, func_aux)
        SAME(omega, cam_omega) SAME(alpha, cam_alpha) SAME(beta, cam_beta) SAME(vv10, nlc_b)
        SAME(output_width, dim.zk) SAME(output_width[69], dim.v4tau4)
        _Static_assert(offsetof(xc_func_info_type, number) == 0 && LAPLACIAN == XC_FLAGS_NEEDS_LAPLACIAN, "info");
        _Static_assert(sizeof(Handle) + 8 * (XC_MAJOR_VERSION > 6) == offsetof(xc_func_type, dens_threshold), "end");
    """)
    header = ["-D_GNU_SOURCE=", f"-I{libxc.include}", "-include", "xc.h", f"-I{library.SOURCES}"]
    strict = ["-Wall", "-Wextra", "-Wshadow", "-Wconversion", "-pedantic", "-Werror"]
    run_program(
        "gcc", *toolchain.FLAGS, *header, *strict, "-c", "layout.c", *library.SOURCES.glob("*.c"), folder=tmp_path
    )


@pytest.mark.parametrize("family", SMALL)
def test_every_entry_point(libxc, family):
    (slot, formula), calls, steps = SMALL[family], [], []
    f = get_functional(formula, mu=0.4)
    for spins in (1, 2):
        order = 3 if (family, spins, libxc.major) == ("mgga", 2, 5) else 4
        entries = [entry for entry in ENTRIES if (entry != "_new" or libxc.major > 5) and ENTRIES[entry][0] <= order]
        new = [Call(family, densities(spins, n), entry, order=order) for entry in entries for n in (1, 3, 1100)]
        new.append(Call(family, densities(spins), "", order=2, without=("zk", "vsigma")))
        steps += [init(slot, spins), *new, ("xc_func_end", "f")]
        calls += new
    assert play(libxc, {slot: f}, *steps, order=4).status == 0
    for call in calls:
        assert_gives(call, f)


@pytest.mark.parametrize(
    ("slot", "family"), [("HYB_GGA_XC_LRC_WPBE", "gga"), pytest.param("HYB_MGGA_X_M11", "mgga", marks=pytest.mark.slow)]
)
def test_our_formula_gives_the_numbers_of_libxc(libxc, slot, family):
    theirs, ours = (Call(family, densities(2, 40), "_exc_vxc_fxc") for _ in range(2))
    assert play(libxc, None, init(slot, 2), set_parameter("_omega", 0.25), theirs).status == 0
    outcome = play(libxc, slot, init(slot, 2), set_parameter("_omega", 0.25), ours, order=2)
    assert (outcome.status, outcome.err.count("\n")) == (0, 1)
    assert f"at mu = 0.25 replaces {slot} of Libxc {libxc.version}" in outcome.err
    for key, values in theirs.outputs.items():
        np.testing.assert_allclose(ours.outputs[key], values, rtol=1e-8, atol=1e-12, err_msg=key)


def test_the_pieces_of_a_hybrid_are_not_replaced(libxc):
    f = get_functional("mu-lda", mu=0.4, part="c")
    plain, overlaid, piece = (Call("gga", densities(1), handle=handle) for handle in ("hse", "hse", "f"))
    play(libxc, None, init("HYB_GGA_XC_HSE06", handle="hse"), plain)
    steps = init("HYB_GGA_XC_HSE06", handle="hse"), init("GGA_C_PBE"), overlaid, piece
    assert play(libxc, "GGA_C_PBE=mu-lda:mu=0.4", *steps).status == 0
    np.testing.assert_equal(overlaid.outputs, plain.outputs)
    assert_gives(piece, f)


def test_mu_follows_the_host_from_handle_to_handle(libxc):
    calls = [Call("lda", densities(1), handle=handle) for handle in "ffgfff"]
    steps = [init("LDA_X_ERF"), init("LDA_X_ERF", handle="g"), calls[0], set_parameter("_omega", 0.7), *calls[1:3]]
    steps += [set_parameters(-999998888), calls[3], set_parameters(0.9), calls[4]]
    steps += [("xc_func_end", "f"), init("LDA_X_ERF"), calls[5]]
    outcome = play(libxc, "LDA_X_ERF=mu-lda", *steps)
    assert [line.split()[7] for line in outcome.err.splitlines()] == ["0.3", "0.7", "0.9"]
    for call, mu in zip(calls, (0.3, 0.7, 0.3, 0.3, 0.9, 0.3), strict=True):
        assert_gives(call, get_functional("mu-lda", mu, part="x"))


def test_a_setter_that_goes_around_the_overlay_is_followed(libxc):
    call = Call("lda", densities(1))
    steps = init("LDA_X_ERF"), Call("lda", densities(1)), ("!xc_func_set_ext_params_name", "f", "_omega", 0.7), call
    assert play(libxc, "LDA_X_ERF=mu-lda", *steps).status == 0
    assert_gives(call, get_functional("mu-lda", 0.7, part="x"))


@pytest.mark.parametrize(
    ("slot", "name", "steps"),
    [
        ("HYB_GGA_XC_WB97", "mu-lda", [("write omega", "f", 0.4)]),  # as Psi4 1.3 does
        ("HYB_GGA_XC_LC_BLYP", "mu-lda", [("piece", "x", "f"), set_parameters(0.4, handle="x")]),  # as GPAW does
        ("HYB_GGA_XC_LCY_PBE", "mu-lda:interaction=yukawa", [("piece", "x", "f"), set_parameters(0.4, handle="x")]),
    ],
)
def test_an_omega_that_is_set_past_the_parameters_is_followed(libxc, slot, name, steps):
    call = Call("gga", densities(1))
    outcome = play(libxc, {slot: name}, init(slot), *steps, call)
    assert outcome.status == 0
    assert ", mu = 0.4)" in outcome.err
    assert_gives(call, get_functional(name, 0.4))


def test_the_bound_on_tau_matters_only_if_it_is_lifted_from_a_functional_of_tau(libxc):
    if libxc.major < 7:
        pytest.skip("the switch came with Libxc 7")
    slot = "MGGA_X_TPSS"
    outcomes = {
        (reads_tau, on): play(
            libxc, {slot: f}, init(slot), ("xc_func_set_fhc_enforcement", "f", on), Call("mgga", densities(1))
        )
        for reads_tau, f in enumerate(map(get_functional, ("lda-x", "r2scan-x")))
        for on in (0, 1)
    }
    assert [case for case, outcome in outcomes.items() if outcome.status] == [(True, False)]
    assert "Fermi hole" in outcomes[True, False].err


def test_the_density_threshold_is_honoured_and_padding_is_ignored(libxc):
    call = Call("gga", {"rho": np.array([0.3, 1e-5, 0]), "sigma": np.array([0.1, 1e-9, np.nan])})
    steps = init("GGA_C_PBE"), ("xc_func_set_dens_threshold", "f", 1e-4), call
    assert play(libxc, "GGA_C_PBE", *steps).status == 0
    assert (call.outputs["vrho"] != 0).tolist() == [True, False, False]


def test_low_floors_are_accepted_and_change_nothing(libxc):
    slot, floors = "MGGA_X_R2SCAN", [(f"xc_func_set_{name}_threshold", "f", 1e-10) for name in ("zeta", "sigma", "tau")]
    theirs, ours = (Call("mgga", densities(2)) for _ in range(2))
    play(libxc, None, init(slot, 2), *floors, theirs)
    assert play(libxc, slot, init(slot, 2), *floors, ours).status == 0
    np.testing.assert_allclose(ours.outputs["vtau"], theirs.outputs["vtau"], rtol=1e-8)


def test_a_meta_gga_slot_treats_unused_arrays_as_libxc_does(libxc):
    plain, call = Call("mgga", densities(1)), Call("mgga", {**densities(1), "lapl": None})
    play(libxc, None, init("MGGA_X_TPSS"), plain)
    assert play(libxc, "MGGA_X_TPSS=mu-lda:mu=0.4", init("MGGA_X_TPSS"), call).status == 0
    assert (call.outputs.pop("vlapl") == plain.outputs["vlapl"]).all()
    assert_gives(call, get_functional("mu-lda", 0.4, part="x"))
