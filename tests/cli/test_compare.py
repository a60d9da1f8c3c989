import csv
import json
import subprocess
import sys

import numpy as np
import pytest

from command_line import run
from density_tables import ANGSTROM, N, R, dirac_exchange, table

pytestmark = pytest.mark.usefixtures("in_empty_folder")


@pytest.fixture
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_main_job(tmp_path):
    status, out, err = run("compare", "Be", "--interaction", "erfgau", "--plot", "be.png")
    assert status == 0
    assert (tmp_path / "be.png").read_bytes().startswith(b"\x89PNG")
    rows = [line.split() for line in out.splitlines()]
    assert out.splitlines()[1].startswith("Best exchange over these mu: mu-gea = mu-gea-lap")
    assert "exact (hartree)  mu-lda = local-mu-lda  mu-gea = mu-gea-lap   mu-pbe  best" in out
    assert ["0", "-2.666914", "354.479"] in [row[:3] for row in rows]
    assert sum(row[:1] == ["0.25"] for row in rows) == 2
    assert "mu-gea-lap is undefined at mu = 0." in out
    assert len(rows) <= 40
    assert "4.000000 electrons. Density: Hartree-Fock. Grid error" in out
    assert "Density of the exact correlation of Be: CCSD" in out
    assert "not made for erfgau: pmgb-lda, gws-pbe" in err


def test_the_best_is_named_only_beyond_the_uncertainty():
    arguments = ("compare", "Be", "-f", "mu-lda", "-f", "pmgb-lda", "-f", "gws-pbe", "--part", "c", "--mu", "0.5,50")
    rows = {line.split()[0]: line for line in run(*arguments).out.splitlines() if line}
    assert rows["0.5"].endswith("  gws-pbe")
    assert rows["50"].endswith("all tie")
    assert "gws-pbe" in rows["Best"]


def test_a_hybrid_is_shown_at_its_own_mu_too():
    status, out, err = run("compare", "He", "-f", "hse06")
    assert status == 0
    assert "whole exchange-correlation of hybrids" in out and "Its own is 0.11" in err
    assert sum(line.startswith("0.11 ") for line in out.splitlines()) == 1


def test_json_has_the_keys_of_the_interface():
    names = ("-f", "MU_LDA", "-f", "local-mu-lda:local=fermi")
    records = json.loads(run("compare", "Be", "Ne6+", *names, "--mu", "0:1:3", "-i", "erfgau", "--format", "json").out)
    assert {tuple(record) for record in records} == {("system", "functional", "part", "interaction", "mu", "energy")}
    assert {record["functional"] for record in records} == {"exact", "mu-lda", "local-mu-lda:local=fermi"}
    assert len({tuple(record.values())[:5] for record in records}) == len(records) == 2 * 3 * 2 * 3


def test_accurate_correlation_needs_no_pyscf(tmp_path):
    (tmp_path / "a.molden").write_text("[Molden Format]\n")
    script = "import sys; sys.modules['pyscf'] = None; from srfunc.cli import main; main()"
    command = [sys.executable, "-c", script, "compare"]
    options = ["-f", "mu-lda", "--part", "c", "--mu", "0", "--format", "csv", "--details"]
    done = subprocess.run([*command, "He", *options], capture_output=True, text=True, check=True)
    exact, lda = csv.DictReader(done.stdout.splitlines())
    assert float(exact["energy"]) == pytest.approx(-0.0421, abs=7e-4)
    assert float(lda["error"]) == pytest.approx(-0.112852 + 0.0421, abs=7e-4)
    assert (exact["density"], lda["density"]) == ("full CI", "Hartree-Fock")
    done = subprocess.run([*command, "a.molden"], capture_output=True, text=True)
    assert done.returncode == 2
    assert "extra `pyscf`" in done.stderr


