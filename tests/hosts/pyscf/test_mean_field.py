"""The hybrid as a PySCF object: against PySCF's Libxc route, exact limits and differences of the energy."""

import copy
import pickle

import numpy as np
import pytest
from pyscf import dft, gto, lib, scf
from pyscf.pbc import dft as periodic_dft
from pyscf.pbc import gto as periodic_gto

import srfunc
from srfunc.hosts import pyscf as sr


def close(expected, tolerance=1e-8):
    return pytest.approx(expected, abs=tolerance)


def displaced(mol, step):
    """Along a direction that moves every coordinate. Returns the direction, and the molecules at ± step."""
    direction = np.random.default_rng(1).normal(size=(mol.natm, 3))
    moved = [mol.set_geom_(mol.atom_coords() + s * direction, unit="bohr", inplace=False) for s in (step, -step)]
    return direction, moved


def excitations(mf, method="TDDFT", **settings):
    return getattr(mf, method)().run(nstates=2, conv_tol=1e-7, **settings).e


@pytest.mark.parametrize("kind", ["RKS", "UKS", "ROKS", "GKS"])
def test_energy_equals_the_libxc_route(solved, libxc, kind):
    mf = solved("H2O", kind)
    assert isinstance(mf, type(libxc("H2O", kind)))
    assert mf.converged
    assert mf.e_tot == close(libxc("H2O").run().e_tot)


@pytest.mark.parametrize("kind", ["UKS", "ROKS"])
def test_open_shells_equal_the_libxc_route(solved, libxc, kind):
    mf, reference = solved("H3", kind), libxc("H3", kind).run()
    assert mf.e_tot == close(reference.e_tot)
    if kind == "UKS":
        assert excitations(mf) == close(excitations(reference))


@pytest.mark.parametrize("singlet", [True, False])
@pytest.mark.parametrize("method", ["TDA", "TDDFT"])
def test_excitations_equal_the_libxc_route(solved, libxc, method, singlet):
    expected = excitations(libxc("H2O").run(), method, singlet=singlet)
    assert excitations(solved("H2O"), method, singlet=singlet) == close(expected)


def test_unrestricted_response_holds_the_singlets_and_triplets(solved):
    both = [*excitations(solved("H2")), *excitations(solved("H2"), singlet=False)]
    assert excitations(solved("H2", "UKS")) == close(sorted(both)[:2], 1e-7)


@pytest.mark.parametrize("kind", ["RKS", "UKS"])
@pytest.mark.parametrize("interaction", ["erf", "erfgau"])
def test_mu_zero_is_kohn_sham_and_infinity_is_hartree_fock(hybrid, molecule, coarse, kind, interaction):
    mol = molecule("LiH" if kind == "RKS" else "Li")
    mf = hybrid(mol, kind, name="mu-lda", interaction=interaction).run()
    assert mf.run(omega=np.inf).e_tot == close(scf.HF(mol).run(conv_tol=1e-11).e_tot)
    if kind == "RKS":
        assert mf.run(omega=0).e_tot == close(coarse(dft.RKS(mol, xc="lda,vwn5")).run().e_tot)
    mf.functional = srfunc.get_functional("mu-lda", mu=0, interaction=interaction, part="x")
    assert mf.run().e_tot == close(coarse(dft.KS(mol, xc="lda,")).run().e_tot)


@pytest.mark.parametrize("name", ["local-mu-lda", "mu-lda", "mu-pbe", "pmgb-lda"])
def test_shipped_functionals_run_and_their_parts_add_up(hybrid, name):
    mf = hybrid("H3", "UKS", name=name).run(conv_tol=1e-9)
    assert mf.converged
    assert sum(mf.energy_parts().values()) == close(mf.e_tot, 1e-10)


def test_energy_parts_of_one_electron(solved):
    mf = solved("H", "UKS")
    parts = mf.energy_parts()
    assert parts["long_range_exchange"] == close(-parts["long_range_hartree"], 1e-12)
    assert parts["long_range_hartree"] + parts["short_range_hartree"] == close(mf.scf_summary["coul"], 1e-10)
    assert parts["short_range_exchange"] < 10 * parts["short_range_correlation"] < 0


