"""srfunc export"""

from __future__ import annotations

import enum
from pathlib import Path
from typing import Annotated

import typer

import srfunc
from srfunc.cli.arguments import given, parse_values
from srfunc.cli.output import remark


class Language(enum.StrEnum):
    c = "c"
    fortran = "fortran"


def command(
    names: Annotated[
        list[str],
        typer.Argument(metavar="NAME...", help="A functional, with options as NAME:option=value. Several are added."),
    ],
    lang: Annotated[
        Language, typer.Option(case_sensitive=False, help="fortran adds a module to the .c and .h files.")
    ] = Language.c,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write to.")] = Path(),
    order: Annotated[int, typer.Option(help="The highest derivative, from 0 to 4.")] = 2,
    part: Annotated[str, typer.Option(help="x, c, or xc for both.")] = "xc",
    interaction: Annotated[
        str | None, typer.Option("--interaction", "-i", help="How 1/r is split.  [default: erf, or the hybrid's own]")
    ] = None,
    weights: Annotated[str | None, typer.Option(metavar="LIST", help="A factor for each NAME, as 1,0.8.")] = None,
    dmu: Annotated[bool, typer.Option("--dmu", help="Add vmu, the derivative by μ.")] = False,
    prefix: Annotated[
        str | None, typer.Option(help="What the files and their functions are called; by default, after NAME.")
    ] = None,
    object_file: Annotated[
        bool, typer.Option("--object", help="Write fast vector code as PREFIX.o, in place of the C source. Needs cc.")
    ] = False,
) -> None:
    """Write a functional as C or Fortran source, or as an object file.

    The code needs no library, has Libxc's array layout, and takes μ and the number of spins at run time. The top of
    each file says how to call it.

    \b
    Examples:
      srfunc export mu-pbe --lang fortran --output xc
      srfunc export mu-pbe:part=x mu-pbe:part=c,mu=0 --weights 1,0.8 --prefix my_pbe
    """
    from srfunc.export import export_functional

    factors = [1.0] * len(names) if weights is None else parse_values(weights, "--weights")
    if len(factors) != len(names):
        raise srfunc.SrfuncError(f"--weights needs one number for each functional: {len(names)}, not {len(factors)}.")
    first, *others = (
        factor * srfunc.get_functional(name, part=part, **given(interaction=interaction))
        for factor, name in zip(factors, names, strict=True)
    )
    paths = export_functional(
        sum(others, first), output, lang, order=order, dmu=dmu, prefix=prefix, object_file=object_file
    )
    print(*paths, sep="\n")
    remark(f"The top of {paths[-1 if lang is Language.fortran else 0].name} says how to compile and call it.")
