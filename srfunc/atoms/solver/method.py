"""What an atom is solved with: a density functional, and the exact exchange that completes it."""

from __future__ import annotations

import functools
from dataclasses import dataclass

from srfunc import uniform
from srfunc.errors import SrfuncError
from srfunc.functional import Functional, separate_parts
from srfunc.functional.formula import Formula
from srfunc.functional.hosting import exact_part
from srfunc.functional.ingredients.density import Density
from srfunc.functional.lookup import get_functional, list_functionals
from srfunc.functional.nonlocal_parts import ExactExchange
from srfunc.interaction import Interaction
from srfunc.maths import Value
from srfunc.registry import registry
from srfunc.support import names


@dataclass(frozen=True)
class Method:
    """`exact` has the fractions of exact exchange on the two sides of `interaction` at `mu`."""

    name: str
    functional: Functional | None
    exact: ExactExchange
    mu: float = 0.0
    interaction: Interaction | None = None

    @property
    def has_exact_exchange(self) -> bool:
        return any(self.exact)

    @property
    def has_vv10(self) -> bool:
        """A correction over pairs of atoms is zero for one atom."""
        return self.functional is not None and bool(self.functional.vv10)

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
        return Method("Hartree-Fock", None, ExactExchange(1, 1))
    return Method("LDA", _lda(), ExactExchange(0, 0)) if name == "lda" else None


def require_known(text: str) -> None:
    """Refuse a misspelt method with all the choices, not only the functionals."""
    if ":" not in text and not standard_method(text) and not registry.origin("functional", text):
        raise names.unknown("method", text, ["hf", "lda", *list_functionals()], registry.aliases("functional"))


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
    exact, mu, interaction = exact_part(functional)
    return Method(functional.name + f", {interaction} at μ = {mu:g}" * (mu > 0), functional, exact, mu, interaction)
