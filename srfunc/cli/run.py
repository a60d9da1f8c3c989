"""srfunc run"""

from __future__ import annotations

import os
import signal
from typing import Annotated

import typer

from srfunc.cli.overlay import OrderOption, ReplaceOption

# The words after the program's name are its own, even without `--`.
CONTEXT = {"allow_interspersed_args": False}


def command(
    words: Annotated[list[str], typer.Argument(metavar="-- COMMAND...", help="A program that links a shared Libxc.")],
    replace: ReplaceOption,
    order: OrderOption = 4,
) -> None:
    """Run an unmodified program with our functionals in place of Libxc's.

    Its streams, signals and exit status pass through. A slot that it never uses is an error.

    \b
    Examples:
      srfunc run --replace HYB_GGA_XC_HSE06 -- psi4 water.in
      srfunc run --replace HYB_GGA_XC_LRC_WPBE=mu-pbe -- psi4 water.in
    """
    from srfunc.export import overlay

    status = overlay.run(replace, words, order=order)
    if status < 0:
        _end_by(-status)
    raise typer.Exit(status if status >= 0 else 128 - status)


def _end_by(number: int) -> None:
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # the core file is the command's
    if number != signal.SIGKILL:
        signal.signal(number, signal.SIG_DFL)
    os.kill(os.getpid(), number)
