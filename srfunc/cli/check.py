"""srfunc check"""

from __future__ import annotations

import dataclasses
from typing import Annotated

import typer

from srfunc.cli.arguments import Format, FormatOption, given
from srfunc.cli.output import print_records


def command(
    names: Annotated[list[str], typer.Argument(metavar="NAME...", help="With options, as in mu-pbe:part=x.")],
    interaction: Annotated[
        str | None, typer.Option("--interaction", "-i", help="The interaction to check with.  [default: erf]")
    ] = None,
    order: Annotated[
        int | None, typer.Option(help="A functional's highest derivative to check.  [default: 2 for a formula]")
    ] = None,
    kind: Annotated[str | None, typer.Option(help="functional, interaction or kernel, if they share the name.")] = None,
    format: FormatOption = Format.table,
) -> None:
    """Check functionals, interactions or kernels. The exit status is 0 if all pass, and 1 if a check fails.

    A functional's derivatives are held against differences and its digits against mpmath; it must be finite at the
    edges, treat the spins alike and have the limits in μ. A failure names the input.

    \b
    Example:
      srfunc check mu-pbe --interaction erfgau
    """
    from srfunc.checks import run_checks

    settings = given(interaction=interaction, order=order)
    reports = []
    for name in names:
        reports.append(run_checks(name, kind=kind, **settings))
        if format is Format.table:
            print("\n" * (len(reports) > 1) + str(reports[-1]), flush=True)
    if format is not Format.table:
        print_records([{"name": r.subject, **dataclasses.asdict(o)} for r in reports for o in r.outcomes], format)
    if not all(reports):
        raise typer.Exit(1)
