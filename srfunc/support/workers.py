"""Steps of long work, in this process or in several."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.support.progress import track

_T = TypeVar("_T")


class Workers:
    """`jobs` is the number of processes, or -1 for every processor. With `progress`, a terminal shows a bar."""

    def __init__(self, jobs: int, progress: bool) -> None:
        if not isinstance(jobs, int | np.integer) or (jobs < 1 and jobs != -1):
            raise SrfuncError(f"jobs must be 1 or more, or -1 for every processor; got {jobs!r}.")
        self._jobs: int = jobs
        self._progress: bool = progress

    def map(self, function: Callable[..., _T], tasks: Sequence[tuple[Any, ...]], description: str) -> list[_T]:
        if self._jobs == 1 or len(tasks) < 2:
            return [function(*task) for task in track(tasks, description, show=self._progress)]
        from joblib import Parallel, cpu_count, delayed

        pool = Parallel(n_jobs=min(self._jobs, cpu_count()), return_as="generator")
        outcomes = pool(delayed(_with_warnings)(function, task) for task in tasks)
        results = []
        for result, doubts in track(outcomes, description, len(tasks), self._progress):
            for doubt in doubts:
                warnings.warn(doubt, stacklevel=2)
            results.append(result)
        return results


def _with_warnings(function: Callable[..., _T], task: tuple[Any, ...]) -> tuple[_T, list[Any]]:
    """A worker's warnings go back with its result, so that the caller's filters apply to them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        result = function(*task)
    return result, [warning.message for warning in caught]