def test_files_with_flags_beside_atoms(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "=n$_$.txt").write_text(table(R * ANGSTROM, 4 * np.pi * R**2 * N / ANGSTROM))
    options = ("--units", "angstrom", "--quantity", "4pir2n", "-f", "mu-lda", "--part", "x", "--mu", "0")
    _, out, err = run("compare", "a/=n$_$.txt", "H", *options, "--format", "csv", "--plot", "n.svg")
    first = next(csv.DictReader(out.splitlines()))
    assert first["system"] == "'=n$_$.txt"
    assert float(first["energy"]) == pytest.approx(dirac_exchange(2, 2))
    assert "2.000000 electrons. Density: table of 4πr²n, in angstrom" in err
    assert "no exact exchange" in err
    records = json.loads(run("compare", "a/=n$_$.txt", "b/=n$_$.txt", *options, "--format", "json").out)
    assert [record["system"] for record in records] == ["a/=n$_$.txt", "b/=n$_$.txt"]


def test_a_plot_with_no_curve_at_mu_zero(tmp_path):
    (tmp_path / "n.txt").write_text(table(R, N))
    status, out, _ = run("compare", "n.txt", "-f", "mu-gea-lap", "--part", "x", "--plot", "n.svg")
    assert status == 0
    assert ["0", "n/a"] in [line.split() for line in out.splitlines()]


def test_potential_profiles():
    options = ("-f", "mu-lda", "--part", "x", "--mu", "0", "--r", "1", "--format", "json")
    up, down = json.loads(run("compare", "H", "--profile", "potential", *options).out)
    assert (up["spin"], down["spin"], down["potential"]) == ("up", "down", 0)
    assert up["potential"] == pytest.approx(-((6 * np.exp(-2) / np.pi**2) ** (1 / 3)))


def test_energy_profiles_integrate_to_the_energies(tmp_path):
    options = ("compare", "Be", "-f", "mu-pbe", "-i", "erfgau", "--mu", "0.21")
    along = json.loads(run(*options, "--profile", "energy", "--format", "json").out)
    for total in json.loads(run(*options, "--format", "json").out):
        rows = [row for row in along if (row["functional"], row["part"]) == (total["functional"], total["part"])]
        integral = np.trapezoid([row["radial_energy_density"] for row in rows], [row["r"] for row in rows])
        accurate = (total["functional"], total["part"]) == ("exact", "c")
        assert integral == pytest.approx(total["energy"], rel=0.06 if accurate else 1e-3)
    assert "4πr²nε" in run(*options, "--profile", "energy", "--plot", "profile.svg").out
    assert (tmp_path / "profile.svg").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        ("Bee", "Unknown atom 'Bee'"),
        ("absent.txt", "Cannot read absent.txt"),
        ("He -f mu-pbf", "Did you mean 'mu-pbe'"),
        ("He -f gws-pbe -i erfgau", "does not support the interaction erfgau"),
        ("He -f mu-gea-lap --mu 0", "undefined at μ = 0"),
        ("He -f mu-lda:mu=1", "fixes μ"),
        ("He -f mu-lda:interaction=erfgau -i erf", "one interaction at a time"),
        ("He -f mu-lda:part=c --part x", "Give it once"),
        ("He --mu -1", "negative"),
        ("He --mu 0,a", "Cannot read --mu"),
        ("He --mu inf --plot a.png", "nothing to draw"),
        ("He --part y", "Unknown part"),
        ("He --density ccsd", "Unknown density"),
        ("Kr --density accurate", "no accurate density of Kr"),
        ("He -f hse06 --part x", "judged only whole"),
        ("He -f hse06:part=c", "judged only whole"),
        ("He -f hse06 --profile energy", "is a hybrid"),
        ("n.txt -f hse06", "no exact exchange"),
        ("He -f pbe --mu 0.5", "full-range"),
        ("n.txt --density lda", "brings its own"),
        ("He --units angstrom", "only for density tables"),
        ("He --r 1", "Add --profile"),
        ("He --profile energy --r 0", "radii above 0"),
        ("He --plot absent/a.png", "does not exist"),
        ("He --jobs 0", "--jobs"),
    ],
)
def test_a_mistake_is_one_message(tmp_path, arguments, problem):
    (tmp_path / "n.txt").write_text(table(R, N))
    status, out, err = run("compare", *arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert problem in err
