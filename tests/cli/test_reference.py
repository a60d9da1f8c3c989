"""srfunc reference"""

import json

import pytest

from command_line import run
from srfunc import reference


def test_a_calculation_is_saved_with_the_command_that_repeats_it(tmp_path):
    pytest.importorskip("pyscf")
    path = tmp_path / "he.json"
    first = run("reference", "he", "--mu", "0.25", "--checkpoint", path, "--format", "json")
    [record] = json.loads(first.out)
    assert (record["system"], record["interaction"], record["density"]) == ("He", "erf", "full CI")
    assert record["long_range_correlation"] == pytest.approx(-0.000018, abs=1e-7)
    assert "natural orbitals" in first.err
    command = json.loads(path.read_text())["command"].split()
    assert run(*command[1:], "--checkpoint", path, "--format", "json") == first


def test_the_shipped_curve_as_a_table_and_a_plot(tmp_path):
    result = run("reference", "Be", "--shipped", "-i", "erfgau", "--plot", tmp_path / "be.png")
    assert result.out.startswith("Be with erfgau, in hartree, on the CCSD density")
    assert float(result.out.splitlines()[3].split()[3]) == pytest.approx(reference.shipped("Be").correlation, abs=1e-6)
    assert (tmp_path / "be.png").stat().st_size > 10_000


def test_csv_at_any_mu():
    lines = run("reference", "He", "--shipped", "--mu", "0.3,inf", "--format", "csv").out.splitlines()
    assert [line.split(",")[3] for line in lines] == ["mu", "0.3", "inf"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["C"], "fill whole subshells"),
        (["Kr", "--shipped"], "No curve is shipped for Kr"),
        (["He", "--mu", "-1"], "negative"),
        (["He", "--shipped", "--checkpoint", "he.json"], "computes nothing"),
        (["He", "--energy-density"], "add --checkpoint"),
    ],
)
def test_mistakes(arguments, message):
    result = run("reference", *arguments)
    assert (result.status, result.out) == (2, "")
    assert message in result.err
