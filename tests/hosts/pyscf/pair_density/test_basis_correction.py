import functools
import pickle

import numpy as np
import pytest
from pyscf import ao2mo, dft, fci, gto, mcscf, scf
from pyscf.tools import cubegen

import srfunc
from srfunc import SrfuncError, SrfuncWarning
from srfunc.hosts import pyscf as sr

POINTS = np.random.default_rng(0).normal(size=(9, 3))


def correction(calculation, functional="ecmd-pbe-ot", **settings):
    return sr.basis_correction(calculation, functional, **{"grids": 0, **settings})


def same(result, tolerance=1e-9):
    return pytest.approx(result.energy, abs=tolerance)


@pytest.fixture(scope="module")
def plain(molecule):
    return functools.cache(lambda name, kind="RHF": getattr(scf, kind)(molecule(name)).run(conv_tol=1e-12))


def test_tabulated_values(tabulated):
    for mol, _, frozen, expected in tabulated("pbe-ueg"):
        assert sr.basis_correction(scf.HF(mol).run(), frozen=frozen).energy == pytest.approx(expected, abs=3e-7)
    for mol, _, _, expected in tabulated("su-pbe-ot"):
        mc = scf.RHF(mol).run().CASSCF(2, 2).run()
        assert sr.basis_correction(mc, "ecmd-su-pbe-ot").energy == pytest.approx(expected, abs=3e-7)


def test_molpro_and_mrcc():
    """As quoted in PySCF's pull request 3268. Molpro's integrals are exact, and MRCC fits them in cc-pVTZ-RI."""
    mf = scf.RHF(gto.M(atom="H 0 0 0; F 0 0 0.9157412", basis="cc-pvtz", verbose=0)).density_fit().run()
    assert sr.basis_correction(mf, auxbasis=False).energy == pytest.approx(-0.07905824, abs=3e-8)
    assert sr.basis_correction(mf).energy == pytest.approx(-0.0790747, abs=1e-7)


def by_definition(mol, orbitals, opposite, frozen):
    """μ at POINTS, from `opposite[r, t, s, u]` over all the orbitals of each spin."""
    up, down = np.broadcast_to(orbitals, (2, mol.nao, mol.nao))
    eri = ao2mo.general(mol.intor("int2e"), (up, up, down, down))
    a, b = (mol.eval_gto("GTOval", POINTS) @ c for c in (up, down))
    own = slice(frozen, None)
    pairs = np.einsum("rtsu,gt,gu->grs", opposite[own, own, own, own], a[:, own], b[:, own])
    f = np.einsum("gp,gq,prqs,grs->g", a, b, eri[:, own, :, own], pairs)
    return np.where(f > 0, np.sqrt(np.pi) / 2 * f / np.einsum("gr,gs,grs->g", a[:, own], b[:, own], pairs), np.inf)


@pytest.mark.parametrize("frozen", [0, 1])
@pytest.mark.parametrize("kind", ["ROHF", "UHF"])
def test_mu_of_open_shells(plain, kind, frozen):
    mf = plain("BeH", kind)
    opposite = np.multiply.outer(*map(np.diag, mf.to_uhf().mo_occ.astype(float)))
    expected = by_definition(mf.mol, mf.mo_coeff, opposite, frozen)
    assert correction(mf, frozen=frozen).mu_at(POINTS) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("frozen", [0, 1, 2])
def test_mu_of_an_active_space_with_a_core(plain, frozen):
    mc = plain("BeH").CASSCF(4, 3).run()
    (a, b), (_, ab, _) = mc.fcisolver.make_rdm12s(mc.ci, 4, mc.nelecas)
    whole = [np.pad(dm, 1) + np.diag([1.0, 0, 0, 0, 0, 0]) for dm in (a, b)]
    opposite = np.multiply.outer(*whole)
    opposite[1:5, 1:5, 1:5, 1:5] = ab
    expected = by_definition(mc.mol, mc.mo_coeff, opposite, frozen)
    assert correction(mc, frozen=frozen).mu_at(POINTS) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("kind", ["ROHF", "UHF"])
def test_every_route_to_full_ci(plain, kind):
    mf = plain("H3", kind)
    expected = same(correction(plain("H3").CASCI(6, 3).run()), 1e-7)
    solver = fci.FCI(mf).run()
    assert correction(solver, mo_coeff=mf.mo_coeff).energy == expected
    rdm1, rdm2 = solver.make_rdm12s(solver.ci, 6, (2, 1))
    assert correction(mf, rdm1=rdm1, rdm2=rdm2).energy == expected
    assert correction((mcscf.UCASCI if kind == "UHF" else mcscf.CASCI)(mf, 6, 3).run()).energy == expected


