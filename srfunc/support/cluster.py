"""joblib's back end for a Dask cluster."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from typing import Any

import distributed
from joblib._dask import DaskDistributedBackend

from srfunc.errors import SrfuncError

_CONNECT_SECONDS, _WORKER_SECONDS = 10, 60


class _Backend(DaskDistributedBackend):
    def effective_n_jobs(self, n_jobs: int) -> int:
        """With 1, joblib would run the tasks here and not on the cluster's one thread."""
        try:
            return max(super().effective_n_jobs(n_jobs), 2)
        except TimeoutError:
            raise SrfuncError(f"The Dask cluster has had no worker for {_WORKER_SECONDS} s. Start one.") from None

    def submit(self, func: Any, callback: Callable[[Any], None]) -> Future[Any]:
        """joblib's own waits for ever on a task that Dask gives up, such as one that kills each worker it meets."""

        def report(done: Future[Any]) -> None:
            if error := done.exception():
                cure = "Each worker needs srfunc, the plugins in use, and enough memory."
                callback(SrfuncError(f"The Dask cluster gave up a task. {cure} {type(error).__name__}: {error}"))

        future = super().submit(func, callback)
        future.add_done_callback(report)
        return future


@contextlib.contextmanager
def backend(scheduler: Any) -> Iterator[DaskDistributedBackend]:
    """`scheduler` is an address, or a client, which is left open."""
    with contextlib.ExitStack() as stack:
        client = scheduler if isinstance(scheduler, distributed.Client) else stack.enter_context(_connect(scheduler))
        try:
            yield _Backend(client=client, wait_for_workers_timeout=_WORKER_SECONDS)
        except CancelledError as error:
            raise SrfuncError(f"The Dask cluster cancelled the work, or its scheduler is gone. {error}") from None


def _connect(address: Any) -> distributed.Client:
    cure = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
    if not isinstance(address, str) or not address.strip():
        raise SrfuncError(f"The scheduler must be an address or a Dask client; got {address!r}. {cure}")
    try:
        if not address.startswith("inproc:"):  # a client that fails on a misspelt address is slow to close
            distributed.comm.get_address_host_port(address)
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SrfuncError(f"Cannot reach a Dask scheduler at {address}: {str(error).rstrip('.')}. {cure}") from None
