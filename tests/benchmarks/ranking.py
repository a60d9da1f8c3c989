"""Wall time of `srfunc rank` with no arguments, as a new process: python tests/benchmarks/ranking.py"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def seconds(cache):
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "SRFUNC_CACHE": cache}
    start = time.perf_counter()
    subprocess.run([Path(sys.executable).with_name("srfunc"), "rank"], env=environment, capture_output=True, check=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print(f"With an empty cache {seconds(folder):.1f} s, and then {min(seconds(folder), seconds(folder)):.1f} s")
