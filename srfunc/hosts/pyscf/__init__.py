"""Range-separated hybrids and long-range wave functions in PySCF. See docs/hosts/pyscf/index.md."""

from srfunc.extras import require_pyscf

require_pyscf("srfunc.hosts.pyscf")

from srfunc.hosts.pyscf.ci.cas import CASCI, CASSCF, FCI  # noqa: E402
from srfunc.hosts.pyscf.double_hybrid import DoubleHybrid  # noqa: E402
from srfunc.hosts.pyscf.kohn_sham import GKS, RKS, ROKS, UKS  # noqa: E402
from srfunc.hosts.pyscf.many_body.coupled_cluster import CCSD  # noqa: E402
from srfunc.hosts.pyscf.many_body.mp2 import MP2  # noqa: E402
from srfunc.hosts.pyscf.many_body.rpa import RPA  # noqa: E402
from srfunc.hosts.pyscf.pair_density.correction import basis_correction  # noqa: E402
from srfunc.hosts.pyscf.tuning import tune  # noqa: E402

__all__ = [
    "CASCI",
    "CASSCF",
    "CCSD",
    "FCI",
    "GKS",
    "MP2",
    "RKS",
    "ROKS",
    "RPA",
    "UKS",
    "DoubleHybrid",
    "basis_correction",
    "tune",
]
