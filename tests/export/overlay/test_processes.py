"""Compiled programs under `srfunc run` and `srfunc overlay`."""

import os
import platform
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import srfunc
from exported import run_program
from libxc_builds import BUILDS
from srfunc.export import overlay

REPLACE = "GGA_X_ITYH=mu-lda"
RUN = [sys.executable, "-m", "srfunc", "run", "--replace", REPLACE, "--order", "1", "--"]
# Threads make, use and end handles of their own, with floating-point traps on. Each has a different ω.
HOST = r"""
#define _GNU_SOURCE
#include <fenv.h>
#include <pthread.h>
#include <stdio.h>
#include <xc.h>

static void *work(void *result)
{
    double omega = *(double *)result, rho[37], sigma[37], zk[37], vrho[37], vsigma[37];
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    for (int i = 0; i < 37; i++) rho[i] = 0.3 * (i % 2 == 0), sigma[i] = 0;
    for (int round = 0; round < 300; round++) {
        xc_func_type f;
        xc_func_init(&f, XC_GGA_X_ITYH, 1);
        xc_func_set_ext_params(&f, &omega);
        xc_gga_exc_vxc(&f, round % 2 ? 37 : 1, rho, sigma, zk, vrho, vsigma);
        xc_func_end(&f);
        if (round && (zk[0] - *(double *)result > 1e-14 || *(double *)result - zk[0] > 1e-14)) return result;
        *(double *)result = zk[0];
    }
    return NULL;
}

int main(void)
{
    double results[] = {0.1, 0.2, 0.3, 0.4};
    pthread_t threads[4];
    void *failure;
    for (int i = 0; i < 4; i++) pthread_create(&threads[i], NULL, work, &results[i]);
    for (int i = 0; i < 4; i++) {
        if (pthread_join(threads[i], &failure) || failure) return 1;
        printf("%.17g\n", results[i]);
    }
}
"""


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    if not BUILDS:
        pytest.skip("needs Libxc")
    folder = tmp_path_factory.mktemp("host")
    (folder / "host.c").write_text(HOST)
    run_program("gcc", "host.c", *BUILDS[0].flags, "-pthread", "-o", "host", folder=folder)
    return folder / "host"


def run(*command, **settings):
    return subprocess.run([*RUN, *map(str, command)], capture_output=True, text=True, **settings)


def assert_is_ours(output):
    expected = [srfunc.get_functional("mu-lda", mu, part="x").evaluate(0.3)["zk"][0] for mu in (0.1, 0.2, 0.3, 0.4)]
    assert list(map(float, output.split()[:4])) == pytest.approx(expected, rel=1e-13)


def test_threads_and_processes_say_each_mu_once(host):
    done = run("sh", "-c", '"$0" && "$0"', host)
    assert done.returncode == 0
    assert_is_ours(done.stdout)
    assert sorted(line.split()[7] for line in done.stderr.splitlines()) == ["0.1", "0.2", "0.3", "0.4"]


@pytest.mark.parametrize("processor", ["Nehalem", "SandyBridge", "Haswell-v4"])
def test_older_processors_get_code_that_they_have(host, tmp_path, processor):
    if platform.machine() != "x86_64" or not shutil.which("qemu-x86_64"):
        pytest.skip("needs qemu-user on x86-64")
    library = overlay.write_overlay(REPLACE, tmp_path / "overlay.so", order=1)
    command = [shutil.which("qemu-x86_64"), "-cpu", processor, "-E", f"LD_PRELOAD={library}", host]
    assert_is_ours(subprocess.run(command, env={}, capture_output=True, text=True, check=True).stdout)


def test_a_path_that_the_loader_would_expand_is_not_recommended(tmp_path):
    command = [sys.executable, "-m", "srfunc", "overlay", "--replace", REPLACE, "--order", "1", "-o", "$LIB.so"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    assert "move the file" in said


def test_streams_words_and_status_pass_through():
    done = run("sh", "-c", 'cat; echo "$0" >&2; exit 7', "--replace $(x) *", input="in\n")
    assert (done.returncode, done.stdout, done.stderr) == (7, "in\n", "--replace $(x) *\n")


@pytest.mark.parametrize(("handling", "status"), [("trap 'exit 9' TERM", 9), (":", -signal.SIGTERM)])
def test_signals_pass_through(handling, status):
    script = f"{handling}; echo ready; while :; do sleep 0.1; done"
    with subprocess.Popen([*RUN, "sh", "-c", script], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"ready\n"
        process.terminate()
        assert process.wait(60) == status


def test_a_static_link_is_an_error_at_the_end(host):
    if not (archive := BUILDS[0].library.with_suffix(".a")).exists():
        pytest.skip("needs a static Libxc")
    run_program("gcc", "host.c", archive, "-lm", "-pthread", "-o", "static", folder=host.parent)
    done = run(host.with_name("static"))
    assert (done.returncode, len(done.stdout.split())) == (2, 4)
    assert "never used GGA_X_ITYH" in done.stderr


def test_a_script_cannot_hide_a_stop(host):
    with pytest.raises(srfunc.SrfuncError, match="stopped a process"):
        overlay.run("GGA_X_ITYH=mu-lda:mu=0.4", ["sh", "-c", '"$0"; true', host], order=1)


@pytest.mark.slow
def test_jobs_share_a_cache_and_mend_it(host, tmp_path):
    cache = tmp_path / "a cache: shared"
    environment = {**os.environ, "SRFUNC_CACHE": str(cache)}
    jobs = [subprocess.Popen([*RUN, host], env=environment, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    for job in jobs:
        assert_is_ours(job.communicate()[0])
    (library,) = cache.glob("*.so")
    assert_is_ours(run(host, env={**environment, "CC": "false"}).stdout)  # nothing is built again
    for path in library, min(cache.glob("*.o")):
        path.write_bytes(path.read_bytes()[:999])
    assert_is_ours(run(host, env=environment).stdout)
    assert {path.suffix for path in cache.iterdir()} == {".o", ".so"}


def test_a_changed_formula_of_the_same_name_is_built_anew(tmp_path):
    def built(factor):
        f = srfunc.get_functional(srfunc.Formula("mine", exchange=lambda d: factor * d.n))
        return overlay.write_overlay({"LDA_X": f}, tmp_path / "overlay.so", order=0).read_bytes()

    assert built(-1) != built(-2)


def test_what_is_missing_is_named(tmp_path, monkeypatch):
    with pytest.raises(srfunc.SrfuncError, match="'no-such-program' was not found"):
        overlay.run(REPLACE, ["no-such-program"])
    with pytest.raises(srfunc.SrfuncError, match="does not exist"):
        overlay.write_overlay(REPLACE, tmp_path / "no" / "overlay.so")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CC", raising=False)
    with pytest.raises(srfunc.SrfuncError, match="needs a C compiler, but cc was not found"):
        overlay.write_overlay("LDA_X_ERF=mu-lda:mu=0.123", tmp_path / "overlay.so", order=0)


def test_a_number_needs_only_the_systems_libxc(tmp_path):
    if not any(build.library.is_relative_to(Path("/usr")) for build in BUILDS):
        pytest.skip("needs the system's Libxc")
    code = "import sys; sys.modules['pyscf'] = sys.modules['pylibxc'] = None\n"
    code += "from srfunc.export.overlay.slots import Slot; print(Slot.read(428).name)"
    assert run_program(sys.executable, "-c", code, folder=tmp_path) == "HYB_GGA_XC_HSE06\n"
