"""Progress bars, on stderr."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeVar

_T = TypeVar("_T")


def track(steps: Iterable[_T], description: str, total: int | None = None, show: bool = True) -> Iterator[_T]:
    """Yield the steps. A terminal or notebook gets a bar that vanishes at the end; a log file gets nothing."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if not show or not (console.is_terminal or console.is_jupyter):
        yield from steps
        return
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        yield from bar.track(steps, total=total, description=description)
