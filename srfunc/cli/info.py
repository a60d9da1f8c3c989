"""srfunc info"""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import Annotated, Any

import typer

import srfunc
from srfunc.cli.arguments import Format, FormatOption
from srfunc.cli.output import print_records
from srfunc.functional.term import Composite, Term
from srfunc.interaction import MissingFit
from srfunc.registry import KINDS, registry
from srfunc.registry.entry import Citation, as_citations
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


def _piece(term: Term) -> str:
    return f"{term.weight:.10g} × {term.name}" + " at μ = 0" * (term.fixed_mu == 0 and term.definition.uses_mu)


def _functional(text: str) -> tuple[Any, dict[str, Any]]:
    definition = registry.get("functional", names.split_options(text, "functional")[0])
    interactions = list(map(str, definition.interactions or srfunc.list_interactions()))
    f = srfunc.get_functional(text)
    mu = "0 to inf" if definition.coulomb_limit else "above 0"
    pieces = dict.fromkeys(map(_piece, f.leaves)) if isinstance(definition, Composite) else {}
    facts = {
        "family": f"{_FAMILIES[f.family]} ({', '.join(f.ingredients)})",
        "parts": ", ".join(_PARTS[part] for part in definition.parts),
        "pieces": list(pieces),
        "exact_exchange": str(f.exact_exchange) if f.is_hybrid else "",
        "corrections": list(map(str, f.corrections)),
        "interactions": ", ".join(interactions) if definition.uses_mu else "Coulomb",
        "mu": (f"{f.mu:.10g}, or {mu}" if f.mu else mu) if definition.uses_mu else "none: full-range",
        "derivatives": f"to order {definition.max_order}",
        "options": _options(definition.options, dict(f.terms[0].options)),
        "cite": f.citations if pieces else definition.citations,
    }
    if "fit" in definition.options:
        fits = {name: srfunc.get_interaction(name).correlation_fits for name in interactions}
        facts["fits"] = [f"{name}: {', '.join(found)}" for name, found in fits.items() if found]
    return definition, facts


def _interaction(text: str) -> tuple[Any, dict[str, Any]]:
    interaction, working = srfunc.get_interaction(text), []
    for name in registry.names("functional", catalogue=False):
        with contextlib.suppress(srfunc.SrfuncError):
            try:
                working += [name] * srfunc.get_functional(name, interaction=interaction).follows_mu
            except MissingFit:
                working.append(f"{srfunc.get_functional(name, interaction=interaction, part='x').name} (exchange)")
    return interaction, {
        "contact": f"C = {interaction.contact:.8g}",
        "fits": [f"{name}: u1, u2, v1 = {tuple(fit)}" for name, fit in interaction.correlation_fits.items()],
        "functionals": ", ".join([*working, f"and see `srfunc list -i {interaction.name}`"]),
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


def describe(kind: str, name: str) -> tuple[dict[str, Any], tuple[Citation, ...]]:
    """The facts as texts and lists of texts, and the papers."""
    entry, facts = {"functional": _functional, "interaction": _interaction, "kernel": _kernel}[kind](name)
    citations = as_citations(facts.pop("cite", entry.citations))
    papers = [f"{paper}" + f", doi:{paper.doi}" * bool(paper.doi) for paper in citations]
    head = {"name": entry.name, "kind": kind, "summary": entry.summary, "aliases": ", ".join(entry.all_names[1:])}
    plugin = registry.origin(kind, names.split_options(name, kind)[0])
    return {**head, **facts, "plugin": plugin, "cite": papers}, citations


def command(
    name: Annotated[str, typer.Argument(help="A functional, interaction or kernel; `srfunc list` shows them.")],
    format: FormatOption = Format.table,
    bibtex: Annotated[bool, typer.Option("--bibtex", help="Print only its papers, as BibTeX.")] = False,
) -> None:
    """Describe a functional, interaction or kernel: its pieces, options and papers.

    Example: srfunc info hse06 --bibtex
    """
    bare = names.split_options(name, "functional")[0]
    kinds = registry.kinds_of(bare) or ["functional"] * (":" in bare)
    if not kinds:
        known = [other for kind in KINDS for other in registry.names(kind)]
        raise names.unknown("name", bare, known, registry.aliases("functional"))
    if bibtex and format is not Format.table:
        raise srfunc.SrfuncError("--bibtex is a format of its own. Leave out --format.")
    records, cited = [], list[Citation]()
    for kind in kinds:
        record, citations = describe(kind, name)
        records.append(record)
        cited += citations
    if bibtex:
        if not cited:
            raise srfunc.SrfuncError(f"{name} cites no paper.")
        print("\n\n".join(paper.bibtex() for paper in dict.fromkeys(cited)))
    elif format is Format.table:
        print("\n\n".join(map(_as_text, records)))
    elif format is Format.json:
        print_records(records, format)
    else:
        print_records([{k: "; ".join(v) if isinstance(v, list) else v for k, v in r.items()} for r in records], format)


def _as_text(record: Mapping[str, Any]) -> str:
    rows = {key.replace("_", " "): x if isinstance(x, list) else [x] for key, x in record.items() if x}
    return "\n".join(f"{'' if i else key:16}{line}" for key, lines in rows.items() for i, line in enumerate(lines))
