"""Whatever would be wrong stops the run, or is refused before it."""

import numpy as np
import pytest

import srfunc
from libxc_builds import BUILDS, each_libxc
from overlaid import Call, assert_gives, densities, init, play, set_parameter, set_parameters
from srfunc import ExactExchange, get_functional
from srfunc.export import overlay

LRC, HSE = "HYB_GGA_XC_LRC_WPBE", "HYB_GGA_XC_HSE06"
SCREENED = srfunc.Hybrid("screened", {"mu-lda": 1.0}, exact_exchange=(0.25, 0))

STOPS = {
    "another mu": (f"{LRC}=mu-lda:mu=0.4", [], ["mu = 0.3)", "mu = 0.4)"]),
    "a mu that the host set": ("GGA_X_ITYH=mu-lda:mu=0.4", [set_parameters(0.5)], ["mu = 0.5", "mu = 0.4"]),
    "a published mu": (f"{LRC}=lc-blyp", [], ["mu = 0.3,", "mu = 0.33"]),
    "other fractions": (f"{LRC}=mu-lda", [set_parameter("_beta", -0.8)], ["is 0.2 at short", "needs 0 at short"]),
    "another parameter": ("GGA_C_PBE", [set_parameter("_beta", 0.046)], ["_beta", "0.046"]),
    "one omega of two": (f"{HSE}=screened", [set_parameter("_omega_HF", 0.2)], ["_omega_PBE = 0.11", "mu = 0.2"]),
    "a piece": (f"{HSE}=screened", [("piece", "x", "f"), set_parameter("_omega", 0.2, "x")], ["a piece"]),
    "an omega that the pieces lack": (f"{LRC}=mu-lda", [("write omega", "f", 0.4)], ["a piece"]),
    "VV10": ("HYB_GGA_XC_LC_VV10=mu-lda", [], ["b = 6.3", "b = 0"]),
    "a threshold": ("GGA_C_PBE", [("xc_func_set_sigma_threshold", "f", 1e-3)], ["sigma threshold"]),
    "an order": ("GGA_C_PBE", [Call("gga", densities(1), "_fxc")], ["beyond order 1"]),
    "a family": ("GGA_C_PBE", [Call("lda", densities(1))], ["another family"]),
    "NaN": ("GGA_C_PBE", [Call("gga", {"rho": np.array([0.3]), "sigma": np.array([np.nan])})], ["NaN", "0.3"]),
    "an undefined mu": ("GGA_X_WPBEH=above-zero", [], ["undefined", "mu = 0"]),
}


@pytest.fixture(autouse=True)
def own_functionals():
    above_zero = srfunc.Formula("above-zero", exchange=lambda d, mu: -d.n / mu, coulomb_limit=False)
    for definition in (SCREENED, above_zero):
        srfunc.register(definition)
    yield
    for definition in (SCREENED, above_zero):
        srfunc.unregister(definition.name)


@each_libxc
@pytest.mark.parametrize("case", STOPS)
def test_the_run_stops_and_names_both(libxc, case):
    replace, steps, words = STOPS[case]
    slot = replace.partition("=")[0]
    outcome = play(libxc, replace, init(slot), *steps, Call("gga", densities(1)))
    assert outcome.status == 2
    assert [word for word in [f"cannot replace {slot}", *words] if word not in outcome.err] == []


@each_libxc
def test_fractions_and_omegas_that_the_host_sets_to_match_are_honoured(libxc):
    f = get_functional("mu-lda", mu=0.2) + ExactExchange(0.4, 0)
    call = Call("gga", densities(1))
    assert play(libxc, {HSE: f}, init(HSE), set_parameters(0.4, 0.2, 0.2), call).status == 0
    assert_gives(call, f)


@each_libxc
def test_a_program_that_computes_without_the_slot_fails(libxc):
    outcome = play(libxc, "GGA_C_PBE", init("GGA_C_PBE", handle="idle"), init("GGA_C_LYP"), Call("gga", densities(1)))
    assert outcome.status == 2
    assert "never used GGA_C_PBE" in outcome.err


@pytest.mark.parametrize("libxc", [build for build in BUILDS if build.major == 5])
def test_the_wrong_sizes_of_libxc_5_are_not_written_to(libxc):
    steps = init("MGGA_X_TPSS", 2), Call("mgga", densities(2), "_lxc")
    assert "wrong sizes" in play(libxc, "MGGA_X_TPSS=lda-x", *steps, order=4).err


@each_libxc
def test_names_stay_text(libxc):
    name = '"*/\\%s%n??/$(x)é'
    f = get_functional(srfunc.Formula(name, exchange=lambda d: -d.n))
    assert play(libxc, {"LDA_X": f}, init("LDA_X"), Call("lda", densities(1))).err.startswith(
        f"srfunc: {name} replaces"
    )


@pytest.mark.parametrize(
    ("replace", "message"),
    [
        ("HYB_GGA_XC_HSE60", "no formula for HYB_GGA_XC_HSE60"),
        ("HYB_GGA_XC_HSE60=hse06", "Did you mean libxc:HYB_GGA_XC_HSE06"),
        ("99999=mu-lda", "99999"),
        ("GGA_K_TFVW=mu-lda", "no exchange or correlation"),
        ('x"; y=mu-lda', "no exchange or correlation"),
        ("GGA_C_PBE=", "Unknown functional"),
        ("LDA_X_ERF=mu-pbe", "needs the squared gradient"),
        (f"{LRC}=wb97m-v", "needs the kinetic-energy density"),
        ("MGGA_X_TPSS=mu-gea-lap:mu=0.4", "needs the Laplacian"),
        ("GGA_C_PBE=mu-pbe", "no μ to pass on"),
        ("GGA_C_PBE=hjs-pbe-x", "no separate part 'c'"),
        (f"{HSE}=mu-pbe", "0.25 at short range, 0 at long range, but the replacement needs 0 at short range, 1 at"),
        ("GGA_X_HJS_PBE=hse06", "no exact exchange"),
        ("HYB_GGA_XC_LCY_PBE=mu-pbe", "yukawa, but the replacement's erf"),
        (f"{LRC}=mu-pbe:interaction=erfgau", "erf, but the replacement's erfgau"),
        ("GGA_C_PBE=libxc:GGA_C_LYP", "no formula"),
        (["GGA_C_PBE", "130"], "twice"),
        ([], "at least one"),
    ],
)
def test_refusals_before_the_run(tmp_path, replace, message):
    pytest.importorskip("pyscf")
    with pytest.raises(srfunc.SrfuncError, match=message):
        overlay.run(replace, ["touch", tmp_path / "ran"])
    assert not any(tmp_path.iterdir())
