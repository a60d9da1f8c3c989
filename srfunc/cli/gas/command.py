"""srfunc gas"""

from __future__ import annotations

import typer

from srfunc.cli.gas.curves import fhnc_structure, jastrow, momentum, occupation
from srfunc.cli.gas.energies import energy, fit, stability
from srfunc.cli.gas.pair import kinetic, pair, structure

app = typer.Typer(
    help="The uniform electron gas: pair distribution, many-body energies, momenta, and the fit of an LDA.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

for subcommand in (pair, structure, kinetic, energy, jastrow, fhnc_structure, stability, momentum, occupation, fit):
    app.command()(subcommand)
