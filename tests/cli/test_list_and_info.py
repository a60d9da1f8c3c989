import csv
import json

import pytest

import srfunc
from command_line import run
from srfunc import SrfuncError
from srfunc.cli.arguments import parse_values

EVERY_NAME = srfunc.list_functionals() + srfunc.list_interactions() + srfunc.list_kernels()


def test_list_shows_everything():
    assert set(EVERY_NAME) <= {line.split()[0] for line in run("list").out.splitlines() if line}
    records = json.loads(run("list", "--format", "json").out)
    assert ("interaction", "erfgau") in [(record["kind"], record["name"]) for record in records]


@pytest.mark.parametrize("name", EVERY_NAME)
def test_info_describes_each(name):
    status, out, _ = run("info", name.upper())
    assert status == 0 and out.lower().replace("_", "-").split()[:2] == ["name", name]


def test_info_gives_options_and_papers():
    (record,) = json.loads(run("info", "local-μ-lda:local=fermi", "--format", "json").out)
    assert record["family"].startswith("LDA") and record["options"][0].startswith("local = fermi")
    assert "J. Chem. Phys. 122, 014110" in record["cite"][0]


def listed(*arguments):
    return {record["name"] for record in json.loads(run("list", *arguments, "--format", "json").out)}


def test_list_filters():
    assert listed("ωB97", "vv10") == {"wb97x-v", "wb97m-v"}
    assert listed("HYB_GGA_XC_HSE06") == {"hse06"}
    assert "hse06" in listed("--group", "screened") - listed("--group", "long-range")
    assert listed("-g", "kernel") == set(srfunc.list_kernels())
    assert listed("-g", "hybrid", "--family", "lda", "-i", "yukawa") == {"bn05"}
    assert run("list", "nothing-like-it").status == 2


def test_info_gives_a_hybrids_pieces_fractions_and_papers():
    (record,) = json.loads(run("info", "HYB_GGA_XC_HSE06", "--format", "json").out)
    assert record["pieces"] == ["1 × wpbeh-x at μ = 0", "-0.25 × wpbeh-x", "1 × pbe-c"]
    assert (record["exact_exchange"], record["mu"][:4]) == ("0.25 at short range, 0 at long range", "0.11")
    bibtex = run("info", "hse06", "--bibtex").out
    assert bibtex.count("@") == len(record["cite"])
    assert "author = {Heyd and Scuseria and Ernzerhof}" in bibtex
    assert "VV10 (b = 6, C = 0.01)" in run("info", "wb97m-v").out


@pytest.mark.parametrize("name", ["mu-pbee", "mu-pbe:nonsense=1", "erf:a=1"])
def test_a_mistake_is_one_message(name):
    status, out, err = run("info", name)
    assert (status, out, len(err.splitlines())) == (2, "", 1)


def test_text_stays_text_in_csv():
    srfunc.register("sly", part="x", summary='=HYPERLINK("x"), more')(lambda d: -d.n)
    try:
        rows = {row["name"]: row for row in csv.DictReader(run("list", "--format", "csv").out.splitlines())}
    finally:
        srfunc.unregister("sly")
    assert rows["sly"]["summary"] == '\'=HYPERLINK("x"), more'


def test_the_version():
    assert run("--version").out == f"srfunc {srfunc.__version__}\n"


def test_lists_and_ranges_of_values():
    assert parse_values("0, 0.5,inf", "--mu") == [0, 0.5, float("inf")]
    assert parse_values("0:0.4:5", "--mu") == [0, 0.1, 0.2, 0.3, 0.4]
    for text in ("", "1,,2", "nan", "0:1", "0:1:0", "0:1:2.5", "0:inf:3", "0:1:999999999"):
        with pytest.raises(SrfuncError, match="--mu"):
            parse_values(text, "--mu")
