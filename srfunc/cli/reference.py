"""srfunc reference"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from srfunc.cli.arguments import (
    Format,
    FormatOption,
    InteractionOption,
    JobsOption,
    PlotOption,
    SchedulerOption,
    parse_values,
)
from srfunc.cli.output import print_records, remark
from srfunc.errors import SrfuncError
from srfunc.support import plotting

if TYPE_CHECKING:
    from srfunc.reference import Connection

_COLUMNS = (
    "mu",
    "short_range_exchange",
    "exchange_error",
    "short_range_correlation",
    "error",
    "long_range_correlation",
    "long_range_error",
    "density_error",
)


def command(
    system: Annotated[str, typer.Argument(help="He, Li, Be, N, Ne, Na, Mg, P, Ar, or an ion like one, such as Ne6+.")],
    mu: Annotated[
        str | None,
        typer.Option("--mu", help="A list such as 0,0.5,1, or START:STOP:COUNT. By default, the whole connection."),
    ] = None,
    interaction: InteractionOption = "erf",
    checkpoint: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Keep each finished point here, and resume from what it holds.")
    ] = None,
    energy_density: Annotated[
        bool, typer.Option("--energy-density", help="Keep the correlation energy along r in the checkpoint too.")
    ] = False,
    shipped: Annotated[
        bool, typer.Option("--shipped", help="Read the curves that come with srfunc, which needs no PySCF.")
    ] = False,
    format: FormatOption = Format.table,
    plot: PlotOption = None,
    jobs: JobsOption = 1,
    scheduler: SchedulerOption = None,
) -> None:
    """Compute the accurate short-range exchange and correlation of an atom, with PySCF.

    Example: srfunc reference He --mu 0,0.5,1 --checkpoint he.json
    """
    from srfunc import reference

    values = None if mu is None else parse_values(mu, "--mu")
    if shipped and (checkpoint or energy_density or jobs != 1 or scheduler is not None):
        raise SrfuncError(
            "--shipped computes nothing, so it takes no --checkpoint, --energy-density, --jobs or --scheduler."
        )
    if energy_density and not checkpoint:
        raise SrfuncError("--energy-density goes into the checkpoint: add --checkpoint FILE.")
    if shipped:
        connection = _shipped(system, interaction, values)
    else:
        connection = reference.adiabatic_connection(
            system,
            values,
            interaction,
            checkpoint=checkpoint,
            energy_density=energy_density,
            jobs=jobs,
            scheduler=scheduler,
        )
    _show(connection, format)
    if plot:
        _draw(connection, plot)


def _shipped(system: str, interaction: str, values: list[float] | None) -> Connection:
    from srfunc import reference

    if (connection := reference.shipped(system, interaction)) is None:
        raise SrfuncError(
            f"No curve is shipped for {system} with {interaction}. There are curves with erf for "
            f"{', '.join(reference.list_shipped())}, and with erfgau for most. Leave out --shipped to compute one."
        )
    return connection if values is None else connection.at(values)


def _show(connection: Connection, format: Format) -> None:
    labels = {
        "system": connection.name,
        "interaction": str(connection.interaction),
        "density": connection.density.origin,
    }
    rows = zip(*(getattr(connection, column) for column in _COLUMNS), strict=True)
    records = [dict(zip(_COLUMNS, row, strict=True)) for row in rows]
    if format is Format.table:
        shown = [{key: _rounded(key, value) for key, value in record.items()} for record in records]
        print_records(
            shown, format, "{system} with {interaction}, in hartree, on the {density} density".format(**labels)
        )
    else:
        print_records([labels | record for record in records], format)
    remark(f"Method: {connection.method}. density_error is ∫|Δn| d³r, in electrons.")


def _rounded(column: str, value: float) -> str:
    return format(value, "g" if column == "mu" else ".1e" if column.endswith("error") else ".8f")


def _draw(connection: Connection, path: Path) -> None:
    figure, axes = plotting.new_figure(1, 2)
    order = [index for index in connection.mu.argsort() if connection.mu[index] < float("inf")]
    mu = connection.mu[order]
    curves = (
        (0, "short-range exchange", connection.short_range_exchange, connection.exchange_error),
        (1, "short-range correlation", connection.short_range_correlation, connection.error),
        (1, "long-range correlation", connection.long_range_correlation, connection.long_range_error),
    )
    for index, (panel, label, energy, error) in enumerate(curves):
        axes[0, panel].errorbar(mu, energy[order], error[order], marker=".", label=label, **plotting.style(index))
    for panel in axes.flat:
        panel.set(xlabel=r"$\mu$ (1/bohr)", ylabel="energy (hartree)")
        if len(mu) > 2 and mu[-1] > 100 * mu[1] > 0:
            panel.set_xscale("symlog", linthresh=mu[1], linscale=0.7)
        panel.legend()
    figure.suptitle(plotting.plain(f"{connection.name} with {connection.interaction}"))
    plotting.save(figure, path)
