import csv
import json

import pytest
from pytest import approx

from command_line import run
from srfunc import atoms, get_functional


def totals(*arguments):
    result = run("atom", *arguments, "--format", "json")
    assert result.status == 0, result.err
    return [record for record in json.loads(result.out) if record["quantity"] == "total"]


def test_the_table_has_parts_and_orbitals():
    result = run("atom", "be")
    rows = [line.split() for line in result.out.splitlines()]
    assert (result.status, result.err) == (0, "")
    assert result.out.startswith("Be (1s2 2s2): Hartree-Fock")
    assert ["total", "-14.5730232"] in rows and ["kinetic", "14.5730232"] in rows
    assert ["2s", "both", "2", "-0.3092696"] in rows


def test_csv_has_nists_unpolarised_hydrogen():
    rows = csv.DictReader(run("atom", "H", "-m", "LDA", "--unpolarized", "--format", "csv").out.splitlines())
    assert {row["quantity"]: float(row["energy"]) for row in rows}["total"] == approx(-0.445671, abs=1e-6)


def test_a_sweep_of_a_sum():
    records = totals("He", "Li+", "-f", "mu-lda:part=x", "-f", "mu-lda:part=c,mu=0", "--mu", "0,0.5", "-i", "erfgau")
    assert [(record["system"], record["mu"]) for record in records] == [
        ("He", 0),
        ("He", 0.5),
        ("Li+", 0),
        ("Li+", 0.5),
    ]
    functional = get_functional("mu-lda", 0.5, "erfgau", "x") + get_functional("mu-lda", 0, part="c")
    assert [record["energy"] for record in records[:2]] == approx(
        [-2.834836, atoms.solve("He", functional).energy], abs=1e-6
    )


def test_configuration_and_open_shells():
    assert totals("H", "-c", "2p")[0]["energy"] == approx(-0.125, abs=1e-9)
    assert totals("H", "-c", "2p", "--open-shells", "fractional")[0]["energy"] > -0.1


def test_a_saved_density_loads_back(tmp_path):
    table, picture, functional = tmp_path / "li.txt", tmp_path / "li.png", get_functional("mu-lda", 0.5)
    assert run("atom", "Li", "--save", table, "--plot", picture).status == 0
    assert atoms.integrate(functional, atoms.load(table)) == approx(
        atoms.integrate(functional, atoms.solve("Li")), abs=1e-9
    )
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_a_failure_keeps_the_other_results():
    result = run("atom", "H-", "He", "--method", "lda")
    assert result.status == 2 and "H- is unbound" in result.err and "-2.8348356" in result.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("Zz", "Unknown atom"),
        ("He --method hff", "Unknown method"),
        ("He --mu 0.5", "hf has no μ"),
        ("He -m lda -i erfgau", "lda has no μ or interaction"),
        ("He -m hf -m mu-lda", "Run it alone"),
        ("He -m mu-lda", "--mu 0.5"),
        ("He -m mu-lda --mu -1", "negative"),
        ("He -m mu-lda:mu=1 --mu 2", "nothing to set"),
        ("He --max-iterations 2", "did not converge"),
        ("He Be --save out.txt", "one density"),
        ("He --save missing/out.txt", "does not exist"),
        ("He --save out.png --plot out.png", "two files"),
    ],
)
def test_mistakes(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run("atom", *arguments.split())
    assert (result.status, result.out) == (2, "")
    assert cause in result.err
