"""srfunc rank"""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Annotated, Any

import typer

from srfunc.cli.arguments import (
    Format,
    FormatOption,
    JobsOption,
    PlotOption,
    SchedulerOption,
    option,
    parse_repeated_mu,
)
from srfunc.cli.output import UNDEFINED, print_records, print_table, remark
from srfunc.errors import SrfuncError

if TYPE_CHECKING:
    from srfunc.comparison import Ranking
    from srfunc.comparison.leaderboard import Board


def command(
    systems: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SYSTEM]...",
            help="Atoms such as He or Ne6+, or checkpoints of `srfunc reference`. Default: all that are shipped.",
        ),
    ] = None,
    functional: Annotated[
        list[str] | None, option("--functional -f", "NAME", "Repeat it for each. Default: all that fit.")
    ] = None,
    mu: Annotated[
        list[str] | None,
        option(
            "--mu", "VALUES", "A list such as 0,0.5,0.2/A, or START:STOP:COUNT. Default: 0 to 4, or a hybrid's own."
        ),
    ] = None,
    interaction: Annotated[
        str | None, option("--interaction -i", "NAME", "How 1/r is split; see `srfunc list`. Default: erf.")
    ] = None,
    part: Annotated[
        str, option("--part", "x|c|xc", "Exchange, correlation, or both and hybrids (the default).")
    ] = "xc",
    top: Annotated[int | None, option("--top", "N", "Show the first N of each table, and the best at each μ.")] = None,
    format: FormatOption = Format.table,
    details: Annotated[
        bool, typer.Option("--details", help="One row for each score, with its rank, uncertainty and worst system.")
    ] = False,
    plot: PlotOption = None,
    jobs: JobsOption = 1,
    scheduler: SchedulerOption = None,
) -> None:
    """Rank functionals by their errors against the accurate references.

    Short-range exchange and correlation are scored at each μ, and a hybrid by its whole exchange-correlation energy.
    Functional and reference stand on the same, accurate, density.

    \b
    Examples:
      srfunc rank --top 10 --plot leaderboard.png
      srfunc rank He Be Ne -f mu-lda -f gws-pbe --mu 0.5,1 --format json
    """
    from srfunc.comparison import rank

    as_tables = format is Format.table and not details
    if top is not None and top < 1:
        raise SrfuncError(f"--top must be 1 or more; got {top}.")
    if top is not None and not (as_tables or plot):
        raise SrfuncError("--top shortens the tables and the plot. With --details, CSV or JSON, every score is listed.")
    values = parse_repeated_mu(mu)
    settings: dict[str, Any] = {"jobs": jobs, "scheduler": scheduler, "progress": True}
    ranking = rank(systems or None, functional or None, values, interaction, part, **settings)
    for text in ranking.remarks:
        remark(text)
    try:
        if as_tables:
            _print_tables(ranking, top)
        else:
            largest = max(score.uncertainty for score in ranking.scores)
            remark(
                f"Systems: {', '.join(ranking.systems)}. The references are good to {largest:.1g} hartree or better."
            )
            print_records(ranking.records(details), format)
    finally:  # the reader of a pipe may have left
        if plot:
            ranking.plot(plot, top)


def _print_tables(ranking: Ranking, top: int | None) -> None:
    print(textwrap.fill(f"Mean absolute error in millihartree, over {', '.join(ranking.systems)}.", 110))
    print("The rank, in brackets, counts only rivals that are better by more than the references' uncertainty.")
    for board in ranking.boards:
        _print_board(board, top)


def _print_board(board: Board, top: int | None) -> None:
    from srfunc.comparison.leaderboard import millihartree

    width = 2 + len(str(max(score.rank for score in board.scores)))
    doubts = [millihartree(scores[0].uncertainty) for scores in board.columns.values()]
    headings = ["functional", *("error" if mu is None else f"mu = {mu:g}" for mu in board.columns)]
    rows = []
    for name, row in board.rows(top).items():
        cells = [row.get(column) for column in board.columns]
        rows.append([name])
        rows[-1] += [
            f"{millihartree(s.mean_absolute_error)} {f'({s.rank})':>{width}}" if s else f"{UNDEFINED} {'':{width}}"
            for s in cells
        ]
        if own := row.get(None):
            rows[-1] += [f"{own.mu:.3g}", millihartree(own.largest_error), own.worst_system]
    rows.append(["uncertainty", *(f"{doubt} {'':{width}}" for doubt in doubts)])
    if None in board.columns:
        headings, rows[-1] = [*headings, "mu", "largest", "on"], [*rows[-1], "", "", ""]
    print_table(headings, rows, f"\n{board.title[0].upper()}{board.title[1:]}")
