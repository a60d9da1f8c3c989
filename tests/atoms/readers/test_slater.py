import math
import pickle

import numpy as np
import pytest
from pytest import approx

from solved_atoms import solved
from srfunc import SrfuncError, SrfuncWarning, atoms, get_functional
from srfunc.atoms.readers.slater import looks_like_slater, read_slater

# The orbitals of hydrogen.
TABLE = """\
      NEON   1S(2)2S(2)2P(6), 1S
   E =    -2.000000000
   T =     2.000000000     V =   -4.000000000     V/T =    -2.000000000
  ORBITAL ENERGIES AND EXPANSION COEFFICIENTS
        S                    1S             2S
  BASIS/ORB.ENERGY       -0.5000000     -0.1250000
              CUSP        1.0000000      1.0000000
  1S        1.000000      1.0000000      0.0000000
  1S        0.500000      0.0000000      1.0000000
  2S        0.500000      0.0000000     -1.7320508
        P                    2P
  BASIS/ORB.ENERGY       -0.1250000
              CUSP        1.0000000
  2P        0.500000      1.0000000
"""
# Their Slater integrals, and the exchange energy of 1s² 2s².
F0_2P, F2_2P, G1_1S_2P, G1_2S_2P = 93 / 512, 45 / 512, 112 / 2187, 45 / 512
CORE = -5 / 8 - 77 / 512 - 2 * 16 / 729


def exchange(text):
    return atoms.exact_exchange(read_slater(text, "table"), 0.0)


@pytest.mark.parametrize(("count", "f0", "f2"), [(1, 1, 0), (2, 3, 5), (3, 6, 15), (4, 10, 15), (6, 21, 30)])
def test_exchange_is_that_of_hunds_term(count, f0, f2):
    """The repulsion within p^n is n(n − 1)/2 F⁰ − f2 F²/25, as in Condon and Shortley."""
    within = (f0 - count - count**2 / 2) * F0_2P - f2 / 25 * F2_2P
    expected = CORE + within - count / 3 * (G1_1S_2P + G1_2S_2P)
    assert exchange(TABLE.replace("2P(6)", f"2P({count})")) == approx(expected, abs=1e-8)


def fitted_table(atom, title):
    """The atom's orbitals in a large even-tempered Slater basis."""
    r = np.geomspace(1e-5, 25, 3000)
    lines, orbitals = [title], atom.orbitals_at(r)
    for l, letter in enumerate("SPD"):
        columns = [i for i, shell in enumerate(atom.shells) if shell.l == l]
        rows = [(l + 1 + i % 2, zeta) for i, zeta in enumerate(np.geomspace(0.8, 90, 30))]
        basis = np.array(
            [(2 * z) ** (n + 0.5) / math.factorial(2 * n) ** 0.5 * r ** (n - 1) * np.exp(-z * r) for n, z in rows]
        )
        coefficients = np.linalg.lstsq((basis * r).T, orbitals[:, columns] * r[:, None], rcond=1e-7)[0]
        lines.append(" ".join([letter, *(atom.shells[i].label.upper() for i in columns)]))
        for (n, zeta), row in zip(rows, coefficients, strict=True):
            lines.append(f"{n}{letter} " + " ".join(f"{value:.14f}" for value in (zeta, *row)))
    return "\n".join(lines)


def test_a_heavy_atoms_table_gives_its_energies(tmp_path):
    krypton, path = solved("Kr"), tmp_path / "kr"
    path.write_text(fitted_table(krypton, "KRYPTON   K(2)L(8)M(18)4S(2)4P(6)5S(0), 1S"), encoding="utf-16")
    table, functional, mu = pickle.loads(pickle.dumps(atoms.load(path))), get_functional("mu-pbe", 0.5), [0, 0.5, 5]
    assert (table.name, table.configuration, table.electrons) == ("kr", krypton.configuration, approx(36, abs=1e-8))
    assert atoms.exact_exchange(table, mu) == approx(atoms.exact_exchange(krypton, mu), abs=5e-6)
    assert atoms.integrate(functional, table) == approx(atoms.integrate(functional, krypton), abs=5e-6)


def test_open_shells_are_polarised():
    density = read_slater(TABLE.replace("2P(6)", "2P(4)"), "o").second_grid()
    assert density.weights @ density.rho == approx([5, 3], abs=1e-10)


def test_derivatives_of_the_density():
    r = np.geomspace(0.01, 30, 50)
    less, middle, more = (read_slater(TABLE, "ne").density_at(r + step) for step in (-1e-5, 0, 1e-5))
    np.testing.assert_allclose(middle.slope, (more.rho - less.rho) / 2e-5, rtol=1e-7)
    np.testing.assert_allclose(middle.curvature, (more.slope - less.slope) / 2e-5, rtol=1e-7)


@pytest.mark.parametrize(
    "text",
    [
        TABLE.lower(),
        TABLE.replace("\n", "\r\n\r\n").replace("   ", "\t"),
        "# a comment\nMy orbitals\n" + TABLE.replace("   E =", "  CHARGE = 10.0\n   E ="),
        TABLE.replace("1S(2)2S(2)2P(6)", "K(2)L(8)"),
        TABLE.replace("1S(2)", "[HE]"),
        TABLE.replace("     -1.7320508", "-.17320508D+01"),
        TABLE.replace(".", ","),
    ],
)
def test_other_spellings(text):
    assert looks_like_slater(text)
    assert exchange(text) == approx(exchange(TABLE), abs=1e-12)


@pytest.mark.parametrize("text", ["", "r n\n0.1 2.0\n0.2 1.0\n", "# Be 1s(2)2s(2)\nBe 1s(2)2s(2)\n1 2\n2 1\n"])
def test_other_files_are_not_taken_for_orbitals(text):
    assert not looks_like_slater(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1S(2)2S(2)2P(6)", "", "line 1: expected a configuration"),
        ("2P(6)", "2P(7)", "line 1: .* holds 6"),
        ("2P(6)", "2P(6)3S(1)", "line 1: 3S is occupied"),
        ("2P(6)", "", "line 11: 2P is not in the configuration"),
        ("-1.7320508", "-1.73x0508", "line 10: cannot read"),
        ("-1.7320508", "nan", "line 10: cannot read"),
        ("-1.7320508", "", "line 10: expected 3 numbers"),
        ("-1.7320508", "-1.6320508", "line 5: .* orthonormal only"),
        ("2S        0.5", "2S       -0.5", "line 10: an exponent"),
        ("2S        0.5", "2X        0.5", "line 10: expected a basis function"),
        ("2P        0.5", "1P        0.5", "line 14: the n of a P function"),
        ("        P                    2P\n", "\n", "line 14: a P function stands in the S block"),
        ("  2P        0.500000      1.0000000\n", "", "line 11: this block has no basis functions"),
        ("P                    2P", "S 3S", "line 11: this is a second S block"),
    ],
)
def test_a_broken_table_gets_its_line(old, new, message):
    text = TABLE.replace(old, new)
    assert looks_like_slater(text)
    with pytest.raises(SrfuncError, match=f"ne.txt, {message}"):
        read_slater(text, "ne.txt")


def test_a_small_misprint_is_a_warning():
    with pytest.warns(SrfuncWarning, match="line 5"):
        read_slater(TABLE.replace("-1.7320508", "-1.7321508"), "ne.txt")
