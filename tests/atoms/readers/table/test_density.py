"""The numerics of tabulated densities, and the tables that srfunc writes."""

import numpy as np
import pytest

import srfunc
from density_tables import N, R, dirac_exchange, exchange, load_text, table
from srfunc import SrfuncError, atoms

FUNCTIONALS = [srfunc.get_functional(name, mu=0.5) for name in ("mu-pbe", "mu-gea-lap", "local-mu-lda")]


@pytest.fixture(scope="module")
def beryllium():
    return atoms.solve("Be")


@pytest.mark.parametrize(
    ("r", "number", "tolerance"),
    [
        (np.geomspace(1e-5, 25, 400), "{:.16e}", 1e-7),
        (np.geomspace(1e-3, 20, 80), "{:.6e}", 1e-6),
        (np.arange(0, 20, 0.01), "{:.6f}", 1e-5),
        (np.arange(0, 15, 0.05), "{:.8e}", 1e-6),
    ],
)
def test_the_spline_recovers_gradient_energies(tmp_path, beryllium, r, number, tolerance):
    system = load_text(tmp_path, table(r, beryllium.density_at(np.maximum(r, 1e-14)).rho, number=number))
    for functional in FUNCTIONALS:
        assert atoms.integrate(functional, system) == pytest.approx(atoms.integrate(functional, "Be"), abs=tolerance)


def test_derivatives_of_a_gaussian(tmp_path):
    r = np.linspace(0, 7, 141)
    found = load_text(tmp_path, table(r, 2 * np.pi**-1.5 * np.exp(-(r**2)))).density_at([0.3, 1.7])
    assert found.slope == pytest.approx(-2 * found.r * found.rho)
    assert found.lapl == pytest.approx((4 * found.r**2 - 6) * found.rho)


@pytest.mark.parametrize(("name", "factor"), [("dn/dr", -4.02), ("|grad n|", 4.02), ("sigma", None)])
def test_a_tabulated_gradient_is_the_one_used(tmp_path, name, factor):
    column = (4.02 * N) ** 2 if factor is None else factor * N
    found = load_text(tmp_path, table(R, N, column, header=f"r,n,{name}", separator=",")).density_at([1.0])
    assert found.slope / found.rho == pytest.approx(-4.02)


def test_an_empty_spin_channel(tmp_path):
    assert exchange(load_text(tmp_path, table(R, N / 2, 0 * N))) == pytest.approx(dirac_exchange(2, 2) / 2)


def test_the_grid_error_covers_a_coarse_table(tmp_path, beryllium):
    r = np.geomspace(1e-3, 20, 40)
    system, functional = load_text(tmp_path, table(r, beryllium.density_at(r).rho)), FUNCTIONALS[0]
    error = abs(atoms.integrate(functional, system) - atoms.integrate(functional, beryllium))
    assert 1e-6 < error < atoms.grid_error(functional, system) < 0.05
    assert atoms.grid_error(functional, beryllium, mu=[0, 1]).max() < 1e-9


@pytest.mark.parametrize(("name", "file"), [("Be", "be.txt"), ("Li", "li.csv"), ("H", "h.dat")])
def test_a_saved_table_loads_back_to_the_same_energies(tmp_path, name, file):
    atom = atoms.solve(name)
    atoms.save(atom, tmp_path / file)
    system = atoms.load(tmp_path / file)
    assert (system.name, system.has_orbitals) == (file, False)
    assert (tmp_path / file).read_text().startswith("# srfunc density table, format 1\n")
    assert atoms.integrate(FUNCTIONALS[2], system) == pytest.approx(atoms.integrate(FUNCTIONALS[2], atom), abs=1e-13)
    with pytest.raises(SrfuncError, match="without orbitals"):
        atoms.exact_exchange(system, mu=0)


def test_a_thinned_saved_table_drops_its_weights(tmp_path, beryllium):
    atoms.save(beryllium, tmp_path / "be.txt")
    lines = (tmp_path / "be.txt").read_text().splitlines()
    assert load_text(tmp_path, "\n".join(lines[:4] + lines[4::9])).electrons == pytest.approx(4, abs=1e-8)


def test_saving_into_a_missing_folder(tmp_path, beryllium):
    with pytest.raises(SrfuncError, match="Cannot write"):
        atoms.save(beryllium, tmp_path / "absent" / "be.txt")
