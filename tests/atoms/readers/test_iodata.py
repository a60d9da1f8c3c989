"""fchk, wfn, wfx, mwfn and mkl files: the samples in qc-iodata's package, and files that PySCF writes."""

import contextlib
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import srfunc
from srfunc import SrfuncError, SrfuncWarning, atoms

pytest.importorskip("pyscf")
iodata = pytest.importorskip("iodata")
from iodata.overlap import compute_overlap  # noqa: E402
from pyscf import gto, mcscf, scf  # noqa: E402
from pyscf.tools import wfn_format  # noqa: E402

DATA = Path(iodata.__file__).parent / "test" / "data"
SUFFIXES = (".fchk", ".wfn", ".wfx", ".mwfn", ".mkl")
GWS = srfunc.get_functional("gws-pbe", mu=0.5, part="x")
BROKEN = {"h2o_error.wfx": "line 9: .*Number of Nuclei", "methanol_g16_opt.fchk": "no basis"}
BROKEN["methanol_g16_scan.fchk"] = "no basis"
DOUBTED = {"water_wrong_spinmult.mkl": "multiplicity 5", "lih_cation_fci.wfn": "unpolarised"}
DOUBTED |= dict.fromkeys(("cah110_hf_sto3g_g09.wfn", "cah110_hf_sto3g_g09.wfx"), "nuclear charge of 130")
QUICK = {"water_dimer_ghost.fchk", "nitrogen-mp2.fchk", "ch3_rohf_sto3g_g03.fchk", "lif_fci.wfn", "h2_sto3g.mkl"}
QUICK |= {"lih_cation_uhf.wfx", "ch3_hf_sto3g_fchk_multiwfn3.7.mwfn", "monosilicic_acid_hf_lan.fchk"}
SAMPLES = sorted(path.name for path in DATA.iterdir() if path.suffix in SUFFIXES and path.name not in BROKEN)
ONE_OF_EACH = ["nitrogen-mp2.fchk", "lih_cation_uhf.wfn", "lih_cation_uhf.wfx", "h2_sto3g.mkl"]
ONE_OF_EACH += ["ch3_hf_sto3g_fchk_multiwfn3.7.mwfn"]


def load(name, level=0, **options):
    with (
        pytest.warns(SrfuncWarning, match=DOUBTED[name]) if name in DOUBTED else warnings.catch_warnings(action="error")
    ):
        return atoms.load(DATA / name, grid_level=level, **options)


def edited(tmp_path, name, *edits):
    text = (DATA / name).read_text()
    for pattern, replacement in edits:
        text, count = re.subn(pattern, replacement, text)
        assert count, pattern
    (tmp_path / "edited").write_text(text)
    return tmp_path / "edited"


def energy(source, level=0):
    return atoms.integrate(GWS, load(source, level))


def spins(system):
    return np.ravel(system.density.weights @ system.density.rho)


def iodata_matrices(data):
    """The total density matrix and that of the spin density."""
    if "post_scf_ao" in data.one_rdms:
        return data.one_rdms["post_scf_ao"], data.one_rdms.get("post_scf_spin_ao", 0)
    mo = data.mo
    alpha, beta = (mo.coeffsa * mo.occsa) @ mo.coeffsa.T, (mo.coeffsb * mo.occsb) @ mo.coeffsb.T
    return alpha + beta, alpha - beta


