"""Options that several commands share."""

from __future__ import annotations

import enum
import math
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from srfunc.errors import SrfuncError
from srfunc.support import plotting

_MOST_VALUES = 100_000


class Format(enum.StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def _checked_plot(path: Path | None) -> Path | None:
    return path and plotting.check_target(path)


def _checked_jobs(jobs: int) -> int:
    if jobs < 1 and jobs != -1:
        raise SrfuncError(f"--jobs must be 1 or more, or -1 for every processor; got {jobs}.")
    return jobs


FormatOption = Annotated[Format, typer.Option("--format", case_sensitive=False, help="How to print the results.")]
PlotOption = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", callback=_checked_plot, help="Draw to a .png, .pdf or .svg.")
]
JobsOption = Annotated[
    int, typer.Option("--jobs", "-j", callback=_checked_jobs, help="Processes to work with; -1 for every processor.")
]
InteractionOption = Annotated[
    str, typer.Option("--interaction", "-i", help="How 1/r is split; `srfunc list` shows the choices.")
]


def parse_values(text: str, flag: str) -> list[float]:
    """A list such as 0,0.5,1, or START:STOP:COUNT with both ends included. The caller checks their range."""
    try:
        if ":" in text:
            start, stop, count = text.split(":")
            if not 1 <= int(count) <= _MOST_VALUES:
                raise SrfuncError(f"The COUNT of {flag} must be from 1 to {_MOST_VALUES}; got {count}.")
            if not math.isfinite(float(start) - float(stop)):
                raise ValueError
            # Fifteen digits make 0:1:11 give 0.3, not 0.30000000000000004.
            return [float(f"{value:.15g}") for value in np.linspace(float(start), float(stop), int(count))]
        values = [float(piece) for piece in text.split(",")]
        if any(map(math.isnan, values)):
            raise ValueError
    except SrfuncError:
        raise
    except ValueError:
        raise SrfuncError(f"Cannot read {flag} {text!r}. Give a list such as 0,0.5,1, or START:STOP:COUNT.") from None
    return values
