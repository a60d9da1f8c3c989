"""What an atom is solved with: a density functional, and exact exchange for the range that it leaves out."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass

from srfunc import uniform
from srfunc.errors import SrfuncError
from srfunc.functional import Functional, separate_parts
from srfunc.functional.formula import Formula
from srfunc.functional.ingredients.density import Density
from srfunc.functional.lookup import get_functional, list_functionals
from srfunc.interaction import Interaction
from srfunc.maths import Value
from srfunc.support import names


@dataclass(frozen=True)
class Method:
    """Exchange is exact for the long-range part of `interaction` at `mu`: none at 0, and all of it at infinity."""

    name: str
    functional: Functional | None
    mu: float
    interaction: Interaction | None = None

    @functools.cached_property
    def parts(self) -> dict[str, Functional]:
        """The functional's parts, by the names of their energies."""
        if self.functional is None:
            return {}
        labels = {"x": "exchange", "c": "correlation", "xc": "exchange_correlation"}
        return {labels[part]: functional for part, functional in separate_parts(self.functional).items()}


def _slater(d: Density) -> Value:
    return uniform.exchange(d.rs)


def _vwn5(d: Density) -> Value:
    return uniform.vwn5(d.rs, d.spin)


@functools.cache
def _lda() -> Functional:
    return get_functional(Formula("lda", exchange=_slater, correlation=_vwn5))


def standard_method(text: str) -> Method | None:
    """Hartree-Fock or NIST's LDA, if the text names one."""
    name = names.normalise(text)
    if name in ("hf", "hartree-fock"):
        return Method("Hartree-Fock", None, math.inf)
    return Method("LDA", _lda(), 0.0) if name == "lda" else None


def require_known(text: str) -> None:
    """Refuse a misspelt method with all the choices, not only the functionals."""
    if ":" not in text and not standard_method(text) and names.normalise(text) not in list_functionals():
        raise names.unknown("method", text, ["hf", "lda", *list_functionals()])


def read_method(method: str | Functional) -> Method:
    if isinstance(method, Functional):
        return _range_separated(method)
    if not isinstance(method, str):
        raise SrfuncError(f'method must be "hf", "lda" or a functional from srfunc.get_functional; got {method!r}.')
    require_known(method)
    return standard_method(method) or _range_separated(get_functional(method))


def _range_separated(functional: Functional) -> Method:
    if functional.mu is None and functional.follows_mu:
        raise SrfuncError(f"{functional.name} has no default μ. Give one: srfunc.get_functional(name, mu=0.5).")
    # The exchange terms say which range is left to exact exchange.
    terms = [term for term in functional.terms if term.part != "c"] or functional.terms
    ranges = {(mu, t.interaction) for t in terms if (mu := functional.mu if t.fixed_mu is None else t.fixed_mu)}
    if len(ranges) > 1:
        raise SrfuncError(
            f"The exchange terms of {functional.name} differ in μ or interaction, so no one long-range exchange "
            f"completes them. Give them the same."
        )
    if not ranges:
        return Method(functional.name, functional, 0.0)
    mu, interaction = ranges.pop()
    return Method(f"{functional.name}, {interaction} at μ = {mu:g}", functional, mu, interaction)
