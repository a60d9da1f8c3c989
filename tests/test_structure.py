"""The rules of docs/architecture.md."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import srfunc

ROOT = Path(__file__).parents[2]
PUBLIC_MODULES = {"maths", "uniform", "kernel", "gas", "extras"}


def imports_in(folder):
    """(file, dotted name) for every import, wherever it stands."""
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((path.name, (prefix + alias.name).split(".")) for alias in node.names)


def test_plugins_import_only_the_public_interface():
    used = [(file, parts) for file, parts in imports_in("plugins") if parts[0] == "srfunc" and parts[1:]]
    assert used
    assert [(file, parts) for file, parts in used if parts[1] not in {*srfunc.__all__, *PUBLIC_MODULES}] == []
    assert [(file, parts) for file, parts in used if len(parts) > 3 or parts[-1].startswith("_")] == []


def test_the_core_never_imports_the_plugins():
    assert [file for file, parts in imports_in("srfunc") if parts[0] == "srfunc_plugins"] == []


def test_the_compiler_knows_no_physics():
    assert {parts[1] for _, parts in imports_in("srfunc/compiler") if parts[0] == "srfunc"} == {"compiler", "errors"}


@pytest.mark.parametrize(
    ("code", "allowed"),
    [
        ("import srfunc", set()),
        ("import srfunc; srfunc.get_functional('gws-pbe', 0.5).evaluate(1, 1)", {"llvmlite"}),
        ("import srfunc.cli; srfunc.cli._build_app()", set()),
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
