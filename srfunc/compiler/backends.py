"""The choice of back end."""

from __future__ import annotations

import functools
import os
import threading

from srfunc.compiler.routine import Compiled, Routine
from srfunc.errors import SrfuncError, warn

BACKENDS = ("llvm", "numpy")

# Held while graphs are built and compiled: neither the table of nodes nor LLVM may be used by two threads at once.
lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)


@functools.cache
def _best_backend() -> str:
    try:
        from srfunc.compiler.llvm import backend

        backend.check_executable_memory()
    except (ImportError, OSError) as error:
        message = f"No JIT here ({error}), so srfunc uses its slower NumPy back end. SRFUNC_BACKEND=numpy hides this."
        warn(message)
        return "numpy"
    return "llvm"


def chosen() -> str:
    """The back end named in SRFUNC_BACKEND, or else the fastest that works."""
    backend = os.environ.get("SRFUNC_BACKEND", "").lower() or _best_backend()
    if backend not in BACKENDS:
        raise SrfuncError(f"Unknown back end {backend!r}. Set SRFUNC_BACKEND to one of: {', '.join(BACKENDS)}.")
    return backend


def compile_routine(routine: Routine, backend: str) -> Compiled:
    with lock:
        if backend == "numpy":
            from srfunc.compiler.numpy_backend import NumpyRoutine

            return NumpyRoutine(routine)
        from srfunc.compiler.llvm.backend import MachineRoutine

        return MachineRoutine(routine)
