"""The rules of docs/architecture.md that import-linter cannot hold."""

import graphlib
import subprocess
import sys
from collections import Counter
from pathlib import Path

import grimp
import pytest

import srfunc

ROOT = Path(__file__).parents[1]


def test_no_package_forms_a_circle_with_its_own_modules():
    graph = grimp.build_graph("srfunc", "srfunc_plugins", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) > 200


def test_folders_stay_small():
    files = Counter(path.parent for top in ("srfunc", "plugins") for path in (ROOT / top).rglob("*.py"))
    assert files[ROOT / "srfunc"] <= 10
    assert [folder for folder, count in files.items() if count > 16] == []


@pytest.mark.parametrize(
    ("code", "allowed"),
    [
        ("import srfunc", set()),
        ("import srfunc; srfunc.get_functional('gws-pbe', 0.5).evaluate(1, 1)", {"llvmlite"}),
        ("import srfunc.cli; srfunc.cli.build_app()", set()),
    ],
)
def test_heavy_libraries_load_only_when_needed(code, allowed):
    loaded = subprocess.check_output([sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"], text=True)
    assert set(loaded.split()) & {"scipy", "matplotlib", "pyscf", "llvmlite", "joblib", "mpmath"} == allowed


def test_a_feature_that_needs_pyscf_names_the_extra():
    script = """
import sys
sys.modules["pyscf"] = sys.modules["pylibxc"] = None
import srfunc
for feature in (
    lambda: __import__("srfunc.hosts.pyscf"),
    lambda: srfunc.get_functional("libxc:LDA_X"),
    lambda: srfunc.reference.adiabatic_connection("He", mu=[0.5]),
):
    try:
        feature()
    except srfunc.SrfuncError as error:
        print("extra `pyscf`" in str(error))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["True"] * 3


def test_the_citation_file_has_this_version():
    assert f"\nversion: {srfunc.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
