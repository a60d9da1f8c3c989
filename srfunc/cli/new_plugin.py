"""srfunc new-plugin"""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated

import typer


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Letters, digits, - and _.")],
    kind: Annotated[str, typer.Option(help="functional, interaction or kernel.")] = "functional",
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Where NAME/ goes.")] = Path(),
) -> None:
    """Write the installable package NAME/, with a working formula called NAME, tests and a README.

    \b
    Example:
      srfunc new-plugin my-gga
      pip install -e ./my-gga
      srfunc check my-gga
    """
    from srfunc import scaffold

    folder = scaffold.write_plugin(name, kind, output)
    place = str(folder) if folder.is_absolute() else f"./{folder}"  # pip would take a bare name to PyPI
    print(f"Wrote the {kind} {name}. Its formulas are in {folder / 'src' / scaffold.module_of(name) / '__init__.py'}")
    print(f"Install and check it with:\n  pip install -e {shlex.quote(place)}\n  srfunc check {name}")
