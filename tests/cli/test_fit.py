import json
import shlex

import pytest

from command_line import run
from srfunc import atoms, get_functional, reference
from srfunc.comparison import fit


def test_the_command_is_the_function_and_its_name_works_in_others():
    arguments = shlex.split("fit He Be Li -f gws-pbe-x -o kappa,b --mu 0.5,1 --weights He=4 --bounds kappa=:1")
    arguments += ["--leave-out", "Li"]
    found = json.loads(run(*arguments, "--format", "json").out)
    keywords = {"weights": [4, 1], "bounds": {"kappa": (None, 1)}, "left_out": "Li"}
    expected = fit("gws-pbe-x", ["kappa", "b"], ["He", "Be"], [0.5, 1], **keywords)
    assert found["name"] == expected.name
    assert found["left_out_after"] == expected.left_out_after._asdict()
    assert run(*arguments).out.splitlines()[-1] == f"Name: {expected.name}"
    assert run(*arguments, "--format", "csv", "--details").out.count("\n") == 7
    assert run("rank", "He", "-f", expected.name).status == run("info", expected.name).status == 0


def test_an_infinite_mu_is_valid_json():
    out = run(*shlex.split("fit He -f gws-pbe-x -o b --mu 0.5,inf --leave-out Be --format json --details")).out
    assert [row["mu"] for row in json.loads(out)["targets"]] == [0.5, "inf"] * 2


def test_targets_from_a_file(tmp_path):
    wanted = get_functional("gws-pbe-x", b=0.25)
    rows = [f"{s},{mu},{atoms.integrate(wanted, reference.shipped(s).density, mu)}" for s, mu in (("He", 0), ("Be", 1))]
    (tmp_path / "own.csv").write_text("\n".join(["system,mu,energy", *rows]))
    assert "Name: gws-pbe-x:b=0.25\n" in run("fit", "-f", "gws-pbe-x", "-o", "b", "--targets", tmp_path / "own.csv").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("He", "with -f"),
        ("-f mu-lda", "nothing to fit"),
        ("-f pbe-x --bounds b=1", "LOW:HIGH"),
        ("-f pbe-x --weights He=1,He=2", "each name once"),
        ("-f pbe-x --weights equal", "relative"),
        ("-f pbe-x --targets missing.csv", "Cannot read"),
    ],
)
def test_mistakes(arguments, message):
    result = run("fit", *arguments.split())
    assert result.status == 2
    assert message in result.err