def test_matrices_of_coupled_cluster_and_of_an_active_space(plain):
    cc = plain("LiH").CCSD(frozen=1).run(conv_tol=1e-11, conv_tol_normt=1e-8)
    mc = plain("LiH").CASCI(5, 2).run()
    expected = same(correction(mc, frozen=1), 1e-7)
    assert correction(cc, rdm1=cc.make_rdm1(), rdm2=cc.make_rdm2()).energy == expected
    rdm1, rdm2 = mc.fcisolver.make_rdm12(mc.ci, 5, 2)
    result = correction(plain("LiH"), frozen=1, rdm1=rdm1, rdm2=rdm2)
    assert result.energy == expected
    with pytest.raises(SrfuncError, match="not known"):
        result.energy_parts()


def test_the_truncated_matrices_of_mp2_lie_between_hartree_fock_and_ci(plain):
    mf = plain("H2O")
    mp = mf.MP2().run()
    results = (
        correction(mf),
        correction(mf, rdm1=mp.make_rdm1(), rdm2=mp.make_rdm2()),
        correction(mf.CASCI(7, 10).run()),
    )
    determinant, second, full = (result.weights @ result.on_top for result in results)
    assert determinant > second > full


def test_the_frozen_core_of_mp2_and_ccsd(plain):
    mf = plain("H2O")
    mp = mf.MP2(frozen=1).run()
    result = correction(mp)
    assert [correction(mf, frozen=[0]).energy, correction(mf.CCSD(frozen=1)).energy] == [same(result)] * 2
    assert result.e_tot == mp.e_tot + result.energy
    assert result.weights @ result.density == pytest.approx(8, abs=0.05)
    assert correction(mp, frozen=0).energy == same(correction(mf))
    assert correction(mf.to_uhf().MP2(frozen=[[0], [0]])).energy == same(result)


def test_no_pairs_no_correction(plain, molecule):
    triplet = scf.RHF(molecule("H2")).run().CASCI(2, 2).state_specific_(1).run()
    for calculation, frozen in [(plain("H"), 0), (plain("Li", "UHF"), 1), (plain("He"), 1), (triplet, 0)]:
        result = correction(calculation, "ecmd-pbe-ueg", frozen=frozen)
        assert (result.energy, result.mean_mu) == (0, np.inf)


def test_distant_fragments_add_up(plain, molecule):
    both = scf.UHF(molecule("Li", atom="Li 0 0 0; He 0 0 30")).run(conv_tol=1e-12)
    apart = [plain("Li", "UHF"), scf.RHF(molecule("He", basis="6-31g")).run()]
    assert correction(both, grids=2).energy == pytest.approx(
        sum(correction(m, grids=2).energy for m in apart), abs=1e-7
    )


@pytest.mark.parametrize("make", [lambda mf: mf.to_uhf(), lambda mf: mf.CASCI(4, 3).run()])
def test_fitting_and_blocks(plain, make):
    calculation = make(plain("BeH"))
    exact, fitted = correction(calculation), correction(calculation, auxbasis="cc-pvtz-ri")
    assert fitted.energy == same(exact, 2e-5)
    assert correction(calculation, max_memory=0).energy == same(exact, 1e-13)
    assert correction(calculation, auxbasis="cc-pvtz-ri", max_memory=0).energy == same(fitted)
    assert fitted.mu_at(fitted.coords[::50]) == pytest.approx(fitted.mu[::50], rel=1e-4)


def test_blocks_of_integrals(plain, monkeypatch):
    mc = plain("LiH").CASCI(2, 2).run()
    results = [correction(mc, auxbasis=auxbasis) for auxbasis in (False, True)]
    expected = [result.mu_at(POINTS) for result in results]
    monkeypatch.setattr(sr.pair_density.local_mu, "free_doubles", lambda max_memory: 1)
    assert np.array([result.mu_at(POINTS) for result in results]) == pytest.approx(np.array(expected), rel=1e-6)


def test_a_functional_of_ones_own_gets_every_ingredient(plain):
    mf = plain("H3", "UHF")

    def integral(energy):
        formula = srfunc.Formula("own", correlation=lambda d, mu: energy(d) / d.n)
        return correction(mf, srfunc.get_functional(formula), grids=3).energy

    kinetic = np.sum(mf.mol.intor("int1e_kin") * mf.make_rdm1())
    assert integral(lambda d: d.tau + d.lapl) == pytest.approx(kinetic, abs=1e-4)
    assert integral(lambda d: d.ontop) == pytest.approx(integral(lambda d: d.n_up * d.n_down), rel=1e-12)