@pytest.mark.parametrize("name", [pytest.param(n, marks=() if n in QUICK else pytest.mark.slow) for n in SAMPLES])
def test_samples_against_iodatas_own_integrals(name):
    """The overlap with an s, p and d shell somewhere off the axes tests each function's order, sign and norm."""
    system = load(name, 0 if name.startswith("cah110") else 3)
    with warnings.catch_warnings(action="ignore"):
        data = iodata.load_one(str(DATA / name))
    total, spin = iodata_matrices(data)
    overlap = compute_overlap(data.obasis, data.atcoords)
    assert system.electrons == pytest.approx(np.sum(total * overlap), abs=5e-3 if name.startswith("cah110") else 2e-4)
    assert spins(system)[0] - spins(system)[-1] == pytest.approx(np.sum(spin * overlap), abs=5e-3)
    place = data.atcoords[:1] + np.array([0.3, -0.5, 0.8])
    shells = [iodata.basis.Shell(0, [l], ["p" if l > 1 else "c"], [0.9], [[1.0]]) for l in range(3)]
    probe = iodata.basis.MolecularBasis(shells, iodata.convert.HORTON2_CONVENTIONS, "L2")
    theirs = compute_overlap(data.obasis, data.atcoords, probe, place)
    probe = gto.M(atom=[("He", place[0])], unit="bohr", basis=[[l, [0.9, 1]] for l in range(3)], cart=system.mol.cart)
    ours = gto.intor_cross("int1e_ovlp", system.mol, probe) @ (probe.cart2sph_coeff() if probe.cart else np.eye(9))
    expected = np.sum(total * (theirs @ theirs.T))
    assert np.sum(system._dm * (ours @ ours.T)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "names",
    [
        ("he_spdf_orbital.fchk", "he_spdf_orbital.wfn"),
        ("ch3_rohf_sto3g_g03.fchk", "ch3_rohf_sto3g_g03_fchk_multiwfn3.7.mwfn"),
        ("lih_cation_uhf.wfn", "lih_cation_uhf.wfx"),
        *(
            pytest.param(names, marks=pytest.mark.slow)
            for names in (
                ("he_spdfgh_virtual.fchk", "he_spdfgh_virtual.wfn", "he_spdfgh_virtual_fchk_multiwfn3.7.mwfn"),
                ("ch3_hf_sto3g.fchk", "ch3_hf_sto3g_fchk_multiwfn3.7.mwfn"),
                ("lih_cation_rohf.wfn", "lih_cation_rohf.wfx"),
                ("lih_cation_cisd.wfn", "lih_cation_cisd.wfx"),
                ("h2o_sto3g.fchk", "h2o_sto3g.wfn"),
                ("o2_uhf.wfn", "o2_uhf_virtual.wfn"),
                ("li2.mkl", "li2.molden.input"),
            )
        ),
    ],
    ids=lambda names: names[0],
)
def test_one_calculation_in_several_formats(names):
    first, *others = ([atoms.integrate(GWS, s), atoms.exact_exchange(s, 0.5)] for s in map(load, names))
    for other in others:
        assert other == pytest.approx(first, abs=2e-6)


@pytest.mark.parametrize(
    "name",
    ["ch3_hf_sto3g", "ch3_rohf_sto3g_g03", "water_ccpvdz_pure_hf_g03"]
    + [pytest.param(name, marks=pytest.mark.slow) for name in ("o2_cc_pvtz_cart", "o2_cc_pvtz_pure")],
)
def test_the_hartree_fock_energy_that_gaussian_wrote(name):
    system = load(f"{name}.fchk")
    stated = float(re.search(r"Total Energy +R +(\S+)", (DATA / f"{name}.fchk").read_text())[1])
    dm = system._dm if len(system._dm) == 2 else np.repeat(system._dm / 2, 2, axis=0)
    assert scf.uhf.UHF(system.mol).energy_tot(dm) == pytest.approx(stated, abs=2e-6)


def test_correlated_densities(tmp_path):
    for name, origin in (("nitrogen-cc.fchk", "CC density for two spins"), ("lif_fci.wfn", "natural orbitals")):
        system = load(name)
        assert origin in system.origin
        with pytest.raises(SrfuncError, match="no exact exchange"):
            atoms.exact_exchange(system, 0)
    name = "nitrogen-mp2.fchk"
    other = load(edited(tmp_path, name, ("MP2 Density", "MP4 Density")))
    assert ("MP4" in other.origin, atoms.integrate(GWS, other)) == (True, energy(name))
    hidden = ("MP2 Density", "MP2 Unknown")
    with pytest.warns(SrfuncWarning, match="UMP2-FC.*SCF orbitals are used"):
        assert atoms.load(edited(tmp_path, name, hidden), grid_level=0).has_orbitals
    with pytest.warns(SrfuncWarning, match="no spin density"):
        atoms.load(edited(tmp_path, name, ("Spin MP2", "Void MP2")), grid_level=0)
    edits = ("UMP2-FC", "CASSCF "), ("SCF Density", "SCF Unknown"), ("MP2 Density", "SCF Density")
    assert energy(edited(tmp_path, name, *edits)) == energy(name)


