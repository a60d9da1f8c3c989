"""srfunc list"""

from __future__ import annotations

import contextlib
import enum
from typing import Annotated, Any

import typer

import srfunc
from srfunc.cli.arguments import Format, FormatOption
from srfunc.cli.output import print_records, print_table
from srfunc.functional.ingredients import layout
from srfunc.registry import KINDS, registry
from srfunc.registry.listing import GROUPS, group_of, matches

Group = enum.StrEnum("Group", {name: name for name in (*GROUPS, "functional", "hybrid")})  # type: ignore[misc]
Family = enum.StrEnum("Family", {name: name for name in layout.FAMILIES})  # type: ignore[misc]


def _fits(name: str, family: str | None, interaction: str | None) -> bool:
    with contextlib.suppress(srfunc.SrfuncError):
        definition = registry.get("functional", name)
        made_for = definition.interactions
        if interaction and not (definition.uses_mu and (made_for is None or interaction in map(str, made_for))):
            return False
        return family is None or srfunc.get_functional(name).family == family
    return False


def _cells(name: str, entry: Any, is_hybrid: bool) -> list[Any]:
    return [name, *([entry.default_mu, *entry.exact_exchange] if is_hybrid else []), entry.summary]


def command(
    words: Annotated[list[str] | None, typer.Argument(help="Only what has these in its names or summary.")] = None,
    group: Annotated[Group | None, typer.Option("--group", "-g", case_sensitive=False, help="Only this group.")] = None,
    family: Annotated[Family | None, typer.Option(case_sensitive=False, help="Only such functionals.")] = None,
    interaction: Annotated[
        str | None, typer.Option("--interaction", "-i", help="Only the functionals for this interaction.")
    ] = None,
    format: FormatOption = Format.table,
) -> None:
    """List the functionals, interactions and kernels.

    \b
    Examples:
      srfunc list pbe --group hybrid
      srfunc list --interaction yukawa
    """
    wanted = interaction and srfunc.get_interaction(interaction).name
    found = [
        (kind, name, entry, group_of(entry))
        for kind in KINDS
        for name, entry in registry.entries(kind).items()
        if all(matches(entry, word) for word in words or ())
        if not (family or wanted) or (kind == "functional" and _fits(name, family, wanted))
    ]
    if group is not None:
        found = [row for row in found if group in (row[0], row[3], GROUPS[row[3]].is_hybrid and "hybrid")]
    if not found:
        raise srfunc.SrfuncError("Nothing matches. `srfunc list` shows everything.")
    if format is not Format.table:
        records = [
            {"kind": kind, "name": name, "summary": entry.summary, "plugin": registry.origin(kind, name), "group": key}
            for kind, name, entry, key in found
        ]
        print_records(records, format)
        return
    for key, (title, is_hybrid) in GROUPS.items():
        if rows := [_cells(name, entry, is_hybrid) for _, name, entry, own in found if own == key]:
            print_table([title, *["μ", "Short", "Long"] * is_hybrid, "What it is"], rows, number_format=".4g")
            print()
    if any(GROUPS[key].is_hybrid for *_, key in found):
        print("Short and Long are the fractions of exact exchange. A hybrid also answers to its name in Libxc.")
    print("`srfunc info NAME` says more. With PySCF or pylibxc, libxc:NAME is any functional of Libxc.")
