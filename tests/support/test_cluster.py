"""Work on a Dask cluster that each test starts on this machine."""

import json
import os
import socket
import subprocess
import sys
import warnings

import joblib
import pytest

from command_line import run
from srfunc import SrfuncError, reference
from srfunc.support.workers import Workers

distributed = pytest.importorskip("distributed")

SCRIPT = """
import json, os, sys
import srfunc
from srfunc import comparison

address, marker, caller = *sys.argv[1:], os.getpid()

@srfunc.register("only-here", part="x")
def exchange(d, mu):
    if os.getpid() != caller and not os.path.exists(marker):  # the first worker that meets it is lost
        open(marker, "w").close()
        os._exit(1)
    return -d.n / (1 + mu)

found = []
for scheduler in (address, None):
    for work in (comparison.rank, comparison.compare):
        result = work(["H", "He"], ["mu-lda", "only-here", "mu-pbe"], [0, 1], part="x", scheduler=scheduler)
        found.append(result.records())
print(json.dumps(found))
"""


def start(workers):
    settings = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    return distributed.LocalCluster(n_workers=workers, threads_per_worker=1, silence_logs=50, **settings)


@pytest.fixture(scope="module")
def cluster():
    with start(2) as cluster:
        yield cluster


@pytest.mark.slow
def test_a_functional_of_the_calling_script_survives_a_lost_worker(cluster, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, tmp_path / "script.py", cluster.scheduler_address, tmp_path / "lost"]
    found = json.loads(subprocess.check_output(command, timeout=200))
    assert (tmp_path / "lost").exists()
    for remote, local in zip(found[:2], found[2:], strict=True):
        assert remote == [pytest.approx(record) for record in local]


def test_the_commands_take_an_address(cluster):
    for command in ("compare", "rank"):
        arguments = (command, "He", "-f", "mu-lda", "-f", "hse06", "--mu", "1")
        assert run(*arguments, "--scheduler", cluster.scheduler_address) == run(*arguments)


@pytest.mark.slow
def test_a_reference_curve_is_saved_by_the_caller(cluster, tmp_path):
    pytest.importorskip("pyscf")
    options = ("--mu", "0.5,1", "--checkpoint", tmp_path / "he.json", "--scheduler", cluster.scheduler_address)
    assert run("reference", "He", *options).status == 0
    found = reference.load(tmp_path / "he.json")
    expected = reference.shipped("He").at([0, 0.5, 1])
    assert found.long_range_correlation == pytest.approx(expected.long_range_correlation, abs=2e-8)


def test_errors_and_warnings_come_back(cluster):
    def fail():
        raise SrfuncError("from afar")

    workers = Workers(1, False, cluster.scheduler_address)
    with pytest.raises(SrfuncError, match="from afar"):
        workers.map(fail, [()], "")
    with pytest.warns(UserWarning, match="a doubt"):
        workers.map(warnings.warn, [("a doubt",)], "")


def test_joblibs_configuration_is_followed_beyond_the_local_processors(cluster):
    with distributed.Client(cluster) as client, joblib.parallel_config(backend="dask"):
        assert set(Workers(1000, False).map(os.getpid, [()] * 6, "")) <= set(client.run(os.getpid).values())


@pytest.mark.slow
def test_a_task_that_kills_every_worker_is_an_error():
    with start(1) as cluster:
        workers = Workers(1, False, cluster.scheduler_address)
        assert workers.map(os.getpid, [()], "") != [os.getpid()]
        with pytest.raises(SrfuncError, match="gave up a task"):
            workers.map(os._exit, [(1,)], "")


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr("srfunc.support.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        result = run("rank", "He", "-f", "mu-lda", "--scheduler", f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
    assert result.status == 2
    assert "Cannot reach a Dask scheduler" in result.err


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(SrfuncError, match="extra `dask`"):
        Workers(1, False, "unused")
