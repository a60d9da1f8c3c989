"""A functional that is ready to evaluate."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.compiler import backends
from srfunc.compiler.routine import Compiled
from srfunc.errors import SrfuncError
from srfunc.functional import array_functional, pickling, routines
from srfunc.functional.formula import Formula
from srfunc.functional.ingredients import inputs, layout
from srfunc.functional.ingredients.screening import DEFAULT_THRESHOLD
from srfunc.functional.nonlocal_parts import LONG_RANGE, Correction, ExactExchange
from srfunc.functional.term import Term, corrections_of, declared_exchange
from srfunc.interaction import Interaction
from srfunc.registry.entry import Citation
from srfunc.support import names
from srfunc.support.arrays import Array
from srfunc.support.units import read_mu

_PICKLE_FORMAT = 2


@dataclass(frozen=True, repr=False)
class Functional:
    """A weighted sum of terms, from `srfunc.get_functional`. Combine functionals with `+`, `-`, `*` and `/`.

    `mu` is None until it is given. In a sum, terms made with μ = 0 stay full-range, and `mu` is that of the others.
    If those differ among themselves, each keeps its own, `mu` is None, and no other can be given.
    """

    terms: tuple[Term, ...]
    mu: float | None = None
    threshold: float = DEFAULT_THRESHOLD
    #: The exact exchange that was added with `+`.
    _added: ExactExchange | None = None

    def __post_init__(self) -> None:
        if self.mu is not None:
            self._require_mu_in_range(self.mu, self.mu)

    @cached_property
    def name(self) -> str:
        """Text such as "mu-pbe", "local-mu-lda:local=fermi" or "mu-pbe[x] + 0.8 mu-pbe[c, mu=0]"."""
        groups: dict[tuple[str, float, float | None], list[Term]] = {}
        for term in self.terms:
            groups.setdefault((term.name, term.weight, term.fixed_mu), []).append(term)
        pieces = []
        for (name, weight, mu), terms in groups.items():
            definition, parts = terms[0].definition, [term.part for term in terms]
            notes = [] if parts == list(definition.parts) or len(groups) == len(parts) == 1 else ["+".join(parts)]
            notes += [f"mu={mu:g}"] if mu is not None and definition.uses_mu else []
            pieces.append(f"{weight:g} " * (weight != 1) + name + f"[{', '.join(notes)}]" * bool(notes))
        if self._added is not None:
            pieces.append("exact exchange ({:g}, {:g})".format(*self._added))
        return " + ".join(pieces).replace("+ -", "- ")

    @cached_property
    def ingredients(self) -> tuple[str, ...]:
        """The inputs that `evaluate` has keys for, such as ("rho", "sigma", "tau")."""
        return layout.completed(*(term.ingredients for term in self.terms))

    @cached_property
    def reads(self) -> tuple[str, ...]:
        """Those that its parts really read. One part of a GGA may need only the density."""
        return layout.completed(*(term.reads for term in self.terms))

    @cached_property
    def family(self) -> str:
        """That of its `ingredients`: "lda", "gga", or "mgga" with the Laplacian or τ."""
        return layout.family_of(self.ingredients)

    @cached_property
    def needs(self) -> str:
        """The family of what it `reads`."""
        return layout.family_of(self.reads)

    @cached_property
    def is_hybrid(self) -> bool:
        """Whether it declares its exact exchange."""
        return declared_exchange(self.terms, self._added) is not None

    @cached_property
    def exact_exchange(self) -> ExactExchange:
        """The fractions that complete it. Where nothing declares any, that is all of the long range."""
        if all(term.part == "c" and term.definition.exact_exchange for term in self.terms):
            return declared_exchange(self.terms, self._added) or ExactExchange(0, 0)  # a hybrid's correlation alone
        return declared_exchange(self.terms, self._added) or LONG_RANGE

    @property
    def corrections(self) -> tuple[Correction, ...]:
        """Its VV10 and dispersion. Like exact exchange, they are not in what `evaluate` gives."""
        return corrections_of(self.terms)

    @property
    def vv10(self) -> tuple[Correction, ...]:
        """Those of its corrections that are VV10."""
        return tuple(correction for correction in self.corrections if correction.kind == "vv10")

    @cached_property
    def leaves(self) -> tuple[Term, ...]:
        """Its terms, with each hybrid's pieces in its place."""
        return tuple(leaf for term in self.terms for leaf in term.leaves)

    @cached_property
    def interaction(self) -> Interaction | None:
        """The interaction of the short-range terms; None if they differ."""
        short_range = [term for term in self.terms if term.fixed_mu != 0] or self.terms
        found = {term.interaction for term in short_range}
        return found.pop() if len(found) == 1 else None

    @property
    def parts(self) -> tuple[str, ...]:
        """Which of "x", "c" and an inseparable "xc" it has."""
        return tuple(part for part in ("x", "c", "xc") if any(term.part == part for term in self.terms))

    @property
    def part(self) -> str:
        return self.parts[0] if len(self.parts) == 1 else "xc"

    @cached_property
    def follows_mu(self) -> bool:
        """False if it is full-range, or if each of its terms keeps a μ of its own."""
        fixed = {term.fixed_mu for term in self.terms}
        return None in fixed or (fixed == {0} and self._added is not None and not self._added.is_global)

    @property
    def coulomb_limit(self) -> bool:
        """Whether it is defined at μ = 0."""
        return all(term.definition.coulomb_limit for term in self.terms if term.fixed_mu is None)

    @property
    def citations(self) -> tuple[Citation, ...]:
        sources = [source for term in self.terms + self.leaves for source in (term.definition, term.interaction)]
        return tuple(dict.fromkeys(citation for source in sources for citation in source.citations))

    def with_mu(self, mu: float | str) -> Functional:
        return dataclasses.replace(self, mu=read_mu(mu))

    def with_threshold(self, threshold: float) -> Functional:
        return dataclasses.replace(self, threshold=inputs.read_threshold(threshold))

    def only(self, part: str) -> Functional:
        """Its exchange ("x") or correlation ("c") alone."""
        if part == "xc":
            return self
        if part not in self.parts or "xc" in self.parts:
            raise SrfuncError(f"{self.name} has no separate part {part!r}; its parts are: {', '.join(self.parts)}.")
        terms = tuple(term for term in self.terms if term.part == part)
        fixed = {term.fixed_mu for term in terms}
        alone = Functional(terms, None, self.threshold, self._added if part == "x" else None)
        return dataclasses.replace(alone, mu=self.mu if alone.follows_mu else 0.0 if fixed == {0} else None)

    def evaluate(
        self,
        rho: ArrayLike,
        sigma: ArrayLike | None = None,
        order: int = 1,
        *,
        lapl: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        dmu: bool = False,
        tau: ArrayLike | None = None,
        **others: ArrayLike | None,
    ) -> dict[str, Array]:
        """The energy per particle `zk`, and derivatives of the energy per volume up to `order`, in Libxc's layout.

        `rho` is (N,), or (N, 2) for two spins; `sigma` is (N,) or (N, 3); `lapl` and `tau` are like `rho`.
        `mu` replaces the functional's μ, and may be one value per point. `dmu` adds `vmu`, the derivative by μ.
        For a hybrid this is the semilocal part.
        """
        order, arrays = (
            inputs.read_order(order),
            self._read_arrays(rho, {"sigma": sigma, "lapl": lapl, "tau": tau, **others}),
        )
        mu_value = self._read_mu(mu, len(arrays["rho"]))
        if dmu and not self.follows_mu and self.mu is None:
            raise SrfuncError(f"The terms of {self.name} have different μ, so it has no derivative by μ.")
        outputs, finite = self._run_formulas(arrays, mu_value, order, bool(dmu))
        if not finite or self._array_terms:
            inputs.require_sound_inputs(arrays)
            for term in self._array_terms:
                array_functional.add_term(outputs, term, arrays, mu_value, order, self.threshold)
            inputs.require_finite_outputs(outputs, arrays, mu_value, self.name)
        return outputs

    @cached_property
    def _formula_terms(self) -> tuple[Term, ...]:
        return tuple(term for term in self.leaves if isinstance(term.definition, Formula))

    @cached_property
    def _general(self) -> tuple[tuple[Term, ...], list[float]]:
        return routines.with_arguments(self.terms)

    @cached_property
    def _array_terms(self) -> tuple[Term, ...]:
        return tuple(term for term in self.leaves if not isinstance(term.definition, Formula))

    @cached_property
    def _code(self) -> dict[tuple[Any, ...], Compiled]:
        return {}

    def _read_arrays(self, rho: Any, given: dict[str, Any]) -> dict[str, Array]:
        if len(given) > 3 and (unknown := given.keys() - layout.TABLE.keys()):
            raise names.unknown("keyword of evaluate:", min(unknown), [*layout.TABLE, "order", "mu", "dmu"])
        density = inputs.read_rho(rho)
        arrays = {"rho": density}
        for name in self.ingredients[1:]:
            values = given.get(name)
            if values is None and name in self.reads:
                raise inputs.missing(name, self.name)
            arrays[name] = inputs.read_ingredient(0.0 if values is None else values, name, density)
        return arrays

    def _read_mu(self, mu: Any, count: int) -> float | Array:
        if mu is None:
            if self.mu is None and self.follows_mu:
                raise SrfuncError(f"{self.name} has no default μ. Pass mu= to get_functional or to evaluate.")
            return self.mu or 0.0
        if type(mu) is float or (not isinstance(mu, list | tuple) and np.ndim(mu) == 0):
            number = read_mu(mu)
            self._require_mu_in_range(number, number)
            return number
        array = inputs.read_mu_per_point(mu, count)
        if count:
            self._require_mu_in_range(array.min(), array.max())
        return array

    def _require_mu_in_range(self, least: float, greatest: float) -> None:
        if not self.follows_mu:
            if any(term.fixed_mu for term in self.terms):
                raise SrfuncError(f"The terms of {self.name} have different μ, so one mu cannot replace them.")
            if greatest > 0:
                raise SrfuncError(f"{self.name} is full-range: it has no μ to set to {greatest:g}. Use mu=0.")
        for term in self.terms if least == 0 else ():
            if term.fixed_mu is None and not term.definition.coulomb_limit:
                raise SrfuncError(f"{term.definition.name} is undefined at μ = 0. Use a mu above 0.")

    def _run_formulas(
        self, arrays: dict[str, Array], mu: float | Array, order: int, dmu: bool
    ) -> tuple[dict[str, Array], bool]:
        key = (arrays["rho"].ndim, order, not isinstance(mu, float), dmu)
        code, (terms, values) = self._code.get(key), self._general
        if code is None:
            code = self._code[key] = routines.compiled(terms, self.ingredients, *key, backends.chosen())
        outputs, finite = routines.run(code, [*arrays.values()], mu, self.threshold, values)
        if finite:
            return outputs, finite
        inputs.require_sound_inputs(arrays)
        if not all(np.isfinite(array).all() for array in outputs.values()):
            # Constants may cancel what overflows as an argument, as in 0 · ∞. Products may stay finite as written.
            code = routines.compiled(self._formula_terms, self.ingredients, *key, backends.chosen(), regroup=False)
            again, _ = routines.run(code, [*arrays.values()], mu, self.threshold, ())
            for name, array in outputs.items():
                np.copyto(array, again[name], where=~np.isfinite(array))
        return outputs, False

    def _with_fixed_mu(self) -> tuple[Term, ...]:
        if self.mu is None and self.follows_mu:
            raise SrfuncError(f"{self.name} needs a μ before it is added to terms that have different ones.")
        return tuple(dataclasses.replace(t, fixed_mu=self.mu) if t.fixed_mu is None else t for t in self.terms)

    def __add__(self, other: Functional | ExactExchange) -> Functional:
        if isinstance(other, ExactExchange):
            hybrid = dataclasses.replace(self, _added=other + (self._added or ExactExchange()))
            if hybrid.follows_mu == self.follows_mu:
                return hybrid
            return dataclasses.replace(hybrid, mu=None if hybrid.follows_mu else 0.0)
        if not isinstance(other, Functional):
            return NotImplemented
        thresholds = {self.threshold, other.threshold} - {DEFAULT_THRESHOLD} or {DEFAULT_THRESHOLD}
        if len(thresholds) > 1:
            raise SrfuncError(f"Cannot add functionals with the thresholds {self.threshold} and {other.threshold}.")
        threshold, both = thresholds.pop(), (self, other)
        given = {f.mu for f in both if f.mu}
        if len(given) > 1 or any(term.fixed_mu for f in both for term in f.terms):
            terms, mu = self._with_fixed_mu() + other._with_fixed_mu(), None
        elif self.mu == other.mu:
            terms, mu = self.terms + other.terms, self.mu
        else:
            first, second = (f._with_fixed_mu() if f.mu == 0 else f.terms for f in both)
            terms, mu = first + second, given.pop() if given else None
        added = [f._added for f in both if f._added is not None]
        total = Functional(terms, None, threshold, sum(added[1:], added[0]) if added else None)
        return dataclasses.replace(total, mu=mu if total.follows_mu or not mu else 0.0)

    def __radd__(self, other: int | ExactExchange) -> Functional:
        if isinstance(other, ExactExchange):
            return self + other
        return self if isinstance(other, int) and other == 0 else NotImplemented  # for sum()

    def __mul__(self, factor: float) -> Functional:
        if not isinstance(factor, Real):
            return NotImplemented
        if not math.isfinite(factor):
            raise SrfuncError(f"The weight of a functional must be finite; got {factor}.")
        terms = tuple(dataclasses.replace(term, weight=term.weight * float(factor)) for term in self.terms)
        return dataclasses.replace(self, terms=terms, _added=self._added and self._added * factor)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> Functional:
        return self * (1 / divisor)

    def __neg__(self) -> Functional:
        return self * -1

    def __sub__(self, other: Functional | ExactExchange) -> Functional:
        return self + -other

    def __repr__(self) -> str:
        return f"<Functional {self.name}: part={self.part}, interaction={self.interaction}, mu={self.mu}>"

    def __reduce__(self) -> tuple[Any, ...]:
        state = {"terms": pickling.stored(self.terms), "mu": self.mu, "threshold": self.threshold}
        return restore, ({"version": _PICKLE_FORMAT, **state, "added": self._added and tuple(self._added)},)


def restore(state: dict[str, Any]) -> Functional:
    """Pickles refer to this function by name."""
    if state["version"] > _PICKLE_FORMAT:
        raise SrfuncError(f"This functional was stored in format {state['version']}, by a newer srfunc. Upgrade.")
    added = state.get("added")  # format 1 has none
    return Functional(
        pickling.restored(state["terms"]), state["mu"], state["threshold"], added and ExactExchange(*added)
    )


def separate_parts(functional: Functional) -> dict[str, Functional]:
    """Its "x" and "c", or the whole as "xc" if some term cannot be taken apart."""
    if "xc" in functional.parts:
        return {"xc": functional}
    return {part: functional.only(part) for part in functional.parts}
