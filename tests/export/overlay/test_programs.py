"""Real programs give the same numbers with our formula of a functional as with Libxc's."""

import os
import subprocess
import sys

import pytest

from programs import SCREENED_EXCHANGE, WATER, abinit, cp2k, elk, openmolcas, psi4, python, under
from srfunc.scaffold import write_plugin

pytestmark = pytest.mark.slow

LRC, HSE, PIECES = ["HYB_GGA_XC_LRC_WPBE"], ["HYB_GGA_XC_HSE06"], ["525", "GGA_C_PBE"]
HJS = "&GGA_X_HJS_PBE\n_OMEGA 0.2\n&END\n&GGA_C_PBE\n&END"
POLARISABILITY = """set save_jk true
solved = energy('hse06', return_wfn=True)[1]
dipole = psi4.core.MintsHelper(solved.basisset()).ao_dipole()[2]
field = psi4.core.triplet(solved.Ca_subset('AO', 'OCC'), dipole, solved.Ca_subset('AO', 'VIR'), True, False, False)
show(solved.cphf_solve([field], 1e-10, 50, 0)[0].vector_dot(field))"""
PYSCF = f"""from pyscf import dft, grad, gto, tdscf
mf = dft.RKS(gto.M(atom={WATER!r}, basis="6-31g", verbose=0), xc="lrc-wpbe").set(omega=0.25, conv_tol=1e-11)
mf.grids.level = 1
show(mf.kernel()), show(mf.nuc_grad_method().kernel())
td = mf.TDA().run(nstates=2, conv_tol=1e-8)
show(td.e)
show(dft.UKS(mf.mol.copy().set(charge=1, spin=1).build(), xc="lrc-wpbe").set(conv_tol=1e-11).kernel())"""
GPAW = """import os
os.environ.setdefault("GPAW_SETUP_PATH", "/usr/share/gpaw-setups")
from ase import Atoms
from gpaw import GPAW, PW
from gpaw.eigensolvers import RMMDIIS
atoms = Atoms("He", [(2.03, 2.07, 2.11)], cell=[4, 4, 4])  # where a gradient is 0, the HSE of Libxc 5 gives noise
atoms.calc = GPAW(txt=None, nbands=1, {})
show(atoms.get_potential_energy() / 27.2114)"""
PHONON = "ndtset 2 tolvrs1 1e-18 tolvrs2 1e-12 getwfk2 1 kptopt2 2 rfphon2 1 rfatpol2 1 1 rfdir2 1 0 0 nqpt2 1"
FORCES = r"fcart +((?:\S+\s+){6})"
FIELD = "spinpol\n .true.\n\nbfieldc\n 0 0 0.5\n"
# The kernel is an eighth of this spin susceptibility.
SPIN_RESPONSE = f"{FIELD}\nvecql\n 0.5 0 0\n\ngmaxrf\n 2\n\nemaxrf\n 1.5\n\nswidth\n 0.02\n\nwplot\n 3 10 0\n 0 0.3\n"
ON_TOP = "&SCF\n&RASSCF\nnactel=2\ninactive=4\nras2=2\n&MCPDFT"

JOBS = {
    "psi4 forces": (LRC, psi4("show(energy('lrc-wpbe'))", "show(gradient('lrc-wpbe'))")),
    "psi4 open shell": (LRC, psi4("show(energy('lrc-wpbe'))", state="1 2")),
    "psi4 response": (HSE, psi4(POLARISABILITY)),
    "psi4 omega": (["HYB_GGA_XC_WB97X"], psi4("set dft_omega 0.4", "show(energy('wb97x'))")),
    "cp2k forces": (HSE, cp2k("&HYB_GGA_XC_HSE06\n&END", exact=SCREENED_EXCHANGE)),
    "cp2k open shell": (PIECES, cp2k(HJS, "UKS\nCHARGE 1")),
    "cp2k response": (PIECES, cp2k(HJS, properties="&PROPERTIES\n&TDDFPT\nNSTATES 1\nCONVERGENCE 1e-10\n&END\n&END")),
    "abinit forces": (PIECES, abinit("tolvrs 1e-18", FORCES)),
    "abinit open shell": (PIECES, abinit("tolvrs 1e-18 nsppol 2 spinmagntarget 2 occopt 3 tsmear 0.03 nband 8")),
    "abinit response": (
        ["GGA_X_ITYH", "130"],  # the HJS hole of Libxc 5 differs from that of 7 where the gradient nearly vanishes
        abinit(PHONON, exchange=529),
    ),
    "elk forces": (PIECES, elk("")),
    "elk open shell": (PIECES, elk(FIELD)),
    "elk response": (
        ["546", "13"],
        elk(SPIN_RESPONSE, "546 13", "0\n 330", "2 1 1")._replace(output="CHI_33.OUT", patterns=["(.+)"]),
    ),
    "openmolcas": (["GGA_X_B88", "GGA_C_LYP"], openmolcas("BLYP")),
    "openmolcas on-top": (["GGA_X_B88", "GGA_C_LYP"], openmolcas("T:BLYP", ON_TOP)),
    "pyscf": (LRC, python(PYSCF)),
}


