"""srfunc gas energy, stability and fit: from many-body energies to an LDA."""

from __future__ import annotations

import dataclasses
import math
from typing import Annotated, Any

import numpy as np
import typer

import srfunc
from srfunc import gas, uniform
from srfunc.cli.arguments import Format, FormatOption, InteractionOption, JobsOption, PlotOption, parse_values
from srfunc.cli.gas import plots
from srfunc.cli.gas.tables import MuOption, OptionalInteraction, RsOption, modified_gases, show
from srfunc.cli.output import print_records, print_table, remark
from srfunc.support import names
from srfunc.support.progress import track


def _methods(given: list[str] | None, *choices: str) -> list[str]:
    """Checked before the work, so that none of it is lost to a slip."""
    methods = [names.normalise(name) for text in given or choices[:1] for name in text.split(",")]
    for method in methods:
        if method not in choices:
            raise names.unknown("method", method, choices)
    return list(dict.fromkeys(methods))


def energy(
    rs: RsOption = "1,2,5",
    mu: MuOption = None,
    interaction: OptionalInteraction = None,
    method: Annotated[
        list[str] | None, typer.Option("--method", "-m", help="ccd or fhnc; repeat it for both.  [default: ccd]")
    ] = None,
    jobs: JobsOption = 1,
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """Correlation energies per particle by ring CCD or FHNC//0.

    long_range is the energy of the gas asked for, direct its RPA part, and short_range its complement to VWN5.

    Example: srfunc gas energy --rs 0.5,2 --mu 0:3:7 -m ccd -m fhnc --plot energy.png
    """
    gases = modified_gases(rs, mu, interaction)
    name, (radii, values) = gases[0]["interaction"], (list(dict.fromkeys(g[k] for g in gases)) for k in ("rs", "mu"))
    records = [
        {"method": chosen, "interaction": name, **dataclasses.asdict(point), "short_range": point.short_range}
        for chosen in _methods(method, "ccd", "fhnc")
        for point in gas.correlation_sweep(radii, values, name, chosen, jobs=jobs)
    ]
    columns = ["long_range", "short_range"] if values != [math.inf] else ["coulomb"]
    show(records, "Correlation energy per particle", format, plot, "mu" if len(values) > 1 else "rs", columns)


def stability(
    rs: RsOption = "0.2,0.5,1,2,5,10",
    interaction: InteractionOption = "erfgau",
    method: Annotated[
        list[str] | None,
        typer.Option("--method", "-m", help="ccd, fhnc or state-averaged; repeat it for several.  [default: ccd]"),
    ] = None,
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """The critical μ of an attractive interaction.

    Below it, the gas is unstable.

    Example: srfunc gas stability -i erfgau-unscaled -m ccd -m state-averaged --plot stability.png
    """
    name = srfunc.get_interaction(interaction).name
    methods = _methods(method, "ccd", "fhnc", "state-averaged")
    cases = [(chosen, radius) for chosen in methods for radius in parse_values(rs, "--rs")]
    records: list[dict[str, Any]] = [
        {"method": chosen, "interaction": name, "rs": radius, "critical_mu": gas.critical_mu(radius, name, chosen)}
        for chosen, radius in track(cases, "Stability")
    ]
    if not any(record["critical_mu"] for record in records):
        remark(f"{name} attracts at no wave vector, so the gas is stable at every μ.")
    show(records, "Stability boundary", format, plot, "rs", ["critical_mu"])


def _print_fits(result: Any) -> None:
    """The new fit, beside those that the interaction has."""
    rs, mu, data = np.array([(point.rs, point.mu, point.short_range) for point in result.points]).T
    present = {f"present, {name}": parameters for name, parameters in result.source.correlation_fits.items()}
    table = []
    for name, parameters in {f"new, {result.method}": result.parameters, **present}.items():
        errors = 1000 * (uniform.tsf_form(rs, mu, parameters, result.source.contact) - data)
        table.append([name, *map(float, parameters), f"{np.sqrt(np.mean(errors**2)):.2f}", f"{abs(errors).max():.2f}"])
    print_table(["fit", "u1", "u2", "v1", "rms error (mHa)", "largest error (mHa)"], table, number_format=".6g")


def fit(
    interaction: InteractionOption = "erf",
    method: Annotated[str, typer.Option("--method", "-m", help="ccd or fhnc.")] = "ccd",
    rs: Annotated[
        str | None, typer.Option("--rs", metavar="VALUES", help="Three or more radii.  [default: six, from 0.2 to 10]")
    ] = None,
    mu: Annotated[
        str | None, typer.Option("--mu", metavar="VALUES", help="μ.  [default: five at each radius, over its range]")
    ] = None,
    jobs: JobsOption = 1,
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """Make an interaction's short-range LDA correlation.

    It solves the gas over rs and μ, fits the form of Toulouse, Savin and Flad, and prints the line that the
    interaction's class needs for mu-lda, mu-pbe and the rest to work with it.

    Example: srfunc gas fit -i erf -m fhnc --plot fit.png
    """
    radii, values = (text if text is None else parse_values(text, flag) for text, flag in ((rs, "--rs"), (mu, "--mu")))
    result = gas.fit_lda(interaction, method, radii, values, jobs=jobs)
    records = [
        {"rs": p.rs, "mu": p.mu, "long_range": p.long_range, "short_range": p.short_range, "fit": p.short_range + error}
        for p, error in zip(result.points, result.errors, strict=True)
    ]
    title = f"Short-range correlation for {result.source.name}, from {result.method.upper()}"
    advice = f"To use the new fit, put this line into the interaction's class:\n\n    {result.plugin_line}"
    if format is Format.table:
        print_records(records, format, title, ".6g")
        print()
        _print_fits(result)
        print(f"\n{advice}")
    else:
        shared = {"interaction": result.source.name, "method": result.method}
        parameters = dict(zip(("u1", "u2", "v1"), result.parameters, strict=True))
        print_records([shared | record | parameters for record in records], format)
        remark(advice)
    if plot:
        plots.draw_fit(result, title, plot)