def test_wfn_files_from_pyscf(tmp_path):
    def written(mol, orbitals, occupations):
        with (tmp_path / "pyscf").open("w") as file:
            wfn_format.write_mo(file, mol, orbitals, np.zeros(len(occupations)), occupations)
        return tmp_path / "pyscf"

    # No energy, number or occupation shows where the second spin starts.
    uhf = gto.M(atom="Li 0 0 0; H 0.4 0.9 1.2", basis="6-31g*", charge=1, spin=1, verbose=0).UHF().run()
    path = written(uhf.mol, np.c_[uhf.mo_coeff[0][:, :2], uhf.mo_coeff[1][:, :1]], np.ones(3))
    assert energy(path) == pytest.approx(atoms.integrate(GWS, atoms.load(uhf, grid_level=0)), abs=2e-6)
    cas = mcscf.CASCI(gto.M(atom="Be", basis="6-31g", verbose=0).RHF().run(), 4, 2).run(natorb=True)
    path = written(cas.mol, cas.mo_coeff, cas.mo_occ)
    assert energy(path) == pytest.approx(atoms.integrate(GWS, atoms.load(cas, grid_level=0)), abs=2e-6)


EDF = "Additional Electron Density Function (EDF)"
CORE_MODEL = f"<{EDF}>\n<Number of EDF Primitives>\n1\n</Number of EDF Primitives>\n</{EDF}>\n\n"


@pytest.mark.parametrize(
    ("name", "edits", "electrons"),
    [
        ("lih_cation_uhf.wfx", [("(?=<Primitive Centers>)", CORE_MODEL)], [2, 1]),
        ("lih_cation_uhf.wfn", [(r"H2(.*CHARGE = +)1", r"Bq\g<1>0")], [2, 1]),
        ("h2_sto3g.mkl", [("0 1\n", "1 2\n"), ("2.0000000", "1.0000000")], [1, 0]),
        ("h2_sto3g.mkl", [("2.0000000    0.0000000", "1.9700000 0.0299990")], [2]),
        ("h2_sto3g.mkl", [("2.0000000    0.0000000", "1.0000000 1.0000000")], [2]),
        ("h2_sto3g.mkl", [("0 1\n", "0 3\n"), ("2.0000000    0.0000000", "1.0 1.0")], [2, 0]),
        ("h2_sto3g.mkl", [("   1    0.712228", "   0    0.712228"), ("0 1\n", "-1 1\n")], [2]),
        (ONE_OF_EACH[-1], [(r"Occ= +1.000000", "Occ= 0.999999")], [5, 4]),
        (ONE_OF_EACH[-1], [(r"4 H    1   1.0", "4 Bq   0   0.0")], [5, 4]),
        (
            "ch3_rohf_sto3g_g03_fchk_multiwfn3.7.mwfn",
            [("Nindbasis= +8", "Nindbasis= 7"), (r"(?s)Index= +8.*", "")],
            [5, 4],
        ),
    ],
)
def test_valid_files_that_the_samples_lack(tmp_path, name, edits, electrons):
    assert spins(load(edited(tmp_path, name, *edits), 1)) == pytest.approx(electrons, abs=2e-3)


