"""Hybrids beside PySCF's own route through Libxc."""

import pickle

import numpy as np
import pytest
from pyscf import dft

import srfunc
from srfunc import ExactExchange, SrfuncError, SrfuncWarning, get_functional
from srfunc.hosts import pyscf as sr
from srfunc.hosts.pyscf.library import Library

# Short-range exchange alone, long-range alone, both, VV10, a meta-GGA, and a meta-GGA with VV10.
SIX = ["HYB_GGA_XC_HSE06", "HYB_GGA_XC_LC_WPBE", "HYB_GGA_XC_CAM_B3LYP", "HYB_GGA_XC_WB97X_V", "HYB_MGGA_X_M11"]
SIX += ["HYB_MGGA_XC_WB97M_V"]
# Libxc's HSE06 loses digits where the gradient vanishes, which moves a Hessian of H₂ by 2e-7 and a cell by 4e-8.
SCREENED = "HYB_GGA_XC_HJS_PBE"
slow = pytest.mark.slow


def close(expected, tolerance=1e-8):
    return pytest.approx(expected, abs=tolerance, rel=0)


@pytest.fixture
def pair(molecule, coarse):
    def make(name, mol="H2O", kind="RKS", theirs=None):
        mol = molecule(mol)
        both = getattr(sr, kind)(mol, name), getattr(dft, kind)(mol, xc=theirs or name.removeprefix("libxc:"))
        for mf in both:
            mf.nlcgrids.atom_grid = (10, 14)
        return [coarse(mf) for mf in both]

    return make


@pytest.mark.parametrize("name", ["libxc:HYB_GGA_XC_B3LYP", "libxc:MGGA_X_R2SCAN", *(f"libxc:{name}" for name in SIX)])
def test_libxc_hybrids_have_their_own_fractions(pair, name):
    ours, theirs = (mf.run() for mf in pair(name))
    assert ours.e_tot == close(theirs.e_tot)
    assert sum(ours.energy_parts().values()) == close(ours.e_tot)


def test_options_of_libxc_move_the_fractions(pair):
    ours, theirs = pair("libxc:HYB_GGA_XC_PBEH:beta=0.4", "LiH", theirs="0.4*HF + 0.6*PBE, PBE")
    assert ours.run().e_tot == close(theirs.run().e_tot)


def test_a_sum_with_exact_exchange(pair):
    f = 0.8 * get_functional("libxc:GGA_X_HJS_PBE", 0.2) + get_functional("libxc:GGA_C_PBE") + ExactExchange(0.2, 1)
    ours, theirs = pair(f, theirs="HYB_GGA_XC_LRC_WPBEH")
    assert pickle.loads(pickle.dumps(ours)).run().e_tot == close(theirs.run().e_tot)


@pytest.mark.parametrize("fractions", [(0.25, 0), (0.2, 0.7)])
def test_erfgau_takes_any_fractions(molecule, coarse, fractions):
    """The energy of one density is linear in them."""
    f, mol = get_functional("mu-lda", 0.6, "erfgau"), molecule("LiH")
    dm = coarse(sr.RKS(mol, f)).run().make_rdm1()
    none, long, whole, mixed = (
        coarse(sr.RKS(mol, f + ExactExchange(*each))).energy_tot(dm) for each in ((0, 0), (0, 1), (1, 1), fractions)
    )
    assert long == close(coarse(sr.RKS(mol, f)).energy_tot(dm), 1e-12)
    assert whole - none == close(-np.sum(dm * mol.RHF().get_k(mol, dm)) / 4, 1e-10)
    assert mixed == close(none + fractions[0] * (whole - long) + fractions[1] * (long - none), 1e-10)


def test_missing_dispersion_is_reported(molecule, coarse):
    mine = srfunc.Hybrid("with-d3", {"gws-pbe": 1}, mu=0.5, corrections=srfunc.Correction("d3zero", s8=1.0))
    with pytest.warns(SrfuncWarning, match=r"D3ZERO \(s8 = 1\), which is missing"):
        energy = coarse(sr.RKS(molecule("H2"), get_functional(mine))).run().e_tot
    assert coarse(sr.RKS(molecule("H2"), get_functional(mine))).run(disp=False).e_tot == close(energy)


@pytest.mark.parametrize("method", ["MP2", "FCI"])
@pytest.mark.parametrize(("name", "cause"), [("HSE06", "0.25 at short range"), ("LC_VV10", "dispersion twice")])
def test_long_range_correlation_refuses_other_hybrids(pair, method, name, cause):
    with pytest.raises(SrfuncError, match=cause):
        getattr(sr, method)(pair(f"libxc:HYB_GGA_XC_{name}", "H2")[0])


