"""srfunc rank"""

import csv
import json

import pytest

from command_line import run

SMALL = ("rank", "He", "Be", "Ne", "-f", "mu-lda", "-f", "gws-pbe", "--mu", "0.5,1")


def test_json_has_the_keys_of_the_interface():
    result = run(*SMALL, "--format", "json")
    records = json.loads(result.out)
    assert {tuple(record) for record in records} == {
        ("functional", "part", "mu", "mean_absolute_error", "largest_error")
    }
    assert len({tuple(record.values())[:3] for record in records}) == len(records) == 8
    assert "references are good to" in result.err
    detailed = list(csv.DictReader(run(*SMALL, "--format", "csv", "--details").out.splitlines()))
    assert [float(row["largest_error"]) for row in detailed] == [record["largest_error"] for record in records]
    assert {row["rank"] for row in detailed} == {"1", "2"}


def test_the_table_and_the_plot(tmp_path):
    status, out, _ = run(*SMALL, "-f", "hse06", "--top", "1", "--plot", tmp_path / "rank.png")
    names = [line.split()[0] for line in out.splitlines() if line]
    assert status == 0
    assert [names.count(name) for name in ("gws-pbe", "mu-lda", "hse06", "uncertainty")] == [2, 0, 1, 3]
    assert (tmp_path / "rank.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        ("Kr -f mu-lda", "no accurate density of Kr"),
        ("He -f mu-pbf", "Did you mean"),
        ("He -f hse06 --part c", "judged only whole"),
        ("He -f hse06 -i erfgau", "does not support"),
        ("He -f lda-yukawa-x -f mu-lda:part=c --mu 1", "yukawa"),
        ("He -f pbe --mu 1", "full-range"),
        ("He -f ecmd-pbe-ueg", "multideterminant"),
        ("He -f ecmd-pbe-ot", "on-top pair density"),
        ("He --top 0", "1 or more"),
        ("He --top 3 --format json", "every score is listed"),
        ("He --mu -1", "negative"),
    ],
)
def test_a_mistake_is_one_message(arguments, problem):
    status, out, err = run("rank", *arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert problem in err
