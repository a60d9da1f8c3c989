"""Tables as people save them give the clean result, and broken ones their line."""

import contextlib
import gzip

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from density_tables import ANGSTROM, N, R, dirac_exchange, exchange, load_text, table
from srfunc import SrfuncError, SrfuncWarning, atoms
from srfunc.atoms.readers import files

CLEAN = table(R, N)
SHELL = 4 * np.pi * R**2
FORMS = {
    "no header": CLEAN,
    "commas": table(R, N, header="r,n", separator=","),
    "commas and spaces": table(R, N, header="R, RHO", separator=", "),
    "semicolons": table(R, N, header="Radius;Density", separator=";").replace(".", ","),
    "tabs and decimal commas": table(R, N, separator="\t").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(".", ","),
    "quoted decimal commas": table(R, N, separator="|", number='"{:.12e}"').replace(".", ",").replace("|", ","),
    "fortran": CLEAN.replace("e", "D") + "1.0D+02 1.0-170\n",
    "fortran run together": table(R, N, -4 * N).replace(" -", "-").replace("e", "D"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "titles": "Helium, 2 electrons\n2 200\nE = -2.75\n\n r  n\n-----\n" + CLEAN + "END\n",
    "comments": "# made at 3 pm\n! r n\n" + CLEAN.replace("\n", " # note\n\n% more\n"),
    "empty rows": "sep=;\n;;\n" + table(R, N, header="r;n", separator=";").replace("\n", ";\n;;\n"),
    "descending": table(R[::-1], N[::-1]),
    "origin and zeros": table(np.r_[0, R, 20, 30], np.r_[16 / np.pi, N, 0, -1e-30]),
    "repeated rows": table(np.repeat(R, 2), np.repeat(N, 2)),
    "swapped": table(N, R, header="rho(r) r"),
    "index": table(np.arange(200), R, N, header=",r,n", separator=","),
    "index without header": table(np.arange(1, 201), R, N),
    "notes": table(R, N, header="r,n,source", separator=",").replace("\n", ",my code\n").replace(",my code", "", 1),
    "other columns": table(R, 1 / R, N, -N, header="r v_hartree n v_xc"),
    "markdown": "```\n| r | n |\n|---|---|\n" + table(R, N, separator=" | ") + "```\n",
    "radial": table(R, SHELL * N, header="r 4*pi*r^2*n(r)"),
    "radial with spaces": table(R, SHELL * N, header="# r   4 pi r^2 rho"),
    "radial in Greek": table(np.r_[0, R], np.r_[0, SHELL * N], header="r;4πr²ρ", separator=";"),
    "radial by name": table(R, SHELL * N, header="r,Radial Density", separator=","),
    "radial in a comment": table(R, SHELL * N, header="# The second column is 4 pi r^2 n."),
    "radial beside n": table(R, SHELL * N, N),
    "r2n": table(R, R**2 * N, header="r r^2*n"),
    "angstrom": table(R * ANGSTROM, N / ANGSTROM**3, header="r (Å)  n (e/Å^3)"),
    "angstrom as A": table(R * ANGSTROM, N / ANGSTROM**3, header="r[A] rho[1/A^3]"),
    "angstrom in a word": table(R * ANGSTROM, N / ANGSTROM**3, header="R_ANGSTROM,RHO", separator=","),
    "angstrom in a comment": table(R * ANGSTROM, N / ANGSTROM**3, header="# units: Angstrom\nr n"),
    "angstrom in a row": table(R * ANGSTROM, N / ANGSTROM**3, header="r,n\n(Å),(Å-3)", separator=","),
    "angstrom radial": table(R * ANGSTROM, SHELL * N / ANGSTROM, header="r/angstrom 4pir2n"),
    "mixed units": table(R * ANGSTROM, N, header="r (angstrom), density (a.u.)", separator=","),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_closed_form_energy(tmp_path, form):
    system = load_text(tmp_path, FORMS[form])
    assert system.electrons == pytest.approx(2, abs=1e-8)
    assert exchange(system) == pytest.approx(dirac_exchange(2, 2), abs=1e-8)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(tmp_path, encoding):
    system = load_text(tmp_path, FORMS["angstrom"], encoding)
    assert exchange(system) == pytest.approx(dirac_exchange(2, 2), abs=1e-8)


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ((R, SHELL * N), {"quantity": "4pir2n"}),
        ((R * ANGSTROM, N / ANGSTROM**3, -4 * N / ANGSTROM**4), {"units": "Å"}),
        ((R * ANGSTROM, N), {"units": "angstrom", "density_units": "bohr"}),
        ((N, 1 / R, R), {"columns": "n,-,r"}),
    ],
)
def test_options_settle_what_is_ambiguous(tmp_path, columns, options):
    assert exchange(load_text(tmp_path, table(*columns), **options)) == pytest.approx(dirac_exchange(2, 2), abs=1e-8)


