"""srfunc overlay"""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated

import typer

from srfunc.cli.output import remark

ReplaceOption = Annotated[
    list[str],
    typer.Option(
        metavar="SLOT[=NAME]",
        help="SLOT is the Libxc functional in the program's input, by name or number. NAME answers in its place, or "
        "else our own formula for it. May be repeated.",
    ),
]
OrderOption = Annotated[int, typer.Option(help="The highest derivative to build. SCF and forces need 1, response 2.")]


def command(
    replace: ReplaceOption,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The library to write.")],
    order: OrderOption = 4,
) -> None:
    """Write a library that stands in for Libxc, for LD_PRELOAD in a job script.

    It needs no Python where it runs, and picks its vector code for each node's processor.

    Example: srfunc overlay --replace HYB_GGA_XC_HSE06 --output hse06.so
    """
    from srfunc.export.overlay import process, write_overlay

    print(path := write_overlay(replace, output, order=order))
    if not process.can_preload(path.absolute()):
        remark("LD_PRELOAD cannot take a path with a space, a colon or a $, so move the file before you use it.")
    else:
        remark(f"Run a program under it with: LD_PRELOAD={shlex.quote(str(path.absolute()))} PROGRAM")
