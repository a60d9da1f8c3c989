"""A functional's numeric options and weights by name, and the derivatives by them."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.compiler import backends
from srfunc.errors import SrfuncError
from srfunc.functional import arguments, routines
from srfunc.functional.functional import Functional
from srfunc.functional.ingredients import inputs
from srfunc.functional.term import Term
from srfunc.support import names
from srfunc.support.arrays import Array

WEIGHT = "weight"
# Of the value, for central differences: truncation and rounding are both near 1e-10.
_STEP = 1e-5


@dataclass(frozen=True)
class Parameter:
    """An option of the terms at these positions, or with `option` None their weight."""

    name: str
    option: str | None
    positions: tuple[int, ...]

    def value_in(self, functional: Functional) -> float:
        term = functional.terms[self.positions[0]]
        return term.weight if self.option is None else dict(term.options)[self.option]

    def changes(self, term: Term) -> bool:
        """Whether one of its terms depends on it. The two parts of a formula carry each other's options."""
        return self.option is None or self.option in term.use.numeric

    def is_exact_in(self, functional: Functional) -> bool:
        """False if the derivative needs differences."""
        terms = [functional.terms[i] for i in self.positions]
        return self.option is None or all(t.use.is_traceable([self.option]) for t in terms if self.changes(t))


def read_parameters(functional: Functional, given: str | Sequence[str]) -> list[Parameter]:
    """A name is an option or "weight". A term's number, part or name in front chooses terms, as in "2.weight"."""
    found = [_parameter(functional, str(name).strip()) for name in ([given] if isinstance(given, str) else given)]
    for i, one in enumerate(found):
        for other in found[:i]:
            if one.option == other.option and set(one.positions) & set(other.positions):
                raise SrfuncError(f"{other.name} and {one.name} are the same parameter of {functional.name}. Keep one.")
    return found


def _parameter(functional: Functional, name: str) -> Parameter:
    chooser, _, key = names.normalise(name).rpartition(".")
    terms = {
        i: term
        for i, term in enumerate(functional.terms)
        if chooser
        in ("", str(i + 1), term.part, *map(names.normalise, (term.definition.name, *term.definition.aliases)))
    }
    listed = "; ".join(f"{i} is {t.name}[{t.part}]" for i, t in enumerate(functional.terms, 1))
    if not terms:
        raise SrfuncError(f"{name!r} chooses no term of {functional.name}. Of its terms, {listed}.")
    known = [option for term in terms.values() for option in term.use.numeric]
    option = next((option for option in known if names.normalise(option) == key), None)
    if option is None and key != WEIGHT:
        raise names.unknown(f"numeric option of {functional.name}:", name, dict.fromkeys([*known, WEIGHT]))
    if option is not None:
        owners = {term.definition for term in terms.values() if option in term.use.numeric}
        terms = {i: term for i, term in terms.items() if term.definition in owners}
    if len({(t.definition, dict(t.options)[option] if option else t.weight) for t in terms.values()}) > 1:
        example = f"{min(terms) + 1}.{option or WEIGHT}"
        raise SrfuncError(f"{name!r} may mean several things. Name the term, as in {example}: {listed}.")
    return Parameter(name, option, tuple(terms))


def with_values(functional: Functional, values: Mapping[Parameter, float]) -> Functional:
    terms = list(functional.terms)
    for parameter, value in values.items():
        for i in parameter.positions:
            term, option = terms[i], parameter.option
            if option is None:
                terms[i] = dataclasses.replace(term, weight=float(value))
            else:
                checked = term.definition.options[option].read(value, term.definition.name)
                terms[i] = dataclasses.replace(term, options=tuple({**dict(term.options), option: checked}.items()))
    return dataclasses.replace(functional, terms=tuple(terms))