UP, DOWN = N / 2, np.exp(-2 * R) / np.pi


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("", (UP, DOWN)),
        ("", (UP, DOWN, -4 * UP, -2 * DOWN)),
        ("", (UP + DOWN, UP, DOWN)),
        ("r rho_beta rho_alpha", (DOWN, UP)),
        ("r up dn", (UP, DOWN)),
        ("R RHO UP RHO DOWN", (UP, DOWN)),
        ("r n↑ n↓ |∇n↑| |∇n↓|", (UP, DOWN, 4 * UP, 2 * DOWN)),
        ("r 4pir2n_up 4pir2n_down", (SHELL * UP, SHELL * DOWN)),
        ("r n n_down", (UP + DOWN, DOWN)),
        ("r n magnetization", (UP + DOWN, UP - DOWN)),
    ],
)
def test_two_spins(tmp_path, header, columns):
    system = load_text(tmp_path, table(R, *columns, header=header, number="{:.17e}"))
    assert exchange(system) == pytest.approx((dirac_exchange(2, 2) + dirac_exchange(2, 1)) / 2, abs=1e-7)
    assert system.density_at([0.5]).rho[0] == pytest.approx(np.array([8 * np.exp(-2), np.exp(-1)]) / np.pi)


@pytest.mark.parametrize(
    ("columns", "options", "cause"),
    [
        ((R, SHELL * N * 1.5), {}, "far from an integer.*3.0000.*4πr²n.*--quantity 4pir2n"),
        ((R, N), {"quantity": "4pir2n"}, "far from an integer.*2.0000.*--quantity n "),
        ((R, R**2 * N), {}, "--quantity r2n"),
        ((R * ANGSTROM, N), {}, "0.296.*ångström.*--density-units bohr"),
        ((R, N / ANGSTROM**3), {}, "--density-units angstrom"),
        ((R * ANGSTROM, N / ANGSTROM**3), {}, "cusp.*--units angstrom"),
        ((R, 1.17 * N), {}, "2.34 electrons.*not normalised"),
        ((R[R < 1.5], N[R < 1.5]), {}, "ends early"),
        ((R, N, -2 * N), {"columns": "r,n,dn/dr"}, "gradient.*not the derivative"),
        ((R, np.where(np.arange(200) == 99, 0, N)), {}, "line 100: the density is 0"),
    ],
)
def test_a_doubt_names_its_likely_cause(tmp_path, columns, options, cause):
    with pytest.warns(SrfuncWarning, match=cause):
        load_text(tmp_path, table(*columns), **options)


def test_a_flag_overrules_the_header_aloud(tmp_path):
    with pytest.warns(SrfuncWarning, match="says angstrom, but bohr is used"):
        system = load_text(tmp_path, table(R, N, header="r/angstrom n"), units="bohr")
    assert exchange(system) == pytest.approx(dirac_exchange(2, 2))


