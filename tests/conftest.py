import atexit
import os
import shutil
import tempfile

# The tests run in parallel processes, and threads on top of those only get in each other's way.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

# Parallel workers inherit one fresh cache, and the user's is left alone.
if "PYTEST_XDIST_WORKER" not in os.environ:
    os.environ["SRFUNC_CACHE"] = tempfile.mkdtemp(prefix="srfunc-tests-")
    atexit.register(shutil.rmtree, os.environ["SRFUNC_CACHE"], ignore_errors=True)

from hypothesis import settings  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
