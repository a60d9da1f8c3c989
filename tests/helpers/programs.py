"""Small jobs for production codes, as Debian packages them. Each returns the numbers that its program prints."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

# Open MPI wants these from root, and on a machine with no network or few cores.
MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
}
WATER = "O 0 0 0.117\nH 0 0.757 -0.469\nH 0 -0.757 -0.469"
_NUMBER = r"-?\d*\.\d+(?:[Ee][-+]?\d+)?"


class Job(NamedTuple):
    command: list[str]
    files: dict[str, str]
    #: The output file, or "" for stdout, and patterns whose group holds numbers. Each must match.
    output: str
    patterns: list[str]

    def run(self, folder: Path, *prefix: str, **environment: str) -> tuple[list[float], str]:
        """The numbers, and what was said on stderr."""
        if not shutil.which(self.command[0]):
            pytest.skip(f"needs {self.command[0]}")
        folder.mkdir(parents=True)
        for name, text in self.files.items():
            (folder / name).write_text(text)
        settings = {**os.environ, **MPI, "MOLCAS_WORKDIR": str(folder), **environment}  # or it restarts from /tmp
        done = subprocess.run([*prefix, *self.command], cwd=folder, env=settings, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr
        text = (folder / self.output).read_text() if self.output else done.stdout
        found = [re.findall(pattern, text) for pattern in self.patterns]
        assert all(found), text[-3000:]
        return [float(x) for matches in found for x in re.findall(_NUMBER, " ".join(matches))], done.stderr


def under(*replacements: str, order: int = 2) -> list[str]:
    options = [word for replacement in replacements for word in ("--replace", replacement)]
    return [sys.executable, "-m", "srfunc", "run", *options, "--order", str(order), "--"]


def psi4(*lines: str, basis="6-31g", grid=(30, 110), state="0 1") -> Job:
    settings = f"basis {basis}", "scf_type pk", "d_convergence 1e-9", f"reference {'rks' if state == '0 1' else 'uks'}"
    settings += f"dft_radial_points {grid[0]}", f"dft_spherical_points {grid[1]}"
    head = [f"molecule {{\n{state}\n{WATER}\nsymmetry c1\nno_com\nno_reorient\n}}", *(f"set {s}" for s in settings)]
    show = "def show(x):\n    print('RESULT', *['%.12f' % y for y in np.ravel(x)], '\\n')"
    return Job(["psi4", "job.in"], {"job.in": "\n".join([*head, show, *lines, ""])}, "", ["RESULT(.*)"])


def cp2k(functional: str, dft="", properties="", exact="", basis="SZV-GTH", cutoff=80, box=6) -> Job:
    kinds = "".join(
        f"&KIND {x}\nBASIS_SET {basis}\nPOTENTIAL GTH-PBE-q{q}\n&END KIND\n" for x, q in (("O", 6), ("H", 1))
    )
    text = f"""&GLOBAL\nPROJECT job\nRUN_TYPE ENERGY_FORCE\n&END GLOBAL
        &FORCE_EVAL\n&PRINT\n&FORCES\nNDIGITS 10\n&END FORCES\n&END PRINT\n{properties}
        &DFT\nBASIS_SET_FILE_NAME GTH_BASIS_SETS\nPOTENTIAL_FILE_NAME GTH_POTENTIALS\n{dft}
        &POISSON\nPERIODIC NONE\nPSOLVER MT\n&END POISSON
        &MGRID\nCUTOFF {cutoff}\n&END MGRID\n&SCF\nEPS_SCF 1e-8\n&END SCF
        &XC\n&XC_FUNCTIONAL\n{functional}\n&END XC_FUNCTIONAL\n{exact}\n&END XC\n&END DFT
        &SUBSYS\n&CELL\nABC {box} {box} {box}\nPERIODIC NONE\n&END CELL\n&TOPOLOGY\n&CENTER_COORDINATES\n&END\n&END
        &COORD\n{WATER}\n&END COORD\n{kinds}&END SUBSYS\n&END FORCE_EVAL
        """
    patterns = [r"ENERGY\| Total.*:(.*)", r"\n +\d +\d +[OH] +(\S+ +\S+ +\S+)(?=\n)"]
    return Job(["cp2k", "job.inp"], {"job.inp": text}, "", patterns + [r"TDDFPT\| +\d+ +(\S+)"] * bool(properties))


SCREENED_EXCHANGE = "&HF\nFRACTION 0.25\n&INTERACTION_POTENTIAL\nPOTENTIAL_TYPE SHORTRANGE\nOMEGA 0.11\n&END\n&END HF"


def abinit(lines: str, *patterns: str, ecut=6, exchange=525) -> Job:
    text = f"""acell 3*10.26 rprim 0 .5 .5 .5 0 .5 .5 .5 0 ntypat 1 znucl 14 natom 2 typat 1 1 xred 0 0 0 .26 .25 .25
        ecut {ecut} ngkpt 1 1 1 nshiftk 1 shiftk 0 0 0 nstep 60 ixc -{exchange}130 chksymtnons 0 prtden 0 prteig 0
        pp_dirpath "/usr/share/abinit/psp"\npseudos "14si.4.hgh"\n{lines}\n"""
    return Job(["abinit", "job.abi"], {"job.abi": text}, "job.abo", [r" etotal\d? +(-?\d.*)", *patterns])


def elk(lines: str, slots="525 130", tasks="0", kpoints="1 1 1") -> Job:
    text = f"""xctype\n 100 {slots}\n\navec\n 3 3 0\n 3 0 3\n 0 3 3\n\nsppath\n '/usr/share/elk-lapw/species/'\n
atoms\n 2\n 'Li.in'\n 1\n 0 0 0 0 0 0\n 'H.in'\n 1\n 0.48 0.48 0.48 0 0 0\n\nngridk\n {kpoints}\n\nrgkmax\n 4\n
gmaxvr\n 9\n\nepsengy\n 1e-8\n\nepspot\n 1e-8\n\ntforce\n .true.\n\ntasks\n {tasks}\n\n{lines}\n"""
    return Job(["elk-lapw"], {"elk.in": text}, "INFO.OUT", [r"(?s).*total energy +: +(\S+)", r"total force +:(.*)"])


def openmolcas(functional: str, methods="&SCF") -> Job:
    text = f"&GATEWAY\nCoord\n3\n\n{WATER}\nBasis=6-31G\nGroup=C1\n&SEWARD\n{methods}\nKSDFT={functional}\n"
    return Job(
        ["pymolcas", "job.input"],
        {"job.input": text},
        "",
        [r"Total (?:KS-DFT energy|MC-PDFT energy for state +1) +(\S+)"],
    )


def python(script: str, interpreter: str = sys.executable) -> Job:
    show = "import numpy as np\ndef show(x): print('RESULT', *['%.12f' % y for y in np.ravel(x)])\n"
    return Job([interpreter, "job.py"], {"job.py": show + script}, "", ["RESULT(.*)"])
