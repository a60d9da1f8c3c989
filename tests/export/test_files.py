import re

import pytest

import srfunc
from exported import STRICT, run_program
from srfunc.export import export_functional
from srfunc.export.text import prefix_from

LINEAR = srfunc.get_functional(srfunc.Formula("linear", exchange=lambda d: -d.n))


def test_the_header_cites_and_shows_a_call(tmp_path):
    header = export_functional("mu-lda:part=x,threshold=1e-12", tmp_path, order=1)[0].read_text(encoding="utf-8")
    assert "Toulouse, Savin, Flad, Int. J. Quantum Chem. 100, 1047 (2004), doi:10.1002/qua.20259" in header
    assert "mu_lda_x_exc_vxc(nspin, np, mu, MU_LDA_X_THRESHOLD, rho, zk, vrho);" in header
    assert "#define MU_LDA_X_THRESHOLD 1e-12" in header
    assert "fxc" not in header


def test_users_text_stays_text(tmp_path):
    awkward = ["ends */ here", "starts /* here /*/", "two\nlines\r\x00", "what??/", 'M\\"uller \\', "$prefix \u202e é"]
    formula = srfunc.Formula("3 */ Größe", exchange=lambda d: -d.n, summary=" ".join(awkward), citations=awkward)
    header, source, module = export_functional(srfunc.get_functional(formula), tmp_path, "fortran", order=0)
    run_program("gcc", "-std=c99", *STRICT, "-fsyntax-only", source, folder=tmp_path)
    run_program("gfortran", "-cpp", *STRICT, "-fsyntax-only", module, folder=tmp_path)
    assert "$prefix   é" in header.read_text(encoding="utf-8")


def test_different_functionals_get_different_prefixes():
    names = ["a + b", "a - b", "a:k=1", "a:k=-1", "α", "β", "x" * 50, "x" * 51, "math", "3c"]
    prefixes = [prefix_from(name) for name in names]
    assert len(set(prefixes)) == len(names)
    assert all(prefix.isidentifier() and prefix.isascii() and len(prefix) <= 40 for prefix in prefixes)
    assert "math" not in prefixes
    assert prefix_from("μ-PBE") == "mu_pbe"


def test_an_earlier_export_is_replaced_even_with_other_line_ends(tmp_path):
    header, _ = export_functional(LINEAR, tmp_path / "new" / "folder", order=0)
    header.write_bytes(header.read_bytes().replace(b"\n", b"\r\n"))
    export_functional(LINEAR, header.parent, order=1)
    assert "linear_exc_vxc" in header.read_text()


@pytest.mark.parametrize("edit", [lambda old: b"mine \xff", lambda old: b"", lambda old: old + b"! a note\n"])
def test_a_file_of_the_users_stops_the_whole_export(tmp_path, edit):
    paths = export_functional(LINEAR, tmp_path, "fortran", order=0)
    paths[-1].write_bytes(edit(paths[-1].read_bytes()))
    before = [path.read_bytes() for path in paths]
    with pytest.raises(srfunc.SrfuncError, match=r"linear_m\.f90 exists"):
        export_functional(LINEAR, tmp_path, "fortran", order=1)
    assert [path.read_bytes() for path in paths] == before


def test_a_dangling_link_or_a_file_as_the_folder(tmp_path):
    (tmp_path / "linear.c").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(srfunc.SrfuncError, match="exists"):
        export_functional(LINEAR, tmp_path)
    (tmp_path / "file").touch()
    with pytest.raises(srfunc.SrfuncError, match="Cannot export to"):
        export_functional(LINEAR, tmp_path / "file")


class Arrays(srfunc.ArrayFunctional):
    name = "arrays"


@pytest.mark.parametrize(
    ("functional", "settings", "message"),
    [
        (LINEAR, {"lang": "rust"}, "Unknown language"),
        (LINEAR, {"order": 5}, "order"),
        (LINEAR, {"dmu": True}, "no vmu"),
        (LINEAR, {"prefix": "../up"}, "prefix"),
        (LINEAR, {"prefix": "math"}, "prefix"),
        (srfunc.get_functional(Arrays()), {}, "no formula"),
    ],
)
def test_bad_requests_write_nothing(tmp_path, functional, settings, message):
    with pytest.raises(srfunc.SrfuncError, match=message):
        export_functional(functional, tmp_path / "out", **settings)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("name", "constants"),
    [
        ("hse06", {"MU": 0.11, "EXX_SHORT_RANGE": 0.25, "EXX_LONG_RANGE": 0}),
        ("lc-vv10", {"EXX_SHORT_RANGE": 0, "EXX_LONG_RANGE": 1, "VV10_B": 6.3, "VV10_C": 0.0089}),
        ("mu-lda", {"EXX_SHORT_RANGE": 0, "EXX_LONG_RANGE": 1}),
        ("pbe", {"EXX_SHORT_RANGE": 0, "EXX_LONG_RANGE": 0}),
    ],
)
def test_the_header_says_what_the_host_adds(tmp_path, name, constants):
    header = export_functional(name, tmp_path, order=0, prefix="f")[0].read_text(encoding="utf-8")
    assert {key: float(re.search(f"#define F_{key} (.*)", header)[1]) for key in constants} == constants
