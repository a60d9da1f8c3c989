"""The machine code that `evaluate` keeps on disk."""

import dataclasses
import os
import subprocess
import sys

import numpy as np
import pytest

import srfunc
from srfunc.compiler.llvm import backend
from srfunc.functional.routines import build_routine
from srfunc.support import cache

RHO = np.array([0.1, 2.0])
PLUGIN = {"constant": 2.0, "helper": np.exp}


@pytest.fixture
def builds(tmp_path, monkeypatch):
    """Every program counts as long. The list gains an entry whenever LLVM generates code."""
    calls, generate = [], backend.generate
    monkeypatch.setenv("SRFUNC_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(backend, "_WORTH_CACHING", 0)
    monkeypatch.setattr(backend, "generate", lambda *given: calls.append(given) or generate(*given))
    return calls


def toy():
    return srfunc.get_functional(
        srfunc.Formula("toy", exchange=lambda d, mu: PLUGIN["constant"] * PLUGIN["helper"](-mu * d.n)), 0.5
    )


def assert_right():
    np.testing.assert_allclose(toy().evaluate(RHO)["zk"], PLUGIN["constant"] * PLUGIN["helper"](-RHO / 2), rtol=1e-14)


def test_code_is_generated_once(builds):
    assert_right()
    assert_right()
    assert len(builds) == 1


def test_a_short_program_leaves_no_file(tmp_path, monkeypatch):
    monkeypatch.setenv("SRFUNC_CACHE", str(tmp_path / "cache"))
    assert_right()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("change", [{"constant": 2.000000001}, {"helper": np.expm1}])
def test_a_changed_formula(builds, change, monkeypatch):
    assert_right()
    monkeypatch.setitem(PLUGIN, *change.popitem())
    assert_right()
    assert len(builds) == 2


def test_another_processor(builds):
    routine = build_routine(toy().terms, ("rho",), 1, 1)
    for processor in [backend.host(), dataclasses.replace(backend.host(), cpu="generic")] * 2:
        backend.MachineRoutine(routine, processor)
    assert len(builds) == 2


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:99] + b"????" + b[103:]])
def test_a_damaged_file_is_replaced(builds, damage, tmp_path):
    assert_right()
    (path,) = (tmp_path / "cache").iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert_right()
    assert_right()
    assert len(builds) == 2


@pytest.mark.parametrize("setting", ["off", "file/cache"])
def test_without_a_folder(builds, setting, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    monkeypatch.setenv("SRFUNC_CACHE", setting)
    assert_right()
    assert_right()
    assert len(builds) == 2
    assert not cache.folder().is_relative_to(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_only_our_least_used_files_are_deleted(tmp_path, monkeypatch):
    monkeypatch.setenv("SRFUNC_CACHE", str(tmp_path))
    monkeypatch.setattr(cache, "MOST_BYTES", 2500)
    foreign = {"notes.txt": b"x" * 5000, f"evaluate_{'0' * 32}.o": b"x" * 5000, "overlay.so": cache.sealed(b"x" * 5000)}
    for name, content in foreign.items():
        (tmp_path / name).write_bytes(content)
    for key in "abac":
        for path in tmp_path.iterdir():
            os.utime(path, (0, path.stat().st_mtime - 10))
        cache.remembered((key,), lambda: b"y" * 1000)
    assert {path.name for path in tmp_path.iterdir()} == {*foreign, *(f"evaluate_{cache.digest(k)}.o" for k in "ac")}


def test_processes_that_start_together_share_one_file(tmp_path):
    call = "srfunc.get_functional('gws-pbe', 0.5).evaluate([[0.1, 0.2]], [[0.01, 0.0, 0.02]], 2)['v2rho2'].tolist()"
    command = [sys.executable, "-c", f"import srfunc; print({call})"]
    environment = {**os.environ, "SRFUNC_CACHE": str(tmp_path / "cache")}
    jobs = [subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) for _ in range(3)]
    printed = {job.communicate()[0] for job in jobs}
    (path,) = (tmp_path / "cache").iterdir()
    written = path.stat().st_ino
    printed.add(subprocess.check_output(command, env=environment, text=True))
    assert printed == {f"{eval(call)}\n"}
    assert path.stat().st_ino == written


def test_a_full_disk_only_costs_time(tmp_path, monkeypatch):
    def refuse(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setenv("SRFUNC_CACHE", str(tmp_path))
    monkeypatch.setattr(os, "fsync", refuse)
    assert cache.remembered(("key",), lambda: b"code") == b"code"
    assert not any(tmp_path.iterdir())
