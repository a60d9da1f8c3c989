"""Plugins as users get them: written by `new-plugin`, built and installed by pip, and found by a fresh process."""

import json
import os
import subprocess
import sys

import pytest

from srfunc.scaffold import write_plugin

pytestmark = pytest.mark.slow
PLUGINS = {"My-GGA": "functional", "my_split": "interaction", "my-kernel2": "kernel"}


def python(site, *arguments):
    environment = {**os.environ, "PYTHONPATH": str(site), "PYTHONIOENCODING": "utf-8"}
    command = [sys.executable, *map(str, arguments)]
    result = subprocess.run(command, cwd=site.parent, env=environment, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def records(site, *arguments):
    return json.loads(python(site, "-m", "srfunc", *arguments, "--format", "json").stdout)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    pytest.importorskip("pip")
    pytest.importorskip("hatchling")
    site = tmp_path_factory.mktemp("plugins") / "site"
    folders = [write_plugin(name, kind, site.parent) for name, kind in PLUGINS.items()]
    offline = ("--no-index", "--no-build-isolation", "--no-deps", "--no-cache-dir", "--disable-pip-version-check")
    python(site, "-m", "pip", "install", *offline, "--target", site, *folders)
    return site


def test_scaffolded_plugins_are_listed_checked_and_compared(site):
    listed = {(record["name"], record["kind"]) for record in records(site, "list")}
    assert listed >= {("my-gga", "functional"), ("my-split", "interaction"), ("my-kernel2", "kernel")}

    outcomes = records(site, "check", *PLUGINS)
    assert {outcome["name"] for outcome in outcomes if outcome["status"] == "passed"} == set(PLUGINS)

    compared = records(site, "compare", "He", "-f", "my-gga", "-f", "mu-lda", "--mu", "0")
    energy = {(record["functional"], record["part"]): record["energy"] for record in compared}
    assert energy["My-GGA", "x"] == pytest.approx(-1.0136, abs=1e-4)  # PBE's exchange of Hartree-Fock helium
    assert energy["mu-lda", "c"] < energy["My-GGA", "c"] < 0

    compared = records(site, "compare", "He", "-f", "my-gga:part=x", "--mu", "0.5", "--interaction", "my-split")
    energy = {record["functional"]: record["energy"] for record in compared if record["part"] == "x"}
    assert energy["My-GGA"] == pytest.approx(energy["exact"], rel=0.05)


def test_their_own_tests_pass(site):
    assert "6 passed" in python(site, "-m", "pytest", "-q", "-k", "not erfgau", *PLUGINS).stdout


def distribution(site, name, code):
    (site / f"{name}-1.dist-info").mkdir(parents=True)
    (site / f"{name}-1.dist-info/METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
    (site / f"{name}-1.dist-info/entry_points.txt").write_text(f"[srfunc]\nplugin = {name}\n")
    (site / f"{name}.py").write_text(code)


def giving(*names):
    formulas = f"[srfunc.Formula(name, exchange=lambda d: -d.kf, summary=__name__) for name in {names}]"
    return f"import srfunc\n@srfunc.hookimpl\ndef srfunc_functionals():\n    return {formulas}\n"


def test_a_faulty_plugin_gets_a_warning_and_the_rest_work(tmp_path):
    site = tmp_path / "site"
    distribution(site, "a_unloadable", "import no_such_module")
    distribution(site, "b_exiting", "raise SystemExit(1)")
    distribution(site, "c_raising", giving(None).replace("return", "1 / 0 or"))
    distribution(site, "d_clashing", giving("MU_LDA", "shared"))
    distribution(site, "e_later", giving("shared", "sound"))
    result = python(site, "-m", "srfunc", "list", "--format", "json")
    summary = {record["name"]: record["summary"] for record in json.loads(result.stdout)}
    assert (summary["shared"], summary["sound"]) == ("d_clashing", "e_later")
    assert summary["mu-lda"] != "d_clashing"
    causes = [
        ("a_unloadable", "no_such_module"),
        ("b_exiting", "SystemExit"),
        ("c_raising", "ZeroDivisionError"),
        ("d_clashing", "MU_LDA"),
        ("e_later", "taken by plugin (d_clashing)"),
    ]
    for line, words in zip(result.stderr.splitlines(), causes, strict=True):
        assert line.startswith("Warning:") and all(word in line for word in words)