@pytest.mark.parametrize("case", JOBS)
def test_our_formula_changes_nothing(case, tmp_path):
    slots, job = JOBS[case]
    expected, _ = job.run(tmp_path / "libxc")
    found, said = job.run(tmp_path / "ours", *under(*slots))
    assert said.count(" replaces ") >= len(slots)
    assert found == pytest.approx(expected, rel=0, abs=1e-7)


@pytest.mark.parametrize(
    ("slot", "settings"),
    [
        (HSE[0], "xc='HSE06', mode=PW(200)"),
        ("HYB_GGA_XC_LCY_PBE", "xc='LCY-PBE', mode='fd', h=0.25, eigensolver=RMMDIIS()"),
        ("HYB_GGA_XC_LCY_PBE", "xc='LCY-PBE:omega=0.9', mode='fd', h=0.25, eigensolver=RMMDIIS()"),
    ],
)
def test_gpaw_of_debian(slot, settings, tmp_path):
    if subprocess.run("/usr/bin/python3 -c 'import gpaw'", shell=True, capture_output=True).returncode:
        pytest.skip("needs the system's GPAW")
    job = python(GPAW.format(settings), "/usr/bin/python3")
    expected, _ = job.run(tmp_path / "libxc")
    assert job.run(tmp_path / "ours", *under(slot, order=1))[0] == pytest.approx(expected, rel=0, abs=1e-7)


def test_two_mpi_ranks_with_two_threads_each(tmp_path):
    job = JOBS["cp2k forces"][1]
    expected, _ = job.run(tmp_path / "libxc")
    parallel = job._replace(command=["mpirun", "-n", "2", "--bind-to", "none", *job.command])
    found, said = parallel.run(tmp_path / "ours", *under(*HSE), OMP_NUM_THREADS="2", OMP_WAIT_POLICY="passive")
    assert said.count(" replaces ") == 1
    assert found == pytest.approx(expected, rel=0, abs=1e-7)


@pytest.mark.parametrize("name", ["mu-pbe", "my-gga"])
def test_psi4_equals_our_pyscf_host(name, tmp_path):
    pytest.importorskip("pyscf")
    site, plugin = tmp_path / "site", write_plugin("my-gga", "functional", tmp_path)
    install = [sys.executable, "-m", "pip", "install", "--no-index", "--no-build-isolation", "--no-deps"]
    subprocess.run([*install, "--target", site, plugin], check=True, capture_output=True)
    path = {"PYTHONPATH": os.pathsep.join(filter(None, (str(site), os.environ.get("PYTHONPATH"))))}
    script = f"""from pyscf import gto
from srfunc.hosts import pyscf as sr
mf = sr.RKS(gto.M(atom={WATER!r}, basis="6-31g", verbose=0), {name!r}, mu=0.3)
mf.grids.atom_grid = 99, 590
show(mf.kernel())"""
    expected, _ = python(script).run(tmp_path / "pyscf", **path)
    job = psi4("show(energy('lrc-wpbe'))", grid=(99, 590))
    found, _ = job.run(tmp_path / "psi4", *under(f"{LRC[0]}={name}", order=1), **path)
    assert found == pytest.approx(expected, rel=0, abs=1e-6)
