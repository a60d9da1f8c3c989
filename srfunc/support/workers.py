"""Steps of long work: in this process, in several, or on a Dask cluster."""

from __future__ import annotations

import contextlib
import pickle
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.extras import require_dask
from srfunc.support.progress import track

_T = TypeVar("_T")


class Workers:
    """`jobs` is the number of processes, or -1 for every processor. With `progress`, a terminal shows a bar.

    `scheduler` is the address of a Dask cluster, or its client. All of it then works, unless `jobs` is a limit above 1.
    """

    def __init__(self, jobs: int, progress: bool, scheduler: Any = None) -> None:
        if not isinstance(jobs, int | np.integer) or (jobs < 1 and jobs != -1):
            raise SrfuncError(f"jobs must be 1 or more, or -1 for every processor; got {jobs!r}.")
        if scheduler is not None:
            require_dask("A scheduler")
        self._jobs: int = int(jobs)
        self._progress: bool = progress
        self._scheduler = _configured_client() if scheduler is None and jobs != 1 else scheduler

    def map(self, function: Callable[..., _T], tasks: Sequence[tuple[Any, ...]], description: str) -> list[_T]:
        results = dict(self.as_finished(function, tasks, description))
        return [results[index] for index in range(len(tasks))]

    def as_finished(
        self, function: Callable[..., _T], tasks: Sequence[tuple[Any, ...]], description: str
    ) -> Iterator[tuple[int, _T]]:
        """Each result with the index of its task, as soon as it is there."""
        if not tasks:
            return
        if self._scheduler is None and (self._jobs == 1 or len(tasks) == 1):
            for index, task in enumerate(track(tasks, description, show=self._progress)):
                yield index, function(*task)
            return
        with self._outcomes(function, tasks) as outcomes:
            for index, result, doubts in track(outcomes, description, len(tasks), self._progress):
                for doubt in doubts:
                    warnings.warn(doubt, stacklevel=2)
                yield index, result

    @contextlib.contextmanager
    def _outcomes(self, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]]) -> Iterator[Any]:
        from joblib import Parallel, cpu_count, delayed

        if self._scheduler is None:
            pool = Parallel(n_jobs=min(self._jobs, cpu_count()), return_as="generator_unordered")
            yield pool(delayed(_with_warnings)(index, function, task) for index, task in enumerate(tasks))
            return
        import cloudpickle

        from srfunc.support import cluster

        # As bytes, a task stays with the scheduler until it is done. joblib would move large arguments to a worker,
        # and they would be lost with it.
        sealed = (cloudpickle.dumps((index, function, task)) for index, task in enumerate(tasks))
        at_once = self._jobs if self._jobs > 1 else "all"
        with cluster.backend(self._scheduler) as backend:
            pool = Parallel(-1, backend, return_as="generator_unordered", batch_size=1, pre_dispatch=at_once)
            yield pool(delayed(_unsealed)(task) for task in sealed)


def _configured_client() -> Any:
    """That of an enclosing `joblib.parallel_config(backend="dask")`."""
    if "joblib" not in sys.modules:
        return None
    from joblib.parallel import get_active_backend

    backend = get_active_backend()[0]
    return backend.client if type(backend).__name__ == "DaskDistributedBackend" else None


def _unsealed(task: bytes) -> tuple[int, Any, list[Any]]:
    return _with_warnings(*pickle.loads(task))


def _with_warnings(index: int, function: Callable[..., _T], task: tuple[Any, ...]) -> tuple[int, _T, list[Any]]:
    """A worker's warnings go back with its result, so that the caller's filters apply to them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        result = function(*task)
    return index, result, [warning.message for warning in caught]
