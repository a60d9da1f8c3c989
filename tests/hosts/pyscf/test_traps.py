"""The ways in which an outside functional goes wrong in PySCF, most of them silently."""

import io
import pickle
import runpy
import subprocess
import sys

import numpy as np
import pytest
from pyscf import dft, scf
from pyscf.pbc import gto as periodic_gto

import srfunc
from srfunc import SrfuncError, get_functional
from srfunc.hosts import pyscf as sr


def same(energy):
    return pytest.approx(energy, abs=1e-8)


@pytest.mark.parametrize("wrapper", ["copy", "newton", "to_uks", "to_gks", "as_scanner"])
def test_omega_moves_the_functional_and_the_integrals(hybrid, libxc, wrapper):
    mf = getattr(hybrid("H2", mu=0.2), wrapper)().run()
    mf.omega = 0.7
    assert (mf.functional.mu, mf.mu, mf.converged) == (0.7, 0.7, False)
    assert mf.run().e_tot == same(libxc("H2", mu=0.7).run().e_tot)


def test_omega_can_leave_zero(hybrid, solved):
    assert hybrid("H2", mu=0).run().run(omega=0.5).e_tot == same(solved("H2").e_tot)


@pytest.mark.parametrize("mu", [-0.5, np.nan, None, "wide"])
def test_a_bad_omega_changes_nothing(hybrid, mu):
    mf = hybrid("H2")
    with pytest.raises(SrfuncError, match="mu"):
        mf.omega = mu
    assert mf.omega == 0.5


def test_exchange_is_all_long_range_and_none_short_range(hybrid, molecule, coarse):
    mf = hybrid("H2")
    mf.functional = 0 * mf.functional
    assert mf._numint.rsh_and_hybrid_coeff(mf.xc) == (0.5, 1, 0)
    assert mf.run().e_tot == same(coarse(dft.RKS(molecule("H2"), xc="LR_HF(0.5)")).run().e_tot)


@pytest.mark.parametrize("wrapper", ["copy", "newton", "density_fit", "to_uks", "to_gks", "as_scanner"])
def test_derived_objects_do_not_share_their_functional(hybrid, solved, wrapper):
    mf = hybrid("H2")
    getattr(mf, wrapper)().run(omega=1.5, functional="mu-lda")
    assert mf.run().e_tot == same(solved("H2").e_tot)
    other = getattr(mf, wrapper)()
    mf.omega = 1.5
    assert other.run().e_tot == pytest.approx(solved("H2").e_tot, abs=1e-3 if wrapper == "density_fit" else 1e-8)


@pytest.mark.parametrize(
    "change",
    [
        lambda mf: mf.set(xc="wb97x_v"),
        lambda mf: mf.to_uks("pbe"),
        lambda mf: mf.define_xc_("pbe", "GGA"),
        lambda mf: mf.dft3c(),
        lambda mf: mf.to_ks("pbe"),
        lambda mf: mf.set(functional="pbe").dRPA(),  # these empty xc to drop the kernel, and here it is empty already
        lambda mf: mf.set(functional="pbe").dTDA(),
    ],
)
def test_xc_cannot_bring_in_another_functional(hybrid, change):
    mf = hybrid("H2")
    with pytest.raises(SrfuncError, match=r"mf\.functional"):
        change(mf)
    assert not mf.do_nlc()


@pytest.mark.parametrize(
    "wrap",
    [
        lambda mf: mf,
        lambda mf: mf.x2c().newton(),
        lambda mf: mf.density_fit(),
        lambda mf: mf.set(max_memory=0).density_fit(),  # the fit is in a file
    ],
)
def test_a_scanner_leaves_its_origin_where_it_was(hybrid, molecule, wrap):
    mf, far = wrap(hybrid("H2")).run(), molecule("H2", atom="H 0 0 0; H 0 0 2")
    assert mf.as_scanner()(far) == same(wrap(hybrid(far)).run().e_tot)
    before = mf.e_tot
    assert mf.run().e_tot == same(before)


