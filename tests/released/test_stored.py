"""What users stored with a release opens whole, with the numbers that the release itself gave."""

import json
import lzma
import pickle
import re
import shutil
from pathlib import Path

import pytest
import scipy

import stored_objects
from exported import STRICT, run_program
from srfunc import atoms, reference
from srfunc.export import export_functional

DATA = Path(__file__).parents[1] / "data/released/format-1"
NUMBERS = json.loads((DATA / "numbers.json").read_text(encoding="utf-8"))
SCIPY = tuple(map(int, scipy.__version__.split(".")[:2]))
TIED_TO_SCIPY = dict.fromkeys(("table", "fhnc"), "holds one of its splines, which SciPy 1.18 cannot unpickle")
TIED_TO_SCIPY["connection"] = "with SciPy 1.18 the release itself gives an exchange that differs by 1.1e-11"


def unpacked(name):
    return lzma.decompress((DATA / f"{name}.xz").read_bytes())


def assert_as_released(found, name, tolerance=1e-11):
    expected = [pytest.approx(x, rel=tolerance, abs=tolerance / 100) if type(x) is float else x for x in NUMBERS[name]]
    assert stored_objects.flatten(found) == expected


@pytest.mark.parametrize("name", stored_objects.CASES)
def test_a_pickle_opens_and_can_be_stored_again(name, users_plugin):
    solved_again = name in stored_objects.NEED_PYSCF and pytest.importorskip("pyscf")
    if name in TIED_TO_SCIPY and SCIPY > (1, 17):
        pytest.skip(f"was stored with SciPy 1.17, and {TIED_TO_SCIPY[name]}")
    opened = pickle.loads(unpacked(f"{name}.pickle"))
    stored_again = pickle.dumps(opened)
    assert b"scipy" not in stored_again
    for each in (pickle.loads(stored_again), opened):
        assert_as_released(stored_objects.CASES[name][1](each), name, 1e-9 if solved_again else 1e-11)


def test_a_density_table_opens(tmp_path):
    (tmp_path / "table.csv").write_bytes(unpacked("table.csv"))
    assert_as_released(stored_objects.of_system(atoms.load(tmp_path / "table.csv")), "table.csv")


def test_a_checkpoint_opens_and_resumes(tmp_path):
    assert_as_released(reference.load(DATA / "checkpoint.json").short_range_correlation, "checkpoint.json")
    pytest.importorskip("pyscf")
    checkpoint = shutil.copy(DATA / "checkpoint.json", tmp_path)
    resumed = reference.adiabatic_connection("He", [0, 0.5, 1, 2], checkpoint=checkpoint).short_range_correlation
    assert_as_released(resumed[[0, 1, 3]], "checkpoint.json")
    assert resumed[2] == pytest.approx(reference.shipped("He").at(1).short_range_correlation[0], abs=1e-6)


def test_the_main_comparison_is_unchanged():
    assert_as_released(atoms.compare("Be", interaction="erfgau").records(), "be-erfgau", 1e-9)


def test_the_released_c_header_fits_what_is_exported_now(tmp_path):
    """A compiler refuses a second declaration of a name that differs from the first."""
    export_functional("gws-pbe", tmp_path, order=2, dmu=True, prefix="gws")
    old, new = (re.sub(r"/\*.*?\*/", "", (f / "gws.h").read_text("utf-8"), flags=re.S) for f in (DATA, tmp_path))
    declarations = re.findall(r"^\w[^#;{]*\);", old, re.M)
    assert declarations
    (tmp_path / "both.c").write_text('#include "gws.c"\n' + "\n".join(declarations) + "\n")
    run_program("gcc", *STRICT, "-c", "both.c", folder=tmp_path)
    assert set(re.findall(r"\b(?:gws|GWS)_\w+", old)) <= set(re.findall(r"\w+", new))