def test_stated_electrons_need_no_guess(tmp_path):
    with pytest.warns(SrfuncWarning, match="closed shell of 2"):
        halved = atoms.load(edited(tmp_path, "h2_sto3g.mkl", ("2.0000000", "1.0000000")), grid_level=0)
    assert atoms.integrate(GWS, halved) == pytest.approx(energy("h2_sto3g.mkl"))
    triplet = ("0 1\n", "2 3\n"), ("2.0000000    0.0000000", "1.0 1.0"), (r"(?m)^   1    0", "   2    0")
    with pytest.warns(SrfuncWarning, match="nuclear charge of 4"):
        assert spins(atoms.load(edited(tmp_path, "h2_sto3g.mkl", *triplet))) == pytest.approx([2, 0], abs=1e-5)
    with pytest.warns(SrfuncWarning, match="cores left out"):
        atoms.load(edited(tmp_path, "h2_sto3g.mkl", ("   1    0.712228", "  11    0.712228")), grid_level=0)
    with pytest.raises(SrfuncError, match="states 3 electrons"):
        load(edited(tmp_path, "h2_sto3g.mkl", ("0 1\n", "-1 2\n")))


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_any_name_and_encoding(tmp_path, name):
    text = (DATA / name).read_text().replace("\n", "  \n")
    for file, encoding in (("orbitals", "utf-16"), ("orbitals.XYZ", "utf-8-sig")):
        (tmp_path / file).write_text(text, encoding=encoding, newline="\r\n")
        assert energy(tmp_path / file) == energy(name)


@pytest.mark.parametrize("cuts", [6, pytest.param(150, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_a_cut_off_file_is_refused_or_doubted_or_whole(tmp_path, name, cuts):
    text, whole = (DATA / name).read_text(), energy(name)
    for end in np.linspace(300, len(text), cuts, dtype=int):
        (tmp_path / "cut").write_text(text[:end])
        try:
            assert energy(tmp_path / "cut") == pytest.approx(whole, abs=1e-6)
        except SrfuncError as error:
            assert "cut off" in str(error)
        except SrfuncWarning as doubt:
            assert re.search("no (spin|correlated) density", str(doubt))


@pytest.mark.parametrize("count", [8, pytest.param(200, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_a_damaged_file_is_refused_or_finite(tmp_path, name, count):
    text, random = (DATA / name).read_text(), np.random.default_rng(0)
    words = list(re.finditer(r"\S+", text))
    for index in random.choice(len(words), count):
        word = random.choice(["", "nan", "0", "-1", "****", "1e300", "99"])
        (tmp_path / "damaged").write_text(text[: words[index].start()] + word + text[words[index].end() :])
        with contextlib.suppress(SrfuncError, SrfuncWarning):
            assert np.isfinite(energy(tmp_path / "damaged"))


@pytest.mark.parametrize("name", BROKEN)
def test_samples_without_orbitals(name):
    with pytest.raises(SrfuncError, match=BROKEN[name]):
        load(name)


@pytest.mark.slow
def test_every_other_sample_is_named():
    named = {
        r"\.cube": "cube",
        r"CHGCAR|LOCPOT": "VASP grid",
        "POSCAR": "POSCAR",
        "FCIDUMP": "FCIDUMP",
        "PUNCH": "GAMESS",
    }
    named |= {r"\.(com|gjf)|input_gaussian": "Gaussian input", "input_orca": "ORCA input", r"\.log": "Gaussian log"}
    named |= {r"orca.*\.out": "ORCA log", "qchem.*out": "Q-Chem log", "cp2k": "CP2K log", r"\.npy": "NumPy"}
    named |= {r"\.gro": "GROMACS", r"\.crd": "CHARMM"} | {
        rf"\.{s}": s.upper() for s in ("xyz", "pdb", "sdf", "mol2", "json")
    }
    for path in DATA.iterdir():
        if path.suffix not in (*SUFFIXES, ".py") and "molden" not in path.name and path.is_file():
            what = next(what for pattern, what in named.items() if re.search(pattern, path.name))
            with pytest.raises(SrfuncError, match=f" is an? [^.]*{what}.*srfunc reads"):
                atoms.load(path)
