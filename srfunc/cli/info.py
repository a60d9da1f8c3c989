"""srfunc info"""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import Annotated, Any

import typer

import srfunc
from srfunc.cli.arguments import Format, FormatOption
from srfunc.cli.output import print_records
from srfunc.functional.ingredients import layout
from srfunc.interaction import MissingFit
from srfunc.registry import KINDS, registry
from srfunc.registry.options import Option
from srfunc.support import names

_FAMILIES = {"lda": "LDA", "gga": "GGA", "mgga": "meta-GGA"}
_PARTS = {"x": "x (exchange)", "c": "c (correlation)", "xc": "xc (not separable)"}


def _options(options: Mapping[str, Option], values: Mapping[str, Any]) -> list[str]:
    lines = []
    for name, option in options.items():
        value = values.get(name, option.default)
        setting = f"{name} (optional)" if value is None else f"{name} = {value}"
        lines.append(setting + (f", of: {', '.join(map(str, option.choices))}" if option.choices else ""))
    return lines


def _functional(text: str) -> tuple[Any, dict[str, Any]]:
    definition = registry.get("functional", names.split_options(text, "functional")[0])
    interactions = list(map(str, definition.interactions or srfunc.list_interactions()))
    term = srfunc.get_functional(text, interaction="erf" if "interaction=" in text else interactions[0]).terms[0]
    facts = {
        "family": f"{_FAMILIES[layout.family_of(term.ingredients)]} ({', '.join(term.ingredients)})",
        "parts": ", ".join(_PARTS[part] for part in definition.parts),
        "interactions": ", ".join(interactions) if definition.uses_mu else "Coulomb",
        "mu": "none: full-range" if not definition.uses_mu else "0 to inf" if definition.coulomb_limit else "above 0",
        "derivatives": f"to order {definition.max_order}",
        "options": _options(definition.options, dict(term.options)),
    }
    if "fit" in definition.options:
        fits = {name: srfunc.get_interaction(name).correlation_fits for name in interactions}
        facts["fits"] = [f"{name}: {', '.join(found)}" for name, found in fits.items() if found]
    return definition, facts


def _interaction(text: str) -> tuple[Any, dict[str, Any]]:
    interaction, working = srfunc.get_interaction(text), []
    for name in srfunc.list_functionals():
        with contextlib.suppress(srfunc.SrfuncError):
            try:
                working += [name] * srfunc.get_functional(name, interaction=interaction).follows_mu
            except MissingFit:
                working.append(f"{srfunc.get_functional(name, interaction=interaction, part='x').name} (exchange)")
    return interaction, {
        "contact": f"C = {interaction.contact:.8g}",
        "fits": [f"{name}: u1, u2, v1 = {tuple(fit)}" for name, fit in interaction.correlation_fits.items()],
        "functionals": ", ".join(working),
    }


def _kernel(text: str) -> tuple[Any, dict[str, Any]]:
    kernel = srfunc.get_kernel(text)
    return kernel, {
        "frequency": "dynamic, on the imaginary axis" if kernel.dynamic else "static",
        "interactions": ", ".join(["Coulomb", *(kernel.interactions or ["any other"])])
        if kernel.uses_mu
        else "Coulomb",
        "rs": "{:g} to {:g}".format(*kernel.rs_range),
        "mu": "{:g} to {:g}".format(*kernel.mu_range) if kernel.uses_mu else "",
        "options": _options(kernel.options, {name: getattr(kernel, name) for name in kernel.options}),
    }


def command(
    name: Annotated[str, typer.Argument(help="A functional, interaction or kernel; `srfunc list` shows them.")],
    format: FormatOption = Format.table,
) -> None:
    """Describe a functional, interaction or kernel: its inputs, options and papers.

    Example: srfunc info local-mu-lda
    """
    bare = names.split_options(name, "functional")[0]
    kinds = [kind for kind in KINDS if registry.origin(kind, bare)] or ["functional"] * (":" in bare)
    if not kinds:
        raise names.unknown("name", bare, [known for kind in KINDS for known in registry.names(kind)])
    records = []
    for kind in kinds:
        entry, facts = {"functional": _functional, "interaction": _interaction, "kernel": _kernel}[kind](name)
        papers = [f"{paper}" + f", doi:{paper.doi}" * bool(getattr(paper, "doi", "")) for paper in entry.citations]
        head = {"name": entry.name, "kind": kind, "summary": entry.summary}
        records.append({**head, **facts, "plugin": registry.origin(kind, bare), "cite": papers})
    if format is Format.table:
        print("\n\n".join(map(_as_text, records)))
    elif format is Format.json:
        print_records(records, format)
    else:
        print_records([{k: "; ".join(v) if isinstance(v, list) else v for k, v in r.items()} for r in records], format)


def _as_text(record: Mapping[str, Any]) -> str:
    rows = {key: value if isinstance(value, list) else [value] for key, value in record.items() if value}
    return "\n".join(f"{'' if i else key:14}{line}" for key, lines in rows.items() for i, line in enumerate(lines))
