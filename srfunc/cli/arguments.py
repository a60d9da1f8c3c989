"""Options that several commands share."""

from __future__ import annotations

import enum
from pathlib import Path
from typing import Annotated, Any

import typer

from srfunc.errors import SrfuncError
from srfunc.support import plotting
from srfunc.support.lists import parse_list
from srfunc.support.units import parse_mu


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
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Work on the Dask cluster that has this scheduler.")
]
InteractionOption = Annotated[
    str, typer.Option("--interaction", "-i", help="How 1/r is split; `srfunc list` shows the choices.")
]


def option(flags: str, metavar: str, help: str) -> Any:
    return typer.Option(*flags.split(), metavar=metavar, help=help, show_default=False, case_sensitive=False)


def parse_values(text: str, flag: str) -> list[float]:
    """A list or a range. Values of μ may have units."""
    return parse_mu(text, flag) if flag == "--mu" else parse_list(text, flag)


def parse_repeated_mu(texts: list[str] | None) -> list[float] | None:
    return [value for text in texts for value in parse_mu(text, "--mu")] if texts else None


def given(**options: Any) -> dict[str, Any]:
    """Those that the user set, so that the others keep the defaults of the function that gets them."""
    return {name: value for name, value in options.items() if value is not None}
