"""srfunc compare"""

from __future__ import annotations

import enum
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from srfunc.cli.arguments import (
    Format,
    FormatOption,
    JobsOption,
    PlotOption,
    SchedulerOption,
    option,
    parse_repeated_mu,
    parse_values,
)
from srfunc.errors import SrfuncError
from srfunc.support import plotting

# Crowded towards 0, where the curves bend.
_SMOOTH_MU = np.arange(57) ** 2 / 400
_PROFILE_MU = 0.5
_PROFILE_ROWS = 20


class ProfileKind(enum.StrEnum):
    energy = "energy"
    potential = "potential"


def command(
    systems: Annotated[
        list[str],
        typer.Argument(
            metavar="SYSTEM...",
            help="Atoms such as Be, Ne6+ or H-Ar, or files: density tables, Slater orbitals, Molden, fchk, wfn, wfx, "
            "mwfn, mkl, or checkpoints of `srfunc reference`.",
        ),
    ],
    functional: Annotated[
        list[str] | None, option("--functional -f", "NAME", "Repeat it for each. Default: all that fit.")
    ] = None,
    mu: Annotated[
        list[str] | None, option("--mu", "VALUES", "A list such as 0,0.5,0.2/A, or START:STOP:COUNT. Default: 0 to 8.")
    ] = None,
    interaction: Annotated[
        str | None, option("--interaction -i", "NAME", "How 1/r is split; see `srfunc list`. Default: erf.")
    ] = None,
    part: Annotated[str, option("--part", "x|c|xc", "Exchange, correlation, or both (the default).")] = "xc",
    density: Annotated[
        str | None, option("--density", "hf|lda|accurate", "The density of atoms given by name. Default: hf.")
    ] = None,
    format: FormatOption = Format.table,
    details: Annotated[
        bool, typer.Option("--details", help="One row for each energy, with its error, uncertainty and density.")
    ] = False,
    plot: PlotOption = None,
    profile: Annotated[
        ProfileKind | None,
        option("--profile", "energy|potential", "Show this along r instead, by default at μ = 0.5."),
    ] = None,
    r: Annotated[str | None, option("--r", "VALUES", "The radii of a profile, in bohr, written as for --mu.")] = None,
    units: Annotated[str | None, option("--units", "bohr|angstrom", "A table's unit of length.")] = None,
    density_units: Annotated[
        str | None, option("--density-units", "bohr|angstrom", "That of its density, if it is another.")
    ] = None,
    quantity: Annotated[str | None, option("--quantity", "n|4pir2n|r2n", "What a table's density column is.")] = None,
    columns: Annotated[
        str | None, option("--columns", "NAMES", "A table's columns, such as r,up,down or r,-,n,dn/dr.")
    ] = None,
    grid_level: Annotated[int | None, option("--grid-level", "0..9", "PySCF's grid for a file of orbitals.")] = None,
    closed_shell: Annotated[
        bool | None,
        typer.Option(
            "--closed-shell/--no-closed-shell",
            help="Whether a file's orbitals of one spin stand for both. Default: if they hold half of the electrons.",
            show_default=False,
        ),
    ] = None,
    jobs: JobsOption = 1,
    scheduler: SchedulerOption = None,
) -> None:
    """Compare functionals on atoms, or on your own densities.

    Sweeps μ, and shows the errors of each functional's short-range exchange and correlation, and which is best. The
    references are the exact exchange and, where srfunc ships it, the accurate correlation.

    \b
    Examples:
      srfunc compare Be --interaction erfgau --plot be.png
      srfunc compare He Be Ne6+ -f mu-lda -f local-mu-lda:local=fermi --mu 0,0.5,1 --format csv
      srfunc compare Be --profile potential --mu 0.21 --plot potential.png
      srfunc compare density.txt --units angstrom --quantity 4pir2n
    """
    from srfunc.atoms.elements import expand_ranges
    from srfunc.atoms.loading import load_files, names_atom
    from srfunc.reference.files import is_checkpoint

    if r is not None and profile is None:
        raise SrfuncError("--r sets the radii of a profile. Add --profile energy or --profile potential.")
    if details and profile is not None:
        raise SrfuncError("--details is for energies. With --format csv or json, a profile has all its terms.")
    values = parse_repeated_mu(mu)
    if plot and values and not np.isfinite(values).any():
        raise SrfuncError("There is nothing to draw at μ = inf alone. Add finite values to --mu.")
    reading = {"units": units, "density_units": density_units, "quantity": quantity, "columns": columns}
    given = expand_ranges(systems)
    others = [source for source in given if names_atom(source) or not is_checkpoint(source)]
    loaded = load_files(others, **reading, grid_level=grid_level, closed_shell=closed_shell)
    sources = [loaded[others.index(source)] if source in others else source for source in given]
    settings: dict[str, Any] = {"interaction": interaction, "part": part, "density": density}
    settings |= {"jobs": jobs, "scheduler": scheduler, "progress": True}
    if profile is None:
        _energies(sources, functional or None, values, settings, format, details, plot)
    else:
        radii = None if r is None else parse_values(r, "--r")
        _profiles(profile, sources, functional or None, values or [_PROFILE_MU], radii, settings, format, plot)


def _energies(
    sources: list[Any],
    functionals: list[str] | None,
    mu: list[float] | None,
    settings: dict[str, Any],
    format: Format,
    details: bool,
    plot: Path | None,
) -> None:
    from srfunc.cli.compare import tables
    from srfunc.comparison.energies import compare, default_mu

    # Smooth curves need more values of μ than a table should have. For a Gaussian basis, each costs integrals.
    smooth = plot and mu is None and all(isinstance(s, str) or s.density.r is not None for s in sources)
    listed = default_mu(functionals, settings["interaction"], settings["part"]) if mu is None else mu
    drawn = compare(sources, functionals, np.union1d(listed, _SMOOTH_MU) if smooth else listed, **settings)
    shown = drawn.at(listed) if smooth else drawn
    try:
        tables.print_energies(shown, format, details)
    finally:  # the reader of a pipe may have left
        if plot:
            drawn.plot(plot)


def _profiles(
    kind: str,
    sources: list[Any],
    functionals: list[str] | None,
    mu: list[float],
    r: list[float] | None,
    settings: dict[str, Any],
    format: Format,
    plot: Path | None,
) -> None:
    from srfunc.cli.compare import tables
    from srfunc.comparison.plots import draw_profiles
    from srfunc.comparison.profiles import compare_profiles

    comparison = compare_profiles(kind, sources, functionals, mu, r, **settings)
    try:
        tables.print_profiles(comparison, format, _PROFILE_ROWS if r is None else None)
    finally:
        if plot:
            plotting.save(draw_profiles(kind, comparison.curves, comparison.systems, comparison.interaction), plot)