def derivatives_by(
    functional: Functional,
    parameters: str | Sequence[str],
    rho: ArrayLike,
    sigma: ArrayLike | None = None,
    *,
    mu: ArrayLike | None = None,
    **ingredients: ArrayLike | None,
) -> dict[str, Array]:
    """The derivative of the semilocal energy per volume by each named option or weight, with the shape (N,).

    The other arguments are those of `evaluate`. It is exact, except by an option that the formula needs as a Python
    number, or one of an array functional: there it comes from central differences.
    """
    chosen = read_parameters(functional, parameters)
    given = {"sigma": sigma, "lapl": None, "tau": None, **ingredients}
    arrays = functional._read_arrays(rho, given)
    for name in (name for name, values in given.items() if values is not None and name not in arrays):
        arrays[name] = inputs.read_ingredient(given[name], name, arrays["rho"])  # an option of 0 may hide its use
    return dict(zip([one.name for one in chosen], slopes(functional, chosen, arrays, mu), strict=True))


def slopes(
    functional: Functional, parameters: Sequence[Parameter], arrays: Mapping[str, Array], mu: Any, part: str = "xc"
) -> Array:
    """As [parameter, point], for the terms of one part or of all."""
    found = np.zeros((len(parameters), len(arrays["rho"])))
    mu = functional._read_mu(mu, len(arrays["rho"]))
    for i, term in enumerate(functional.terms):
        rows = {p.option: k for k, p in enumerate(parameters) if i in p.positions and p.changes(term)}
        if part not in ("xc", term.part):
            continue
        alone = _Alone(dataclasses.replace(term, weight=1.0), arrays, mu, functional.threshold)
        if None in rows:
            found[rows[None]] += alone.energy()
        exact = alone.exact([option for option in rows if option and term.use.is_traceable([option])])
        for option in filter(None, rows):
            found[rows[option]] += term.weight * (exact[option] if option in exact else alone.difference(option))
    return found


@dataclass(frozen=True, eq=False)
class _Alone:
    """One term at some points."""

    term: Term
    arrays: Mapping[str, Array]
    mu: float | Array
    threshold: float

    def energy(self, **changed: float) -> Array:
        """Per volume."""
        term = dataclasses.replace(self.term, options=tuple({**dict(self.term.options), **changed}.items()))
        given: dict[str, Any] = {**self.arrays, "mu": self.mu if term.fixed_mu is None else None}
        zk, rho = Functional((term,), None, self.threshold).evaluate(**given, order=0)["zk"], self.arrays["rho"]
        return zk * (rho if rho.ndim == 1 else np.maximum(rho, 0).sum(axis=1))

    def exact(self, options: list[str]) -> dict[str, Array]:
        """Empty if a result is not finite."""
        free = {*options, *arguments.at_run_time(self.term.use)}
        if not options or not self.term.use.is_traceable(free):
            return {}
        values: list[float] = []
        term = dataclasses.replace(self.term, options=arguments.opened(self.term.use.options, free, values))
        by = tuple(dict(term.options)[option] for option in options)
        key = (self.arrays["rho"].ndim, 0, not isinstance(self.mu, float), False)
        reads = term.reads  # at a value of 0, the term itself may read less
        if not set(reads) <= self.arrays.keys():
            raise SrfuncError(f"The derivative of {self.term.name} by {', '.join(options)} needs {', '.join(reads)}.")
        code = routines.compiled((term,), reads, *key, backends.chosen(), by)
        outputs, finite = routines.run(code, [self.arrays[name] for name in reads], self.mu, self.threshold, values)
        return {option: outputs[f"by{i}"] for i, option in enumerate(options)} if finite else {}

    def difference(self, option: str) -> Array:
        """One-sided at the edge of the option's range."""
        value = dict(self.term.options)[option]
        step = _STEP * (max(abs(value), 0.01 * abs(self.term.definition.options[option].default or 0)) or 1)
        self.energy()  # raises for a fault in the inputs
        for stencil in ({-1: -1, 1: 1}, {0: -3, 1: 4, 2: -1}, {0: 3, -1: -4, -2: 1}):
            with contextlib.suppress(SrfuncError):
                terms = [factor * self.energy(**{option: value + k * step}) for k, factor in stencil.items()]
                return np.sum(terms, axis=0) / (2 * step)
        raise SrfuncError(f"{self.term.name} has no derivative by {option}: it is undefined next to {value}.")
