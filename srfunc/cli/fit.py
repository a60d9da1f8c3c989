"""srfunc fit"""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import srfunc
from srfunc.cli.arguments import Format, FormatOption, given, option, parse_repeated_mu
from srfunc.cli.output import print_json, print_records, remark
from srfunc.errors import SrfuncError
from srfunc.support.arrays import read_number

if TYPE_CHECKING:
    from srfunc.comparison import Fit

Texts = list[str] | None


def command(
    systems: Annotated[
        Texts,
        typer.Argument(metavar="[SYSTEM]...", help="Atoms or files to fit on. Default: all shipped references."),
    ] = None,
    functional: Annotated[
        Texts, option("--functional -f", "NAME", "Its options are where the fit starts. Several are summed.")
    ] = None,
    options: Annotated[
        Texts, option("--option -o", "NAMES", "What to fit: kappa,b or 2.weight. Default: all options that are floats.")
    ] = None,
    mu: Annotated[
        Texts, option("--mu", "VALUES", "A list such as 0,0.5,0.2/A, or START:STOP:COUNT. Default: its own, or 0 to 4.")
    ] = None,
    interaction: Annotated[
        str | None, option("--interaction -i", "NAME", "How 1/r is split; see `srfunc list`. Default: erf.")
    ] = None,
    part: Annotated[str, option("--part", "x|c|xc", "Keep only the exchange or the correlation.")] = "xc",
    targets: Annotated[
        Path | None, option("--targets", "FILE", "Your own energies: columns system, mu, energy [, part, weight].")
    ] = None,
    bounds: Annotated[Texts, option("--bounds", "NAME=LOW:HIGH", "Either end may be left out.")] = None,
    weights: Annotated[
        Texts, option("--weights", "SYSTEM=WEIGHT", "Of the squared errors, as in He=4,Be=2; or `relative`.")
    ] = None,
    left_out: Annotated[
        Texts, option("--leave-out", "SYSTEMS", "Score these without fitting them. Default: the other shipped ones.")
    ] = None,
    density: Annotated[
        str, option("--density", "accurate|hf|lda", "Of atoms given by name. Default: accurate.")
    ] = "accurate",
    format: FormatOption = Format.table,
    details: Annotated[bool, typer.Option("--details", help="List each target with its errors.")] = False,
) -> None:
    """Fit a functional's options or weights to the accurate references, or to your own energies.

    It minimises the sum of squared errors in hartree, and prints a name that every other command takes.

    \b
    Examples:
      srfunc fit -f gws-pbe-x -o kappa,b
      srfunc fit He Be Ne -f gws-pbe-c -o beta --mu 0.5,1 --bounds beta=0:0.2 --weights relative
    """
    from srfunc.comparison import fit

    if not functional:
        raise SrfuncError("Name the functional with -f, as in `srfunc fit -f gws-pbe-x -o kappa,b`.")
    terms = [srfunc.get_functional(name, part=part, **given(interaction=interaction)) for name in functional]
    result = fit(
        sum(terms[1:], terms[0]),
        _items(options),
        systems or None,
        parse_repeated_mu(mu),
        interaction,
        targets=targets,
        weights=weights[0] if weights and len(weights) == 1 and "=" not in weights[0] else _weights(weights),
        bounds={name: _ends(text) for name, text in _pairs(bounds, "--bounds kappa=0:2").items()},
        left_out=_items(left_out),
        density=density,
    )
    if format is Format.table:
        if details:
            print_records(result.records(), format, "Targets and errors in hartree")
            print()
        print(result)
    elif format is Format.json:
        print_json(_document(result, details))
    else:
        remark("\n".join([*result.remarks, f"Name: {result.name}"]))
        print_records(result.records() if details else _parameters(result), format)


def _items(texts: Texts) -> Texts:
    return [item.strip() for text in texts for item in text.split(",") if item.strip()] if texts else None


def _pairs(texts: Texts, example: str) -> dict[str, str]:
    pairs = [item.rpartition("=") for item in _items(texts) or []]
    found = {name.strip(): value for name, _, value in pairs}
    if "" in found or len(found) < len(pairs):
        raise SrfuncError(f"Cannot read {' '.join(texts or [])!r}. Give each name once, as in {example}.")
    return found


def _weights(texts: Texts) -> dict[str, float]:
    return {name: read_number(text, "A weight") for name, text in _pairs(texts, "--weights He=4,Be=2").items()}


def _ends(text: str) -> Any:
    if text.count(":") != 1:
        raise SrfuncError(f"Cannot read the bounds {text!r}. Write LOW:HIGH, LOW: or :HIGH.")
    return tuple(end.strip() or None for end in text.split(":"))


def _parameters(result: Fit) -> list[dict[str, Any]]:
    return [
        {
            "parameter": name,
            "start": result.start[name],
            "value": value,
            "uncertainty": result.uncertainties[name] if math.isfinite(result.uncertainties[name]) else None,
            "at_bound": name in result.at_bounds,
            "undetermined": result.undetermined.get(name),
        }
        for name, value in result.values.items()
    ]


def _document(result: Fit, details: bool) -> dict[str, Any]:
    errors = {key: getattr(result, key) for key in ("before", "after", "left_out_before", "left_out_after")}
    return {
        "name": result.name,
        "parameters": _parameters(result),
        **{key: found and found._asdict() for key, found in errors.items()},
        "remarks": result.remarks,
        **({"targets": result.records()} if details else {}),
    }