def test_a_sum_keeps_its_full_range_terms(molecule, coarse):
    f = srfunc.get_functional("mu-lda", mu=0.2, part="x") + 0.8 * srfunc.get_functional("mu-lda", mu=0, part="c")
    reference = coarse(dft.RKS(molecule("H2"), xc="LR_HF(0.4) + LDA_X_ERF, 0.8 * VWN5"))
    assert coarse(sr.RKS(molecule("H2"), f)).run(omega=0.4).e_tot == close(reference.run().e_tot)


@pytest.mark.parametrize(
    ("mol", "kind", "fitted"), [("LiH", "RKS", False), ("H3", "UKS", False), ("H3", "ROKS", False), ("H2", "RKS", True)]
)
def test_gradients_match_differences(hybrid, mol, kind, fitted):
    mf = hybrid(mol, kind).density_fit() if fitted else hybrid(mol, kind, name="mu-pbe")
    gradient = mf.run(conv_tol_grad=1e-7).nuc_grad_method().set(grid_response=True).kernel()
    direction, moved = displaced(mf.mol, 3e-4)
    ahead, behind = map(mf.as_scanner(), moved)
    assert np.sum(gradient * direction) == close((ahead - behind) / 6e-4, 1e-6)


@pytest.mark.parametrize("kind", ["RKS", "UKS"])
def test_hessian_equals_the_libxc_route(solved, libxc, kind):
    assert solved("H2", kind).Hessian().kernel() == close(libxc("H2", kind).run().Hessian().kernel(), 1e-7)


@pytest.mark.parametrize("singlet", [True, False])
def test_excited_state_gradients_match_differences(hybrid, singlet):
    mf = hybrid("H2")
    mf.grids.atom_grid = (40, 110)  # these gradients leave out the motion of the grid
    td = mf.run().TDDFT().run(nstates=1, singlet=singlet, conv_tol=1e-8)
    gradient = td.nuc_grad_method().kernel(state=1)
    direction, moved = displaced(mf.mol, 1e-3)
    scanner = td.as_scanner()
    ahead, behind = (scanner(mol)[0] for mol in moved)
    assert np.sum(gradient * direction) == close((ahead - behind) / 2e-3, 2e-5)


def test_density_fitting_equals_the_libxc_route(hybrid, libxc):
    mf = hybrid("LiH", mu=0.2).density_fit().run().run(omega=0.5)
    assert mf.e_tot == close(libxc("LiH").density_fit().run().e_tot)


@pytest.mark.parametrize("interaction", ["erf", "erfgau"])
@pytest.mark.parametrize(("mol", "kind"), [("LiH", "RKS"), ("H3", "UKS")])
def test_direct_integrals_and_newton_reach_the_same_energy(hybrid, solved, mol, kind, interaction):
    settings = {"name": "mu-lda", "interaction": interaction}
    expected = close(solved(mol, kind, **settings).e_tot)
    direct = hybrid(mol, kind, **settings).run(max_memory=0)
    assert direct._eri is None
    assert direct.e_tot == expected
    assert hybrid(mol, kind, **settings).newton().run(conv_tol=1e-10).e_tot == expected


def test_erfgau_exchange_is_that_of_its_integrals(solved):
    mf = solved("LiH", name="mu-lda", interaction="erfgau")
    eri, dm = sr.integrals.eri(mf.mol, 0.5, "erfgau"), mf.make_rdm1()
    parts = mf.energy_parts()
    assert parts["long_range_exchange"] == close(-np.einsum("ijkl,jk,il", eri, dm, dm) / 4)
    assert sum(parts.values()) == close(mf.e_tot)
    assert mf.to_gks().run().e_tot == close(mf.e_tot)