@pytest.mark.parametrize("method", [sr.MP2, sr.CCSD, sr.RPA, sr.FCI, lambda mf: sr.CASSCF(mf, 2, 2)])
def test_correlated_methods_move_by_their_scanner_alone(hybrid, molecule, method):
    calculation, moved = method(hybrid("H2", "UKS").density_fit()).run(), molecule("H2", atom="H 0 0 0; H 0 0 1")
    before = calculation.e_tot
    assert calculation.as_scanner()(moved) == same(method(hybrid(moved, "UKS").density_fit()).run().e_tot)
    assert calculation.run().e_tot == same(before)
    calculation.reset(moved)
    with pytest.raises(SrfuncError, match="another geometry"):
        calculation.run()


@pytest.mark.parametrize("method", [sr.MP2, sr.CCSD])
def test_a_hole_among_the_occupied_orbitals_is_refused(solved, method):
    mf, swapped = solved("LiH"), [0, 2, 1, 3, 4, 5]
    with pytest.raises(SrfuncError, match="occupied orbitals first"):
        method(mf, None, mf.mo_coeff[:, swapped], mf.mo_occ[swapped]).run()
    found = method(mf, [1], mf.mo_coeff[:, swapped], mf.mo_occ[swapped]).run().e_corr
    assert found == same(method(mf, [2]).run().e_corr)


def test_energy_parts_ignore_a_fitted_hessian(hybrid):
    mf = hybrid("H2").newton().density_fit().run()
    assert sum(mf.energy_parts().values()) == same(mf.e_tot)


def test_non_local_correlation_is_added_only_on_request(hybrid, libxc):
    mf, reference = hybrid("He"), libxc("He")
    for calculation in (mf, reference):
        calculation.nlcgrids.atom_grid = (20, 26)
        calculation.run(nlc="vv10")
    assert mf.e_tot == same(reference.e_tot)
    assert mf.energy_parts()["other"] > 1e-3
    with pytest.raises(SrfuncError, match="non-local correlation"):
        sr.FCI(mf).run()


@pytest.mark.parametrize("mu", [0, 1e-9, 0.5, 1e6, np.inf])
def test_xc_is_text_that_libxc_reads_as_a_hybrid(hybrid, mu):
    assert dft.libxc.is_hybrid_xc(hybrid("H2", mu=mu).xc)


def test_the_log_names_the_functional_and_has_no_complaints(hybrid, molecule, capsys):
    mol = molecule("H2")
    mol.verbose, mol.stdout = 4, io.StringIO()
    mc = hybrid(mol).run(omega=0.3).CASSCF(2, 2).run()
    log = mol.stdout.getvalue()
    assert "gws-pbe, interaction erf, mu = 0.3" in log
    assert "Goll" in log
    assert f"E = {mc.e_tot:.15g}" in log
    assert "WARN" not in log
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("spin", [0, 1])
def test_every_entry_of_the_integrator_is_ours_to_third_order(hybrid, spin):
    ours, code = hybrid("H2", part="x")._numint, "GGA_X_PBE_ERF_GWS,"
    rho = np.random.default_rng(2).uniform(0.1, 1, size=(2, 4, 5) if spin else (4, 5))
    for method in ("eval_xc", "eval_xc_eff"):
        found = getattr(ours, method)("", rho, spin=spin, deriv=3)
        expected = getattr(dft.numint.NumInt(), method)(code, rho, spin=spin, deriv=3, omega=0.5)
        for order, reference in zip(found, expected, strict=True):
            for array, values in zip(order, reference, strict=True):
                assert array == pytest.approx(values, rel=1e-7, abs=1e-11)


def test_an_empty_spin_channel(solved):
    mf = solved("H", "UKS")
    assert mf.e_tot == same(solved("H", "ROKS").e_tot)
    assert mf.newton().run().e_tot == same(mf.e_tot)
    assert 0.3 < mf.TDA().run(nstates=1).e[0] < 2


def test_a_fresh_process_reads_a_pickle_and_has_gradients(hybrid):
    mf = hybrid("H2", name="mu-lda").run()
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).Gradients().kernel()[1, 2])"
    done = subprocess.run([sys.executable, "-c", script], input=pickle.dumps(mf), capture_output=True, check=True)
    assert float(done.stdout) == same(mf.Gradients().kernel()[1, 2])


def test_without_pyscf_the_import_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscf", None)
    with pytest.raises(ImportError, match="extra `pyscf`"):
        runpy.run_path(sr.__file__)


