"""Functionals given as formulas for the energy, from which the compiler derives all else."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from srfunc.compiler import backends, graph
from srfunc.compiler.operators import TraceError
from srfunc.errors import SrfuncError
from srfunc.functional.definition import Definition, read_corrections
from srfunc.functional.ingredients import layout
from srfunc.functional.ingredients.density import Density
from srfunc.functional.ingredients.screening import Point
from srfunc.functional.nonlocal_parts import Correction, ExactExchange
from srfunc.interaction import Interaction
from srfunc.maths import Value
from srfunc.registry.entry import Citation, as_citations
from srfunc.registry.options import Option, options_of
from srfunc.support.units import read_mu

_DENSITY_ADVICE = " The first argument is a Density: use d.n, d.rs, d.kf, d.sigma, d.s2, d.zeta and so on."
_RESERVED = ("name", "mu", "interaction", "part", "threshold")


def _arguments(function: Callable[..., Value], name: str) -> list[str]:
    """Which of `mu` and `interaction` a formula takes."""
    parameters = list(inspect.signature(function).parameters.values()) if callable(function) else []
    arguments = [p.name for p in parameters[1:] if p.kind is not p.KEYWORD_ONLY]
    options = {p.name for p in parameters if p.kind is p.KEYWORD_ONLY}
    if not parameters or not set(arguments) <= {"mu", "interaction"} or options & set(_RESERVED):
        raise SrfuncError(
            f"A formula of {name} must be a function like `def energy(d, mu, interaction, *, option=1.0)`: the "
            f"density, then `mu` and `interaction` by those names if it needs them, then `*` and its options, "
            f"which cannot be called {', '.join(_RESERVED)}."
        )
    return arguments


class Formula(Definition):
    """A functional whose parts are functions `f(d, mu, interaction, *, options)` for the energy per particle.

    `exchange` is written for an unpolarised density and is spin-scaled by srfunc. A formula that leaves out the
    parameter `interaction` is for erf, unless `interactions` says otherwise. One that leaves out `mu` is full-range.
    The last four keywords are as for `Hybrid`.
    """

    def __init__(
        self,
        name: str,
        *,
        exchange: Callable[..., Value] | None = None,
        correlation: Callable[..., Value] | None = None,
        summary: str = "",
        citations: Sequence[Citation | str] = (),
        interactions: Sequence[str | Interaction] | None = None,
        coulomb_limit: bool = True,
        aliases: Sequence[str] = (),
        mu: float | str | None = None,
        exact_exchange: ExactExchange | tuple[float, float] | None = None,
        corrections: Correction | Sequence[Correction] = (),
    ) -> None:
        self._settings: dict[str, Any] = {
            "exchange": exchange,
            "correlation": correlation,
            "summary": summary,
            "citations": citations,
            "interactions": interactions,
            "coulomb_limit": coulomb_limit,
            "aliases": aliases,
            "mu": mu,
            "exact_exchange": exact_exchange,
            "corrections": corrections,
        }
        self.functions = {part: f for part, f in (("x", exchange), ("c", correlation)) if f is not None}
        if not self.functions:
            raise SrfuncError(f"The functional {name} needs an exchange or a correlation formula.")
        self._arguments = {part: _arguments(f, name) for part, f in self.functions.items()}
        self._options = {part: options_of(f) for part, f in self.functions.items()}
        taken = self._arguments.values()
        if exact_exchange is None and len({"mu" in arguments for arguments in taken}) > 1:
            raise SrfuncError(
                f"Only one part of {name} takes `mu`. Give it to both, or give the full-range part its own name. "
                f"srfunc.unregister({name!r}) forgets a part that was registered earlier."
            )
        if interactions is None and not all("interaction" in arguments for arguments in taken):
            interactions = ("erf",)
        self.name, self.parts, self.coulomb_limit = name, tuple(self.functions), coulomb_limit
        self.summary = summary or (inspect.getdoc(exchange or correlation) or "").partition("\n")[0]
        self.citations = as_citations(citations)
        self.interactions = (interactions,) if isinstance(interactions, str) else interactions
        self.aliases, self.corrections = aliases, read_corrections(corrections)
        self.exact_exchange = None if exact_exchange is None else ExactExchange.of(exact_exchange)
        self.default_mu = None if mu is None else read_mu(mu)
        is_separated = self.exact_exchange is not None and not self.exact_exchange.is_global
        self.uses_mu = is_separated or any("mu" in arguments for arguments in taken)
        if self.default_mu and not self.uses_mu:
            raise SrfuncError(f"{name} has mu={mu}, but neither its formulas nor its exact exchange depend on μ.")
        self.options = {name: option for options in self._options.values() for name, option in options.items()}
        for options in self._options.values():
            for key, option in options.items():
                if option.default != self.options[key].default:
                    raise SrfuncError(f"The parts of {name} share the option {key} but not its default. Rename one.")

    def settings(self) -> dict[str, Any]:
        """The keywords that it was made with."""
        return dict(self._settings)

    def options_for(self, part: str) -> Mapping[str, Option]:
        return self._options[part]

    def trace(self, part: str, d: Density, mu: Value, interaction: Interaction, options: Mapping[str, Any]) -> Value:
        """The graph of one part's energy per particle."""
        given = {"mu": mu, "interaction": interaction, **options}
        keywords = {name: given[name] for name in (*self._arguments[part], *self._options[part])}
        where = f"the {'exchange' if part == 'x' else 'correlation'} formula of {self.name}"
        try:
            return graph.as_number(self.functions[part](d, **keywords))
        except Exception as error:
            if isinstance(error, SrfuncError) and not isinstance(error, TraceError):
                raise
            cause = str(error) if isinstance(error, TraceError) else f"{type(error).__name__}: {error}."
            advice = _DENSITY_ADVICE if "Density" in cause else ""
            raise TraceError(f"Cannot trace {where}{_line_of(error)}. {cause}{advice}") from error

    def family_for(self, part: str, interaction: Interaction, options: Mapping[str, Any]) -> str:
        return layout.family_of(self.ingredients_for(part, interaction, options))

    def ingredients_for(self, part: str, interaction: Interaction, options: Mapping[str, Any]) -> layout.Ingredients:
        with backends.lock:
            point = Point(spins=1)
            energy = self.trace(part, point.total, graph.symbol("mu"), interaction, options)
            used = set(graph.ordered([energy]))
        read = [name for name, (symbol,) in point.inputs.items() if symbol in used]
        for name in (name for name in read if part == "x" and layout.columns(name, 2) == 1):
            raise SrfuncError(f"The exchange of {self.name} reads d.{name}, but exchange sees one spin at a time.")
        return layout.completed(read)


def _line_of(error: BaseException) -> str:
    """Where the author's own code was when it failed."""
    frame, place = error.__traceback__, ""
    while frame:
        if frame.tb_frame.f_globals.get("__name__", "").partition(".")[0] not in ("srfunc", "numpy"):
            place = f" ({frame.tb_frame.f_code.co_filename}, line {frame.tb_lineno})"
        frame = frame.tb_next
    return place