@pytest.mark.parametrize("name", [SIX[0], *(pytest.param(name, marks=slow) for name in SIX[1:])])
def test_energies_gradients_and_excitations(pair, name):
    results = []
    for mf in pair(name, "LiH"):
        mf.run(conv_tol_grad=1e-8, nlc=False if mf.do_nlc() else "")  # PySCF's response leaves out VV10
        excited = mf.TDDFT().run(nstates=2, conv_tol=1e-9)
        triplets = mf.TDA().run(nstates=1, singlet=False, conv_tol=1e-9)
        results.append([mf.e_tot, *mf.Gradients().kernel().ravel(), *excited.e, *triplets.e])
    assert results[0] == close(results[1])


@slow
@pytest.mark.parametrize("name", SIX)
@pytest.mark.parametrize("kind", ["UKS", "ROKS", "GKS"])
def test_open_shells(pair, name, kind):
    ours, theirs = (mf.set(collinear="col").run() if kind == "GKS" else mf.run() for mf in pair(name, "BeH", kind))
    assert ours.e_tot == close(theirs.e_tot)
    if kind != "GKS":
        theirs.set(mo_coeff=ours.mo_coeff, mo_energy=ours.mo_energy)
        assert ours.Gradients().kernel() == close(theirs.Gradients().kernel())


@slow
@pytest.mark.parametrize("name", [SCREENED, SIX[2], SIX[4]])
def test_hessians_and_gradients_of_excited_states(pair, name):
    ours, theirs = (mf.run(conv_tol_grad=1e-9) for mf in pair(name, "H2"))
    assert ours.Hessian().kernel() == close(theirs.Hessian().kernel())
    found, expected = (mf.TDDFT().run(nstates=2, conv_tol=1e-9).Gradients().kernel(state=1) for mf in (ours, theirs))
    assert found == close(expected)


@pytest.mark.parametrize("name", [SIX[2], pytest.param(SIX[0], marks=slow), pytest.param(SIX[3], marks=slow)])
def test_density_fitting(pair, name):
    ours, theirs = (mf.density_fit("weigend").run(conv_tol_grad=1e-8) for mf in pair(name, "H2"))
    assert ours.e_tot == close(theirs.e_tot)
    assert ours.Gradients().kernel() == close(theirs.Gradients().kernel())


@pytest.mark.parametrize(
    ("name", "spelt"),
    [
        ("cam-b3lyp", "CAM-B3LYP"),
        # PySCF's own `omega` would move HSE's full-range piece too.
        ("hse06", "SR_HF(0.25)*0.25 - 0.25*GGA_X_WPBEH, PBE"),
    ],
)
def test_a_changed_omega_moves_every_piece(pair, name, spelt):
    ours, theirs = pair(name, "LiH", theirs=spelt)
    ours.run().run(omega=0.25)
    dm = ours.make_rdm1()
    expected = theirs.set(omega=0.25).energy_tot(dm)
    if name == "hse06":
        expected += dft.numint.NumInt().nr_rks(ours.mol, ours.grids, "GGA_X_WPBEH,", dm)[1]
    assert ours.e_tot == close(expected)


@slow
@pytest.mark.parametrize("name", [SCREENED, SIX[2]])
def test_cells(name):
    from pyscf.pbc import dft as periodic
    from pyscf.pbc import gto

    cell = gto.M(atom="He 0 0 0", a=2.2 * np.eye(3), basis="gth-dzv", pseudo="gth-pbe", mesh=[15] * 3, verbose=0)
    kpts = cell.make_kpts([2, 1, 1])
    ours, theirs = sr.RKS(cell, name, kpts=kpts), periodic.KRKS(cell, kpts, xc=name)
    assert ours.run(conv_tol=1e-11).e_tot == close(theirs.run(conv_tol=1e-11).e_tot)


def test_a_full_range_functional_is_plain_kohn_sham(pair):
    ours, theirs = (mf.run() for mf in pair("pbe", "LiH"))
    assert ours.e_tot == close(theirs.e_tot)


@pytest.mark.parametrize("name", ["camy-b3lyp", "libxc:HYB_GGA_XC_LCY_PBE"])
def test_yukawa_is_refused(molecule, name):
    with pytest.raises(SrfuncError, match="yukawa"):
        sr.RKS(molecule("H2"), name)


def test_a_negative_tau_counts_as_its_bound():
    rho = np.array([[0.1, 0.1], [0.2, 0.2], [0.2, 0.2], [0, 0], [-0.01, 0.1]])
    energies = Library(get_functional("wr2scan")).eval_xc1("", rho)[0]
    assert energies[0] == pytest.approx(energies[1])
