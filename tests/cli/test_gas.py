import csv
import io
import json

import pytest

import srfunc
from command_line import run
from electron_gas import ERFGAU, Yukawa
from srfunc import gas


def records(*arguments):
    result = run("gas", *arguments, "--format", "json")
    assert result.status == 0, result.err
    return json.loads(result.out)


@pytest.fixture
def yukawa():
    yield srfunc.register(Yukawa)
    srfunc.unregister("yukawa")


def test_pair_gives_every_combination_and_a_plot(tmp_path):
    rows = records("pair", "--rs", "0.01,2", "--zeta", "0,1", "--y", "0,0.5", "--plot", tmp_path / "g.png")
    assert [(row["rs"], row["zeta"], row["y"]) for row in rows[:3]] == [(0.01, 0, 0), (0.01, 0, 0.5), (0.01, 1, 0)]
    assert len(rows) == 8 and rows[1]["g_c"] == pytest.approx(-0.00257757597117)
    assert rows[1]["g"] == pytest.approx(rows[1]["g_x_smooth"] + rows[1]["g_c"])
    assert (tmp_path / "g.png").read_bytes().startswith(b"\x89PNG")


def test_pair_by_spin_and_averaged():
    (row,) = records("pair", "--rs", "0.5", "--y", "1", "--spins", "parallel", "--averaged")
    assert row["g_c"] == pytest.approx(-0.00989180157911)


def test_structure_and_kinetic_as_csv_and_table():
    (row,) = csv.DictReader(io.StringIO(run("gas", "structure", "--rs", "0.01", "--q", "1", "--format", "csv").out))
    assert (float(row["S_c"]), float(row["S_x"])) == pytest.approx((-0.00110806096555, 11 / 16))
    assert "0.022184813" in run("gas", "kinetic", "--rs", "0.01", "--q", "1").out


def test_energy_of_the_coulomb_gas_by_both_methods():
    ccd, fhnc = records("energy", "--rs", "2", "-m", "ccd", "-m", "fhnc")
    assert (ccd["interaction"], ccd["mu"], fhnc["direct"]) == ("coulomb", "inf", None)
    found = ccd["direct"], ccd["long_range"], fhnc["long_range"]
    assert found == pytest.approx((-0.06180118, -0.04418935, -0.04376726), abs=1e-7)


def test_energy_over_mu_with_a_plot(tmp_path):
    rows = records("energy", "--rs", "2", "--mu", "0,1,inf", "-m", "fhnc", "--plot", tmp_path / "e.svg")
    assert [row["short_range"] for row in rows] == pytest.approx([-0.0447828, -0.0111803, 0], abs=2e-7)
    assert (tmp_path / "e.svg").exists()


def test_the_curves_of_fhnc():
    solution, options = gas.fhnc(1, 5, ERFGAU), ("--rs", "1", "--mu", "5", "-i", ERFGAU)
    assert records("jastrow", *options, "--r", "0.5")[0]["jastrow_factor"] == solution.jastrow_factor(0.5)
    assert records("fhnc-structure", *options, "--q", "1")[0]["S_c"] == solution.structure_factor(1) - 11 / 16


def test_stability():
    rows = records("stability", "--rs", "2", "-i", ERFGAU, "-m", "ccd,state-averaged")
    assert [row["critical_mu"] for row in rows] == pytest.approx([0.7222506489, 0.6189258555])
    assert "stable at every μ" in run("gas", "stability", "-i", "erf").err


def test_momentum_and_occupation():
    (moments,) = records("momentum", "--rs", "2", "--level", "rpa")
    assert 1 / (2 - moments["z_factor"]) == pytest.approx(0.7642, abs=1e-4)
    n = {row["k"]: row["n"] for row in records("occupation", "--rs", "2", "--level", "rpa")}
    assert n[0.999999] - n[1.000001] == pytest.approx(moments["z_factor"], abs=1e-4)


def test_the_fit_of_gori_giorgi_and_ziesche_is_a_level():
    (moments,) = records("momentum", "--rs", "2", "--level", "gz")
    assert moments["z_factor"] == gas.momentum_distribution(2, level="gz").z_factor


def test_fit_prints_a_line_for_the_plugin(yukawa, tmp_path):
    options = ("fit", "-i", "yukawa", "-m", "fhnc", "--rs", "0.5,1,2", "--mu", "2")
    table, body = run("gas", *options, "--plot", tmp_path / "fit.png"), {}
    exec(table.out.splitlines()[-1].strip(), {}, body)
    first = records(*options)[0]
    assert body == {"correlation_fits": {"fhnc": (first["u1"], first["u2"], first["v1"])}}
    assert first["fit"] == pytest.approx(first["short_range"], abs=1e-4)
    assert (tmp_path / "fit.png").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("pair --rs -1", "rs must be a positive"),
        ("pair --y near", "Cannot read --y"),
        ("structure --zeta 1 --spins parallel", "only at zeta = 0"),
        ("kinetic --plot g.txt", "must end in"),
        ("energy -i erfgau", "needs --mu"),
        ("energy -m fhnc -m cdd", "Did you mean 'ccd'"),
        (f"energy --rs 2 --mu 0.5 -i {ERFGAU}", "critical μ = 0.722251"),
        ("momentum --mu -1", "negative"),
        ("fit --rs 1,2", "three values of rs"),
        ("stability -i nothing", "Unknown interaction"),
    ],
)
def test_a_mistake_is_one_message(arguments, message):
    result = run("gas", *arguments.split())
    assert (result.status, result.out) == (2, "") and message in result.err