def test_scanner_pickle_and_a_later_change(molecule):
    mp = scf.RHF(molecule("H2", atom="H 0 0 0; H 0 0 0.8")).density_fit().run().MP2().run()
    grids = dft.Grids(mp.mol).set(level=0)
    result = correction(mp, grids=grids)
    mu, stored = result.mu_at(POINTS), pickle.loads(pickle.dumps(result))
    expected = correction(scf.RHF(molecule("H2")).density_fit().run().MP2().run()).e_tot
    assert result.as_scanner()("H 0 0 0; H 0 0 1.2") == pytest.approx(expected, abs=1e-7)
    mp.mol.set_geom_("H 0 0 0; H 0 0 2")
    assert (stored.e_tot, stored.mean_mu) == (result.e_tot, result.mean_mu)
    assert np.array([stored.mu_at(POINTS), result.mu_at(POINTS)]) == pytest.approx(np.array([mu, mu]))
    with pytest.raises(SrfuncError, match="each geometry"):
        stored.as_scanner()
    with pytest.raises(SrfuncError, match="geometry has changed"):
        correction(mp)


def test_plot_and_cube(plain, tmp_path):
    result = correction(plain("H2"))
    x, mu = result.plot(tmp_path / "mu.png").axes[0].lines[0].get_data()
    assert mu == pytest.approx(result.mu_at(np.outer(x, [0, 0, 1])))
    assert np.nanmin(mu) < result.mean_mu < np.nanmax(mu)
    assert result.plot(start=[0, 0, 0], end=[0, 2, 0]).axes[0].get_xlim() == (0, 2)
    assert correction(plain("H")).plot().axes
    result.write_cube(tmp_path / "mu.cube", resolution=1)
    cube = cubegen.Cube(plain("H2").mol)
    assert cube.read(tmp_path / "mu.cube").ravel() == pytest.approx(result.mu_at(cube.get_coords()), rel=1e-4)
    for use, message in [
        (lambda: result.write_cube(tmp_path / "mu.cube", resolution=0), "resolution"),
        (lambda: result.write_cube(tmp_path), "folder"),
        (lambda: result.plot(tmp_path / "mu.cube"), "must end in"),
        (lambda: result.plot(end=2), "atom from 0 to 1"),
        (lambda: result.plot(end=0), "same point"),
        (lambda: result.mu_at([1, 2]), "shape"),
    ]:
        with pytest.raises(SrfuncError, match=message):
            use()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mu.cube", "mu.png"]
    assert cube.read(tmp_path / "mu.cube").all()


def test_unsuitable_calculations(plain, solved):
    mf = plain("H2")
    for calculation, message in [
        (solved("H2"), "twice"),
        (sr.MP2(solved("H2")), "twice"),
        (mf.mol, "needs a mean field"),
        (mf.TDA(), "needs a mean field"),
        (mf.to_ghf(), "GHF"),
        (scf.RHF(mf.mol), "run"),
        (mf.CASSCF(2, 2), "run"),
        (fci.FCI(mf).run(), "mo_coeff=mf.mo_coeff"),
        (mf.CASSCF(2, 2).state_average_().run(), "several states"),
        (scf.RHF(mf.mol).smearing(sigma=0.1).run(), "whole occupation"),
    ]:
        with pytest.raises(SrfuncError, match=message):
            correction(calculation)
    with pytest.warns(SrfuncWarning, match="not converged"):
        correction(scf.RHF(mf.mol).run(max_cycle=1))


@pytest.mark.filterwarnings("ignore:Basis may be available")
def test_unsuitable_settings(plain):
    mf = plain("LiH")
    mc = mf.CASCI(2, 2).run()
    rdm1, rdm2 = mc.fcisolver.make_rdm12(mc.ci, 2, 2)
    for settings, message in [
        ({"functional": "gws-pbe"}, "correlation alone"),
        ({"functional": "pbe-c"}, "correlation alone"),
        ({"functional": "mu-lda:part=c,interaction=erfgau"}, "erfgau"),
        ({"functional": srfunc.get_functional("ecmd-pbe-ot", mu=1)}, "decides"),
        ({"frozen": 3}, "frozen"),
        ({"grids": "fine"}, "level"),
        ({"grids": dft.Grids(plain("H2").mol)}, "another molecule"),
        ({"auxbasis": "no-such-basis"}, "auxbasis"),
        ({"max_memory": -1}, "max_memory"),
        ({"mo_coeff": mf.mo_coeff[:, :3]}, "Give them all"),
        ({"rdm1": rdm1}, "both"),
        ({"rdm1": mf.make_rdm1(), "rdm2": rdm2}, "same n orbitals"),
        ({"rdm1": rdm1, "rdm2": rdm2 / 2}, "PySCF's order"),
        ({"rdm1": rdm1, "rdm2": rdm2.swapaxes(1, 2)}, "PySCF's order"),
        ({"rdm1": rdm1 / 2, "rdm2": 0 * rdm2}, "cannot complete"),
        ({"rdm1": rdm1, "rdm2": np.nan * rdm2}, "finite"),
    ]:
        with pytest.raises(SrfuncError, match=message):
            correction(mf, **settings)