class Yukawa(srfunc.Interaction):
    name = "test-yukawa"

    def fourier(self, q, mu):
        return 4 * np.pi * (1 / q**2 - 1 / (q**2 + mu**2))


@pytest.mark.parametrize(
    ("functional", "message"),
    [
        (lambda: get_functional("mu-gea-lap", mu=0.5), "Laplacian"),
        (lambda: get_functional("mu-lda"), "Pass mu="),
        (lambda: get_functional("mu-lda", 0.5, Yukawa(), "x"), "no integrals for the interaction test-yukawa"),
        (lambda: get_functional("mu-lda", 0.5, part="x") + get_functional("mu-lda", 0.4, part="c"), "different μ"),
        (lambda: get_functional("mu-lda", 0.5, "erfgau", "x") + get_functional("mu-lda", 0.5, part="c"), "mixes"),
        (lambda: get_functional("mu-lda", 0, part="x") + get_functional("mu-lda", 0.5, part="c"), "twice"),
        (lambda: "b3lyp", "b3lyp"),
    ],
)
def test_functionals_that_pyscf_cannot_complete_are_refused(molecule, functional, message):
    with pytest.raises(SrfuncError, match=message):
        sr.RKS(molecule("H2"), functional())


def test_bad_arguments(molecule):
    with pytest.raises(SrfuncError, match="needs a Mole"):
        sr.RKS("gws-pbe", molecule("H2"))
    with pytest.raises(SrfuncError, match="does not take xc"):
        sr.RKS(molecule("H2"), "gws-pbe", mu=0.5, xc="pbe")
    with pytest.raises(SrfuncError, match=r"mol\.omega"):
        sr.RKS(molecule("H2").set(omega=0.5), "gws-pbe", mu=0.5)
    with pytest.raises(SrfuncError, match="needs a mean field from srfunc"):
        sr.MP2(scf.RHF(molecule("H2")))


@pytest.mark.parametrize(
    "use",
    [
        lambda mf: mf.nuc_grad_method().kernel(),
        lambda mf: mf.Hessian().kernel(),
        lambda mf: mf.TDA().get_ab(),
        lambda mf: mf.TDA().run(nstates=1).Gradients().kernel(),
        lambda mf: mf.density_fit(),
        lambda mf: scf.density_fit(mf).run(),
        lambda mf: mf.COSX().run(),
        lambda mf: scf.addons.convert_to_uhf(mf, dft.UKS(mf.mol)).run(),
        lambda mf: pickle.loads(pickle.dumps(mf)).Gradients().kernel(),
        lambda mf: sr.RKS(periodic_gto.M(atom="He", a=3 * np.eye(3), verbose=0), mf.functional),
    ],
)
def test_erfgau_is_never_paired_with_erf_integrals(solved, use):
    with pytest.raises(SrfuncError, match="erfgau"):
        use(solved("H2", name="mu-lda", interaction="erfgau"))


@pytest.mark.parametrize("wrapper", ["copy", "density_fit", "PCM"])
@pytest.mark.parametrize("method", ["CCSDT", "CISD", "QCISD", "to_gpu"])
def test_methods_that_would_ignore_the_range_separation_are_refused(solved, wrapper, method):
    with pytest.raises(SrfuncError, match=r"twice|GPU"):
        getattr(getattr(solved("H2"), wrapper)(), method)()


@pytest.mark.parametrize("fitted", [False, True])
@pytest.mark.parametrize(
    ("method", "args"), [("MP2", ()), ("CCSD", ()), ("RPA", ()), ("FCI", ()), ("CASCI", (2, 2)), ("CASSCF", (2, 2))]
)
def test_wave_function_methods_of_the_object_are_long_range(hybrid, solved, method, args, fitted):
    mf = hybrid("H2").density_fit().run() if fitted else solved("H2")
    expected = getattr(sr, method)(solved("H2"), *args).run().e_tot - solved("H2").e_tot
    for calculation in (getattr(mf, method)(*args), mf.apply(method.lower(), *args)):
        assert calculation.run().e_tot - mf.e_tot == pytest.approx(expected, abs=1e-5 if fitted else 1e-8)
        gradients = () if method in ("FCI", "CASSCF") else ("nuc_grad_method", "Gradients")
        for name in (*gradients, "to_gpu", "density_fit"):
            with pytest.raises(SrfuncError):
                getattr(calculation, name)()
