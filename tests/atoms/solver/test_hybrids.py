"""Hybrids and meta-GGAs on the radial grid, beside PySCF in a nearly complete basis."""

import math

import numpy as np
import pytest
from pytest import approx

import srfunc
from solved_atoms import solved
from srfunc import ExactExchange, SrfuncError, atoms, get_functional, uniform

pyscf = pytest.importorskip("pyscf")


def peer(name, xc, spin=0, p_shell=False):
    exponents = np.geomspace(0.02, 3e6, 40) if p_shell else 0.02 * 2.0 ** np.arange(25)
    basis = [[0, [x, 1]] for x in exponents] + [[1, [x, 1]] for x in exponents[:24] if p_shell]
    mf = pyscf.M(atom=name, basis=basis, spin=spin, verbose=0).KS(xc=xc)
    mf.grids.set(atom_grid=(300 if p_shell else 250, 26), prune=None)
    mf.nlcgrids.set(atom_grid=(60, 50), prune=None)
    return mf.run(conv_tol=1e-10)


@pytest.mark.parametrize(
    ("name", "xc", "spin"),
    [
        ("He", "HYB_GGA_XC_HSE06", 0),
        ("Li", "HYB_GGA_XC_CAM_B3LYP", 1),
        ("He", "HYB_MGGA_XC_WB97M_V", 0),
        pytest.param("N", "HYB_MGGA_X_TAU_HCTH", 3, marks=pytest.mark.slow),
        pytest.param("Li", "HYB_GGA_XC_WB97X_V", 1, marks=pytest.mark.slow),
    ],
)
def test_energy_and_highest_level(name, xc, spin):
    atom, mf = atoms.solve(name, f"libxc:{xc}"), peer(name, xc, spin, name == "N")
    assert atom.energy == approx(mf.e_tot, abs=1e-5)
    assert max(o.energy for o in atom.orbitals) == approx(
        np.array(mf.mo_energy)[np.array(mf.mo_occ) > 0].max(), abs=3e-5
    )


def test_all_exact_exchange_is_hartree_fock():
    nothing = 0 * get_functional("mu-lda", 0.7, part="x")
    assert atoms.solve("B", nothing + ExactExchange(1, 1)).energy == approx(solved("B").energy, abs=1e-8)


def tau_itself(d):
    return d.tau / d.n


@pytest.mark.parametrize("name", ["N", "Ar"])
def test_tau_integrates_to_the_kinetic_energy(name, tmp_path):
    atom, f = solved(name), get_functional(srfunc.Formula("tau", correlation=tau_itself))
    atoms.save(atom, tmp_path / "atom.txt")
    table = atoms.load(tmp_path / "atom.txt")
    assert [atoms.integrate(f, each) for each in (atom, table)] == approx([atom.energies["kinetic"]] * 2, rel=1e-9)
    assert atoms.grid_error(f, table) < 1e-6
    along = atoms.profile(f, atom, [0.3, 1.0])
    assert (along.by_tau, along.potential) == (approx(1), approx(0, abs=1e-9))


def test_tau_of_a_gaussian_basis():
    mf = pyscf.M(atom="O 0 0 0; H 0 0 1", basis="6-31g", spin=1, verbose=0).UHF().run()
    kinetic = np.sum(mf.make_rdm1() * mf.mol.intor("int1e_kin"))
    assert atoms.integrate(get_functional(srfunc.Formula("tau", correlation=tau_itself)), mf) == approx(
        kinetic, rel=1e-6
    )


def test_the_potential_of_tau_in_one_orbital_is_that_of_its_gga():
    """For helium τ is |∇n|²/8n, so the two functionals have one operator: v − ∇·(v_τ ∇φ)/2φ."""

    def energy(tau):
        return lambda d: uniform.exchange(d.rs) / (1 + tau(d) / d.tau_uniform)

    meta, gga = (
        get_functional(srfunc.Formula("f", exchange=energy(tau)))
        for tau in (lambda d: d.tau, lambda d: d.tau_weizsaecker)
    )
    he, h = solved("He"), 1e-4
    for r in (0.3, 1.2):
        found, density = atoms.profile(meta, he, [r - h, r, r + h]), he.density_at([r - h, r, r + h])
        flux = density.r**2 * found.by_tau * density.slope / (2 * np.sqrt(density.rho))
        operator = (flux[2] - flux[0]) / (2 * h) / (2 * r**2 * math.sqrt(density.rho[1]))
        assert found.potential[1] - operator == approx(atoms.profile(gga, he, [r]).potential[0], rel=1e-6)


def test_a_density_without_tau_is_refused(tmp_path):
    r = np.geomspace(1e-4, 15, 100)
    np.savetxt(tmp_path / "he.txt", np.c_[r, 16 / np.pi * np.exp(-4 * r)])
    with pytest.raises(SrfuncError, match=r"kinetic-energy density.*column tau"):
        atoms.integrate(get_functional("libxc:MGGA_X_TPSS"), tmp_path / "he.txt")


def test_our_formula_of_a_hybrid_gives_libxcs_atom():
    assert atoms.solve("He", "hse06").energy == approx(atoms.solve("He", "libxc:HYB_GGA_XC_HSE06").energy, abs=1e-9)


def test_yukawa_exchange_of_one_electron():
    """Its long-range exchange, by a double integral over the density, is what the hybrid adds to its semilocal part."""
    f = get_functional("lcy-pbe")
    atom = atoms.solve("H", f)
    r, weights = np.polynomial.legendre.leggauss(400)
    r, weights = 12 * (r + 1), 12 * weights
    charge = 4 * np.pi * r**2 * weights * atom.density_at(r).rho.sum(axis=1)
    # The Fourier transform of the long range is 4πμ²/(q²(q² + μ²)).
    q, steps = r / 2, weights / 2
    form = np.sinc(np.outer(q, r) / np.pi) @ charge
    exact = -np.sum(steps * form**2 * f.mu**2 / (q**2 + f.mu**2)) / np.pi
    classical = sum(atom.energies[key] for key in ("kinetic", "nuclear", "hartree"))
    assert atom.energy - classical - atoms.integrate(f, atom) == approx(exact, abs=1e-7)
