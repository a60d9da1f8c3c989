"""What the subcommands of `srfunc gas` share: their options, and the way from columns to a table and a plot."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

import srfunc
from srfunc.cli.arguments import Format, parse_values
from srfunc.cli.gas import plots
from srfunc.cli.output import Record, print_records
from srfunc.support import plotting

_LIST = "a list, or START:STOP:COUNT."

RsOption = Annotated[str, typer.Option("--rs", metavar="VALUES", help=f"Wigner-Seitz radii in bohr: {_LIST}")]
QOption = Annotated[str, typer.Option("--q", metavar="VALUES", help=f"Wave vectors k/kF: {_LIST}")]
MuOption = Annotated[
    str | None,
    typer.Option("--mu", metavar="VALUES", help=f"μ in 1/bohr: {_LIST} Without it, or at inf, the gas is Coulomb's."),
]
OptionalInteraction = Annotated[
    str | None, typer.Option("--interaction", "-i", help="How 1/r is split; it needs --mu.  [default: erf]")
]


def modified_gases(rs: str, mu: str | None, interaction: str | None) -> list[dict[str, Any]]:
    """The keywords of every gas asked for."""
    name = srfunc.get_interaction(interaction or "erf").name
    if interaction is not None and mu is None:
        raise srfunc.SrfuncError(f"--interaction {name} needs --mu. Give that, or drop both for the Coulomb gas.")
    values = [math.inf] if mu is None else parse_values(mu, "--mu")
    return [{"interaction": name, "rs": radius, "mu": value} for radius in parse_values(rs, "--rs") for value in values]


def rows(columns: Mapping[str, Any]) -> list[Record]:
    """One record for each element of columns that broadcast."""
    flat = [column.ravel().tolist() for column in np.broadcast_arrays(*columns.values())]
    return [dict(zip(columns, row, strict=True)) for row in zip(*flat, strict=True)]


def labelled(records: Sequence[Record]) -> list[Record]:
    """The Coulomb gas alone needs no word on how 1/r is split."""
    if any(record.get("mu") != math.inf for record in records):
        return list(records)
    return [{**record, "interaction": "coulomb"} for record in records]


def show(
    records: Sequence[Record], title: str, format: Format, plot: Path | None, x: str, columns: Sequence[str]
) -> None:
    """Print the records, and draw `columns` against `x`."""
    print_records(labelled(records), format, title)
    if plot:
        keys = [key for key in ("method", "level", "interaction", "rs", "zeta", "mu") if key in records[0] and key != x]
        if all(record.get("mu") == math.inf for record in records):
            keys.remove("interaction")
        plots.draw(records, x, columns, keys, plotting.plain(title), plot)
