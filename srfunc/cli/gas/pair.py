"""srfunc gas pair, structure and kinetic: the pair-distribution model."""

from __future__ import annotations

import enum
from typing import Annotated, Any

import numpy as np
import typer

from srfunc import gas
from srfunc.cli.arguments import Format, FormatOption, PlotOption, parse_values
from srfunc.cli.gas.tables import QOption, RsOption, rows, show


class Spins(enum.StrEnum):
    all = "all"
    antiparallel = "antiparallel"
    parallel = "parallel"


ZetaOption = Annotated[str, typer.Option("--zeta", metavar="VALUES", help="Spin polarisations, from -1 to 1.")]
AveragedOption = Annotated[bool, typer.Option("--averaged", help="Average over the coupling constant.")]
SpinsOption = Annotated[Spins, typer.Option(case_sensitive=False, help="Which pairs; the last two need --zeta 0.")]


def _grid(**texts: str) -> dict[str, Any]:
    axes = np.ix_(*(parse_values(text, f"--{name}") for name, text in texts.items()))
    return dict(zip(texts, axes, strict=True))


def _title(subject: str, averaged: bool, spins: Spins) -> str:
    return subject + f" of {spins} spins" * (spins != Spins.all) + ", averaged over the coupling constant" * averaged


def pair(
    rs: RsOption = "2",
    zeta: ZetaOption = "0",
    y: Annotated[str, typer.Option("--y", metavar="VALUES", help="Distances kF·u.")] = "0:8:41",
    averaged: AveragedOption = False,
    spins: SpinsOption = Spins.all,
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """The pair distribution of the Coulomb gas.

    It is the model of Gori-Giorgi and Perdew, with g = g_x_smooth + g_c; g_x is the exact exchange.

    Example: srfunc gas pair --rs 1,5,20 --zeta 0 --plot pair.png
    """
    grid = _grid(rs=rs, zeta=zeta, y=y)
    columns = {
        "g_c": gas.pair_correlation(**grid, averaged=averaged, spins=spins),
        "g": gas.pair_distribution(**grid, averaged=averaged, spins=spins),
    }
    if spins is Spins.all:
        columns["g_x"] = gas.exchange_pair_distribution(grid["zeta"], grid["y"])
        columns["g_x_smooth"] = gas.exchange_pair_distribution(grid["zeta"], grid["y"], smooth=True)
    show(rows(grid | columns), _title("Pair distribution", averaged, spins), format, plot, "y", ["g", "g_c"])


def structure(
    rs: RsOption = "2",
    zeta: ZetaOption = "0",
    q: QOption = "0:4:41",
    averaged: AveragedOption = False,
    spins: SpinsOption = Spins.all,
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """The structure factor of the Coulomb gas.

    It is the model of Gori-Giorgi and Perdew, with S = S_x_smooth + S_c; S_x is the exact exchange.

    Example: srfunc gas structure --rs 1,5 --zeta 0,1 --plot structure.png
    """
    grid = _grid(rs=rs, zeta=zeta, q=q)
    columns = {"S_c": gas.correlation_structure_factor(**grid, averaged=averaged, spins=spins)}
    if spins is Spins.all:
        smooth = gas.exchange_structure_factor(grid["zeta"], grid["q"], smooth=True)
        exact = gas.exchange_structure_factor(grid["zeta"], grid["q"])
        columns |= {"S": columns["S_c"] + smooth, "S_x": exact, "S_x_smooth": smooth}
    drawn = [column for column in ("S", "S_c") if column in columns]
    show(rows(grid | columns), _title("Structure factor", averaged, spins), format, plot, "q", drawn)


def kinetic(
    rs: RsOption = "2",
    zeta: ZetaOption = "0",
    q: QOption = "0:3:31",
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """The kinetic energy of correlation, by wave vector.

    In the model of Gori-Giorgi and Perdew, it is t_c = (3/2) ∫ q² T_c dq.

    Example: srfunc gas kinetic --rs 2,5 --plot kinetic.png
    """
    grid = _grid(rs=rs, zeta=zeta, q=q)
    records = rows(grid | {"T_c": gas.kinetic_energy_analysis(**grid)})
    show(records, "Kinetic energy of correlation", format, plot, "q", ["T_c"])
