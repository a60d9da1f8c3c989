"""The multideterminant functionals, and the on-top pair density as an ingredient."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import srfunc
from exported import Library
from srfunc import SrfuncError, atoms, uniform

NAMES = ["ecmd-pbe-ueg", "ecmd-pbe-ot", "ecmd-su-pbe-ot"]
RHO = np.array([[0.3, 0.1], [2.0, 2.0], [1e-3, 4e-3]])
SIGMA = np.array([[0.2, 0.05, 0.02], [1.0, 1.0, 1.0], [1e-6, 2e-6, 5e-6]])
N = RHO.sum(axis=1)
ON_TOP = N**2 / 4 * np.array([0.5, 1.2, 0.02])


def zk(name, mu, rho=RHO, on_top=ON_TOP):
    return srfunc.get_functional(name, mu=mu).evaluate(rho, SIGMA, ontop=on_top)["zk"]


@pytest.mark.parametrize("name", NAMES)
def test_the_checks_pass(name):
    assert srfunc.check(name).passed


@pytest.mark.parametrize(("name", "zeta"), list(zip(NAMES, [[0.5, 0, -0.6], [0.5**0.5, 0, 0.98**0.5], 0], strict=True)))
def test_mu_zero_is_the_pbe_of_libxc_at_its_own_spin(name, zeta):
    pytest.importorskip("pyscf")
    rho = np.transpose([N * (1 + np.array(zeta)), N * (1 - np.array(zeta))]) / 2
    assert_allclose(zk(name, 0), srfunc.get_functional("libxc:GGA_C_PBE").evaluate(rho, SIGMA)["zk"], rtol=1e-10)


@pytest.mark.parametrize("name", NAMES)
def test_the_exact_decay_at_large_mu(name):
    n2 = 4 * RHO.prod(axis=1) * uniform.on_top_gp(uniform.seitz_radius(N)) if "ueg" in name else 2 * ON_TOP
    assert_allclose(N * zk(name, 1e7) * 1e21, 2 * math.sqrt(math.pi) * (1 - math.sqrt(2)) / 3 * n2, rtol=2e-4)


@pytest.mark.parametrize("name", NAMES)
def test_no_pairs_no_energy(name):
    assert not zk(name, 0.5, RHO * [1, 0], -1e-18).any()


def test_the_effective_spin_of_a_determinant_is_the_real_one():
    assert_allclose(zk("ecmd-pbe-ot", 0, on_top=RHO.prod(axis=1)), zk("ecmd-pbe-ueg", 0), rtol=1e-12)


def test_evaluate_differentiates_by_the_on_top_pair_density():
    f = srfunc.get_functional("ecmd-pbe-ot", mu=0.5)
    ahead, behind = (N * zk("ecmd-pbe-ot", 0.5, on_top=ON_TOP * (1 + step)) for step in (1e-5, -1e-5))
    assert_allclose(f.evaluate(RHO, SIGMA, ontop=ON_TOP)["vontop"], (ahead - behind) / (2e-5 * ON_TOP), rtol=1e-8)
    for on_top, message in [(None, "pass ontop="), (RHO, "shape"), (-ON_TOP, "never negative")]:
        with pytest.raises(SrfuncError, match=message):
            f.evaluate(RHO, SIGMA, ontop=on_top)


def test_exported_code_takes_it_as_an_array(tmp_path):
    f, found = srfunc.get_functional("ecmd-pbe-ot", mu=0.5), np.empty((2, 3))
    call = Library(f, tmp_path, order=1).call
    assert call("exc_vxc", 2, 3, 0.5, 1e-15, RHO, SIGMA, ON_TOP, found[0], None, None, found[1]) == 0
    assert_allclose(found, [f.evaluate(RHO, SIGMA, ontop=ON_TOP)[key] for key in ("zk", "vontop")], rtol=1e-11)


def test_exchange_cannot_read_it():
    with pytest.raises(SrfuncError, match="one spin at a time"):
        srfunc.get_functional(srfunc.Formula("own", exchange=lambda d: -d.ontop))


def in_pyscf(f):
    mol = pytest.importorskip("pyscf.gto").M(atom="He", verbose=0)
    pytest.importorskip("srfunc.hosts.pyscf").RKS(mol, f)


@pytest.mark.parametrize(
    "use",
    [
        in_pyscf,
        lambda f: pytest.importorskip("srfunc.hosts.pylibxc").LibXCFunctional(f, 1),
        lambda f: atoms.solve("He", method=f),
        lambda f: atoms.integrate(f, atoms.solve("He")),
        lambda f: atoms.profile(f, atoms.solve("He")),
        lambda f: atoms.compare(atoms.solve("He"), [f], mu=[0.5]),
    ],
)
def test_what_has_no_pair_density_says_so(use):
    with pytest.raises(SrfuncError, match="on-top pair density"):
        use(srfunc.get_functional("ecmd-pbe-ot", mu=0.5))
