"""Run a page's examples in a process of their own."""

import os
import subprocess
import sys

import pytest

import run_page


def run_examples(page, folder):
    environment = {**os.environ, "MPLBACKEND": "agg", "PYTHONIOENCODING": "utf-8"}
    command = [sys.executable, "-W", "error::RuntimeWarning", run_page.__file__, page]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", timeout=900)


def assert_examples_run(page, folder):
    result = run_examples(page, folder)
    if result.returncode == run_page.SKIPPED:
        pytest.skip(result.stderr.splitlines()[-1])
    print(result.stdout, result.stderr)
    assert result.returncode == 0, result.stderr[-3000:]
