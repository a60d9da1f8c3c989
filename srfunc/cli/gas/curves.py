"""srfunc gas jastrow, fhnc-structure, momentum and occupation: what the many-body methods give besides energies."""

from __future__ import annotations

import enum
from collections.abc import Callable
from typing import Annotated, Any

import typer

from srfunc import gas
from srfunc.cli.arguments import Format, FormatOption, PlotOption, parse_values
from srfunc.cli.gas.tables import MuOption, OptionalInteraction, QOption, RsOption, modified_gases, rows, show
from srfunc.cli.output import Record
from srfunc.support.progress import track


class Level(enum.StrEnum):
    g0w0 = "g0w0"
    rpa = "rpa"
    gz = "gz"


LevelOption = Annotated[
    list[Level] | None, typer.Option("--level", case_sensitive=False, help="Repeat it for several.  [default: g0w0]")
]
_MOMENTS = ("z_factor", "excited_fraction", "delta2", "delta4")


def _tabulate(solve: Any, gases: list[dict[str, Any]], columns: Callable[[Any], dict[str, Any]]) -> list[Record]:
    return [row for keywords in track(gases, "Electron gas") for row in rows(keywords | columns(solve(**keywords)))]


def _at_levels(gases: list[dict[str, Any]], levels: list[Level] | None) -> list[dict[str, Any]]:
    return [{"level": level.value, **keywords} for level in dict.fromkeys(levels or [Level.g0w0]) for keywords in gases]


def jastrow(
    rs: RsOption = "1",
    mu: MuOption = None,
    interaction: OptionalInteraction = None,
    r: Annotated[str, typer.Option("--r", metavar="VALUES", help="Distances in bohr.")] = "0:4:41",
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """The Jastrow factor exp(u2) of FHNC//0.

    Example: srfunc gas jastrow --rs 1 --mu 5,10,inf -i erfgau-unscaled --plot jastrow.png
    """
    x = parse_values(r, "--r")
    records = _tabulate(
        gas.fhnc,
        modified_gases(rs, mu, interaction),
        lambda solution: {"r": x, "u2": solution.jastrow_exponent(x), "jastrow_factor": solution.jastrow_factor(x)},
    )
    show(records, "FHNC//0", format, plot, "r", ["jastrow_factor"])


def fhnc_structure(
    rs: RsOption = "2",
    mu: MuOption = None,
    interaction: OptionalInteraction = None,
    q: QOption = "0:4:41",
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """The structure factor of FHNC//0.

    S_c is its part beyond the exact exchange.

    Example: srfunc gas fhnc-structure --rs 5 --mu 0.2,1,inf --plot structure.png
    """
    x = parse_values(q, "--q")
    exchange = gas.exchange_structure_factor(0, x)
    records = _tabulate(
        gas.fhnc,
        modified_gases(rs, mu, interaction),
        lambda solution: {"q": x, "S": (total := solution.structure_factor(x)), "S_c": total - exchange},
    )
    show(records, "FHNC//0", format, plot, "q", ["S", "S_c"])


def momentum(
    rs: RsOption = "1,2,5",
    mu: MuOption = None,
    interaction: OptionalInteraction = None,
    level: LevelOption = None,
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """Z_F, ΔN/N, δ2 and δ4 of the momentum distribution.

    Example: srfunc gas momentum --rs 1,2,5 --mu 1,inf --level rpa --plot moments.png
    """
    gases = modified_gases(rs, mu, interaction)
    records = _tabulate(
        gas.momentum_distribution,
        _at_levels(gases, level),
        lambda distribution: {name: getattr(distribution, name) for name in (*_MOMENTS, "number_error")},
    )
    radii, values = (len({keywords[key] for keywords in gases}) for key in ("rs", "mu"))
    show(records, "Momentum distribution", format, plot, "mu" if values > radii else "rs", _MOMENTS)


def occupation(
    rs: RsOption = "2",
    mu: MuOption = None,
    interaction: OptionalInteraction = None,
    level: LevelOption = None,
    k: Annotated[
        str | None,
        typer.Option("--k", metavar="VALUES", help="Momenta k/kF.  [default: 0 to 2, with both sides of the jump]"),
    ] = None,
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """The momentum distribution n(k) itself.

    Example: srfunc gas occupation --rs 5 --mu 0.3,inf --plot occupation.png
    """
    gaps = [1e-6, 0.01, 0.025, *(step / 20 for step in range(1, 21))]
    x = sorted(round(1 + side * gap, 6) for gap in gaps for side in (-1, 1)) if k is None else parse_values(k, "--k")
    records = _tabulate(
        gas.momentum_distribution,
        _at_levels(modified_gases(rs, mu, interaction), level),
        lambda distribution: {"k": x, "n": distribution.occupation(x)},
    )
    show(records, "Momentum distribution", format, plot, "k", ["n"])
