"""PySCF's objects and Molden files, against PySCF's own integration and exchange matrices."""

import pickle
import re

import numpy as np
import pytest

import srfunc
from srfunc import SrfuncError, SrfuncWarning, atoms

pyscf = pytest.importorskip("pyscf")
from pyscf import cc, dft, gto, mcscf, mp  # noqa: E402
from pyscf.tools import molden  # noqa: E402

GWS = srfunc.get_functional("gws-pbe", mu=0.5, part="x")
WATER = "O 0 0 0.1; H 0.1 0.76 -0.5; H 0 -0.7 -0.45"
# Every shell up to g, in no symmetric place, so that each component's order and sign matter.
RICH = {"He": [[0, [2.0, 0.6], [0.5, 0.5]], *([l, [1.1, 0.7], [0.4, 0.3]] for l in range(1, 5))], "H": "sto-3g"}


def molecule(atom, basis="6-31g", **settings):
    return gto.M(atom=atom, basis=basis, verbose=0, **settings)


def libxc_exchange(mol, dm, level):
    grids = dft.Grids(mol).set(level=level).build()
    numint = dft.numint.NumInt()
    numint.omega = 0.5
    return numint.nr_vxc(mol, grids, "GGA_X_PBE_ERF_GWS,", dm, spin=int(np.ndim(dm) == 3))[1]


def write(tmp_path, calculation):
    molden.from_scf(calculation, str(tmp_path / "orbitals.molden"))
    return tmp_path / "orbitals.molden"


@pytest.fixture(scope="module")
def water():
    return molecule(WATER).RHF().run()


@pytest.fixture(scope="module")
def beryllium():
    return molecule("Be").RHF().run()


@pytest.mark.parametrize(("method", "charge"), [("RHF", 0), ("UHF", 1), ("ROHF", 1)])
def test_mean_fields_as_objects_and_as_files(tmp_path, method, charge):
    calculation = getattr(molecule(WATER, charge=charge, spin=charge), method)().run()
    mol, dm = calculation.mol, np.array(calculation.make_rdm1())
    exact = -np.sum(calculation.get_k(mol, dm, omega=-0.5) * dm) / (2 if charge else 4)
    for source in (calculation, write(tmp_path, calculation)):
        system = atoms.load(source, grid_level=1)
        assert atoms.integrate(GWS, system) == pytest.approx(libxc_exchange(mol, dm, 1), abs=1e-8)
        assert atoms.exact_exchange(system, [0.5, np.inf]) == pytest.approx([exact, 0], abs=1e-8)
    assert atoms.load(calculation, grid_level=0).name == "H2O" + "+" * charge


def test_a_kohn_sham_object_keeps_its_grid(beryllium):
    calculation = beryllium.mol.RKS(xc="lda,")
    calculation.grids.level = 0
    lda = srfunc.get_functional("mu-lda", mu=0, part="x")
    assert atoms.integrate(lda, calculation.run()) == pytest.approx(calculation.scf_summary["exc"], abs=1e-9)
    error = abs(atoms.integrate(lda, calculation) - atoms.integrate(lda, atoms.load(calculation, grid_level=6)))
    assert atoms.grid_error(lda, calculation) == pytest.approx(error, rel=0.2)


@pytest.mark.parametrize("method", [mp.MP2, cc.CCSD, lambda hf: mcscf.CASCI(hf, 4, 2)])
def test_correlated_densities_have_no_exact_exchange(beryllium, method):
    calculation = method(beryllium).run()
    dm = calculation.make_rdm1() if hasattr(calculation, "ncas") else calculation.make_rdm1(ao_repr=True)
    system = atoms.load(calculation, grid_level=1)
    assert atoms.integrate(GWS, system) == pytest.approx(libxc_exchange(beryllium.mol, dm, 1), abs=1e-9)
    with pytest.raises(SrfuncError, match="fractional occupations"):
        atoms.exact_exchange(system, mu=0)


def test_natural_orbitals_in_a_file(tmp_path, beryllium):
    calculation = mcscf.CASCI(beryllium, 4, 2).run()
    molden.from_mcscf(calculation, str(tmp_path / "cas.molden"), cas_natorb=True)
    system = atoms.load(tmp_path / "cas.molden")
    assert "natural orbitals" in system.origin
    assert atoms.integrate(GWS, system) == pytest.approx(atoms.integrate(GWS, calculation), abs=1e-5)


def test_the_laplacian_integrates_by_parts(water):
    system = pickle.loads(pickle.dumps(atoms.load((water.mol, water.make_rdm1()), grid_level=3)))
    gea, lap = (atoms.integrate(srfunc.get_functional(f, mu=0.5), system) for f in ("mu-gea", "mu-gea-lap"))
    assert lap == pytest.approx(gea, abs=2e-5)
    assert atoms.compare(system, "mu-lda", 0.5, "erfgau").curve("H2O", "exact", "x").energy < 0
    with pytest.raises(SrfuncError, match="is a molecule"):
        atoms.profile(GWS, system)


