"""srfunc reproduce"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from srfunc.cli.arguments import JobsOption


def command(
    papers: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PAPER]...", help="tcs05, tsf04, t05, cp07 or gp02. By default all five."),
    ] = None,
    figures: Annotated[
        list[int] | None, typer.Option("--figure", metavar="N", help="Only this figure of one paper. Repeatable.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="The folder to write to.  [default: figures]")
    ] = None,
    image_format: Annotated[str, typer.Option("--image-format", help="png, pdf or svg.")] = "png",
    only_list: Annotated[bool, typer.Option("--list", help="List the figures, and what cannot be drawn.")] = False,
    jobs: JobsOption = 1,
) -> None:
    """Draw the figures of the five papers behind srfunc, with a page of captions. All of them take a few minutes.

    Example: srfunc reproduce tcs05 --figure 7 --figure 8
    """
    from srfunc.reproduce import gallery

    if not only_list:
        written = gallery.draw_figures(
            output or "figures",
            papers or (),
            figures or (),
            image_format=image_format,
            jobs=jobs,
            overwrite=bool(output),
        )
        for path in written:
            print(path)
        return
    for paper, chosen in gallery.select(papers or (), figures or ()):
        print(f"{paper.key}: {paper.citation}")
        for figure in chosen:
            print(
                f"{figure.number:4}  {figure.caption}" + f"\n      Not drawn: {figure.missing}" * bool(figure.missing)
            )
        for number, reason in paper.left_out.items():
            print(f"{number:4}  Not drawn: {reason}")
        print()