def test_erfgau_excitation_without_a_semilocal_part(hybrid):
    """In a minimal basis the triplet of H2 is ε_u − ε_g − (gg|uu)_lr."""
    mf = hybrid("H2", name="mu-lda", interaction="erfgau")
    mf.functional = 0 * mf.functional
    mf.reset(mf.mol.build(basis="sto-3g")).run()
    g, u = mf.mo_coeff.T
    attraction = np.einsum("ijkl,i,j,k,l", sr.integrals.eri(mf.mol, 0.5, "erfgau"), g, g, u, u)
    assert mf.TDA().run(singlet=False, nstates=1).e == close(np.diff(mf.mo_energy) - attraction)


@pytest.mark.parametrize("conversion", ["to_uks", "to_gks", "to_rks"])
def test_conversions_keep_the_functional(solved, conversion):
    mf = solved("LiH", "UKS" if conversion == "to_rks" else "RKS")
    assert getattr(mf, conversion)().run().e_tot == close(mf.e_tot)


def test_point_group_symmetry(hybrid, solved, molecule):
    mf = hybrid(molecule("H2O", symmetry=True)).run()
    assert mf.get_irrep_nelec()["A1"] == 6
    assert mf.e_tot == close(solved("H2O").e_tot)


@pytest.mark.parametrize("wrapper", ["copy", "density_fit", "newton", "as_scanner", "to_gks", "x2c"])
@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda mf: pickle.loads(pickle.dumps(mf))])
def test_pickling(hybrid, wrapper, duplicate):
    mf = getattr(hybrid("H2"), wrapper)().run()
    other = duplicate(mf)
    assert type(other) is type(mf)
    assert other.functional == mf.functional
    assert other.run().e_tot == close(mf.e_tot)


@pytest.fixture(scope="module")
def cell():
    return periodic_gto.M(atom="He", a=3 * np.eye(3), basis=[[0, (1.2, 1)], [0, (0.5, 1)]], mesh=[11] * 3, verbose=0)


@pytest.mark.parametrize(("kind", "mesh"), [("RKS", None), ("UKS", None), ("RKS", [2, 1, 1])])
def test_periodic_cells_equal_the_libxc_route(cell, libxc, kind, mesh):
    points = {"kpts": cell.make_kpts(mesh)} if mesh else {}
    expected = getattr(periodic_dft, kind)(cell, xc=libxc("He").xc, **points).run().e_tot
    mf = getattr(sr, kind)(cell, "gws-pbe", mu=0.3, **points).run(omega=0.5)
    assert mf.e_tot == close(expected)
    assert pickle.loads(pickle.dumps(mf)).run().e_tot == close(expected)


@pytest.mark.parametrize("conversion", ["to_uks", "to_kscf"])
def test_periodic_conversions_keep_the_functional(cell, conversion):
    mf = sr.RKS(cell, "gws-pbe", mu=0.5).run()
    assert getattr(mf, conversion)().run().e_tot == close(mf.e_tot)


def test_periodic_gks_is_refused(cell):
    for make in (sr.RKS(cell, "gws-pbe", mu=0.5).to_gks, lambda: sr.GKS(cell, "gws-pbe", mu=0.5)):
        with pytest.raises(srfunc.SrfuncError, match="Use UKS"):
            make()


def test_periodic_excitations_equal_the_libxc_route(cell, libxc):
    expected = periodic_dft.RKS(cell, xc=libxc("He").xc).run().TDA().run(nstates=1).e
    assert sr.RKS(cell, "gws-pbe", mu=0.5).run().TDA().run(nstates=1).e == close(expected)


def test_the_grid_comes_in_small_blocks_also_after_pickling():
    mf = sr.RKS(gto.M(atom="O 0 0 0; H 0 0.757 0.587; H 0 -0.757 0.587", verbose=0), "gws-pbe", 0.5)
    for one in mf, pickle.loads(pickle.dumps(mf)):
        weights = [block[2] for block in one._numint.block_loop(one.mol, one.grids, deriv=1)]
        assert max(map(len, weights)) < 12_000 * lib.num_threads()
        np.testing.assert_array_equal(np.concatenate(weights), one.grids.weights)