def test_an_atom_has_profiles_and_can_be_saved(tmp_path, beryllium):
    atoms.save(beryllium, tmp_path / "be.txt")
    saved = atoms.load(tmp_path / "be.txt")
    assert atoms.integrate(GWS, saved) == pytest.approx(atoms.integrate(GWS, beryllium), abs=1e-8)
    expected = atoms.profile(GWS, saved, [0.2, 1]).potential
    assert atoms.profile(GWS, beryllium, [0.2, 1]).potential == pytest.approx(expected, rel=1e-5)
    with pytest.warns(SrfuncWarning, match="not spherical"):
        atoms.profile(GWS, molecule("B", spin=1).UHF().run(), [1.0])


def random_orbital(cart):
    mol = molecule("He 0 0 0; H 0.3 0.5 0.7", RICH, charge=1, cart=cart)
    orbital = np.random.default_rng(1).normal(size=(mol.nao, 1))
    return mol, orbital / np.sqrt(orbital.T @ mol.intor("int1e_ovlp") @ orbital)


@pytest.mark.parametrize("convention", ["spherical", "cartesian", "orca"])
def test_shells_up_to_g(tmp_path, convention):
    mol, orbital = random_orbital(convention == "cartesian")
    path, orca = tmp_path / "rich.molden", convention == "orca"
    signs = [-1 if orca and re.search(r"[fg][+-][34]", label) else 1 for label in mol.ao_labels()]
    molden.from_mo(mol, str(path), orbital * np.c_[signs], occ=[2])
    if orca:
        lines, l = path.read_text().split("\n"), 0
        for i in range(lines.index("[GTO]"), lines.index("[5d7f]")):
            words = lines[i].split()
            if len(words) == 3:
                l = "spdfg".index(words[0])
            elif len(words) == 2 and words[1] != "0":
                lines[i] = f"{words[0]} {float(words[1]) * gto.gto_norm(l, float(words[0]))}"
        path.write_text("\n".join(lines))
    expected = libxc_exchange(mol, 2 * orbital @ orbital.T, 0)
    assert atoms.integrate(GWS, atoms.load(path, grid_level=0)) == pytest.approx(expected, abs=1e-9)


SP_SHELL = """[Molden Format]
[Atoms] Angs
HE 1 2 0.0 0.0 0.3
[GTO]
1 0
sp 1 1.00
0.8D+00 1.0D+00 1.0D+00

[MO]
Ene= -0.9
Spin= Alpha
Occup= 2.0
1 0.6D+00
3 0.8D+00
"""


def test_sp_shells_and_sparse_orbitals(tmp_path):
    (tmp_path / "sp").write_text(SP_SHELL, encoding="utf-16")
    mol, orbital = molecule("He 0 0 0.3", [[0, [0.8, 1]], [1, [0.8, 1]]]), np.array([0.6, 0, 0.8, 0])
    expected = libxc_exchange(mol, 2 * np.outer(orbital, orbital), 1)
    assert atoms.integrate(GWS, atoms.load(tmp_path / "sp", grid_level=1)) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("0.0 0.3", "0.0", "line 3: expected an atom"),
        ("sp 1", "q 1", "line 6: expected .* a shell"),
        ("0.8D+00 1.0", "-0.8 1.0", "line 7: expected a primitive"),
        ("Occup= 2.0", "Occup= two", "line 12: expected an occupation"),
        ("Occup= 2.0\n", "", "line 10: expected an orbital with an occupation"),
        ("3 0.8", "5 0.8", "line 14: .*1 to 4"),
        ("3 0.8D+00\n", "", "line 10: .*not orthonormal"),
        ("[GTO]", "[STO]", r"no \[GTO\]"),
        ("Occup= 2.0", "Occup= 0", "no occupied orbital"),
    ],
)
def test_broken_molden_files(tmp_path, old, new, problem):
    (tmp_path / "broken").write_text(SP_SHELL.replace(old, new))
    with pytest.raises(SrfuncError, match=problem):
        atoms.load(tmp_path / "broken")


def test_a_molden_file_with_orbitals_left_out(tmp_path):
    (tmp_path / "part").write_text(SP_SHELL.replace("2.0", "1.9"))
    with pytest.warns(SrfuncWarning, match="1.9 electrons.*left out"):
        atoms.load(tmp_path / "part")


def test_objects_without_a_usable_density(beryllium):
    mol = beryllium.mol
    for source, problem in [
        (mol, "no density yet"),
        (mol.RHF(), "not been run"),
        (mp.MP2(beryllium), "not been run"),
        (beryllium.to_ghf(), "do not fit"),
        (pyscf.fci.FCI(beryllium), r"Pass \(mol, dm\)"),
        ((mol, np.eye(2)), "do not fit"),
    ]:
        with pytest.raises(SrfuncError, match=problem):
            atoms.load(source)
    with pytest.raises(SrfuncError, match="0 to 9"):
        atoms.load(beryllium, grid_level=12)
    with pytest.warns(SrfuncWarning, match="not converged"):
        atoms.load(mol.RHF().run(max_cycle=1), grid_level=0)
    with pytest.warns(SrfuncWarning, match="holds 2 electrons"):
        atoms.load((mol, beryllium.make_rdm1() / 2), grid_level=0)