@pytest.mark.parametrize("position", [0, 120, 199])
@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("{r} abc", "'abc' is not a number"),
        ("n/a {n}", "'n/a' is not a number"),
        ("{r} ********", "not a number"),
        ("{r}", "2 numbers, but this one has 1"),
        ("{r} {n} 3.0", "2 numbers, but this one has 3"),
        ("{r} 1.5 e-3", "'e-3' is not a number"),
        ("{r} nan", "column 2 is nan"),
        ("{r} 1e999", "column 2 is inf"),
        ("{r} -0.5", "negative"),
        ("-{r} {n}", "r is negative"),
        ("{r} 1,234", "another decimal mark"),
    ],
)
def test_a_broken_row_gets_its_line(tmp_path, position, row, problem):
    lines = CLEAN.splitlines()
    lines[position] = row.format(r=R[position], n=N[position])
    with pytest.raises(SrfuncError, match=f"density.txt, line {position + 3}: .*{problem}"):
        load_text(tmp_path, "# r n\r\n\r\n" + "\r\n".join(lines))


@pytest.mark.parametrize(
    ("text", "options", "problem"),
    [
        ("", {}, "is empty"),
        ("1 2\n" * 250_001, {}, "size limit is 250000 lines"),
        ("# only this\n", {}, "no table"),
        ("r,n\n", {}, "line 1: no table"),
        ("r n\n0.1 2\n0.2 1\n", {}, "only 2 rows"),
        (table(R, 0 * N), {}, "only 0 rows"),
        (CLEAN + CLEAN, {}, "line 201: .*order"),
        (table(np.r_[R[:150], R[149:]], np.r_[N[:150], 2 * N[149:]]), {}, "line 151: .*line 150 too"),
        (table(R, N, header="r,up,down", separator=","), {}, "line 1: .*no numbers"),
        (table(R, N, header="r up"), {}, "line 1: .*other spin"),
        (table(R, N, N, header="r n rho"), {}, "line 1: columns 2 and 3"),
        (table(R, N, N, N, header="r n up down"), {}, "line 2: .*add up"),
        (table(R, N, -1 / R), {}, "not clear.*--columns"),
        (table(R, N, header="# bohr, or angstrom"), {}, "both bohr and angstrom"),
        (CLEAN, {"units": "inch"}, "Unknown unit 'inch'"),
        (CLEAN, {"quantity": "v"}, "Unknown quantity"),
        (CLEAN, {"columns": "r,n,-"}, "2 columns, but 3"),
        (CLEAN, {"columns": "r,foo"}, "Unknown column 'foo'"),
        (CLEAN, {"grid_level": 3}, "only for Molden"),
        ("# srfunc density table, format 2\n" + CLEAN, {}, "newer srfunc"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals(tmp_path, text, options, problem):
    with pytest.raises(SrfuncError, match=problem):
        load_text(tmp_path, text, **options)


def test_files_that_are_no_text(tmp_path):
    (tmp_path / "packed").write_bytes(gzip.compress(CLEAN.encode()))
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(files.MOST_BYTES + 1)
    for name, problem in (("packed", "gunzip"), ("huge", "limit is 50 MB"), ("absent", "No such file"), ("", "Cannot")):
        with pytest.raises(SrfuncError, match=problem):
            atoms.load(tmp_path / name)


@pytest.mark.filterwarnings("ignore::srfunc.SrfuncWarning")
@settings(max_examples=120, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.integers(0, 800), st.text('0123456789.,;eD- \n"#', max_size=3), st.integers(0, 4))))
def test_a_damaged_table_is_refused_or_finite(tmp_path, edits):
    text = table(R[::7], N[::7], -4 * N[::7], header="r n dn/dr", number="{:.3e}")
    for place, inserted, removed in edits[:3]:
        text = text[:place] + inserted + text[place + removed :]
    with contextlib.suppress(SrfuncError):
        density = load_text(tmp_path, text).density
        assert all(np.isfinite(values).all() for values in (density.rho, density.sigma, density.lapl))
