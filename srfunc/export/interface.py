"""What the exported code offers its caller, in terms that C and Fortran share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import srfunc
from srfunc.errors import SrfuncError
from srfunc.export import text
from srfunc.functional import Functional
from srfunc.functional.hosting import plain_vv10
from srfunc.functional.ingredients import inputs, layout
from srfunc.functional.lookup import as_functional
from srfunc.functional.nonlocal_parts import ExactExchange
from srfunc.functional.term import Term

# Libxc's words for the derivatives of order 0 to 4.
_LEVELS = ("exc", "vxc", "fxc", "kxc", "lxc")


class Argument(NamedTuple):
    """An array, with its values per point for one and for two spins."""

    name: str
    widths: tuple[int, int]
    order: int = 0


class Entry(NamedTuple):
    """A C function: its name after the prefix, and the arrays that it fills."""

    name: str
    outputs: list[Argument]


VMU = Entry("vmu", [Argument("vmu", (1, 1))])


def derivative_entries(ingredients: layout.Ingredients, order: int) -> list[Entry]:
    """One for each order. Each also gives all that the one before it gives."""
    entries = [Entry(_LEVELS[0], [Argument("zk", (1, 1))])]
    for k in range(1, order + 1):
        keys = layout.derivatives(ingredients, 2, k)
        new = [Argument(key, (1, len(columns)), k) for key, columns in keys.items() if len(columns[0]) == k]
        entries.append(Entry(f"{entries[-1].name}_{_LEVELS[k]}", entries[-1].outputs + new))
    return entries


@dataclass(frozen=True)
class Interface:
    functional: Functional
    order: int
    dmu: bool
    prefix: str
    #: Whether it comes as an object file in place of C source.
    is_object: bool = False

    @classmethod
    def read(
        cls, functional: Functional | str, order: int, dmu: bool, prefix: str | None, is_object: bool
    ) -> Interface:
        f = as_functional(functional)
        if dmu and not f.follows_mu:
            raise SrfuncError(f"{f.name} has no μ that is free to vary, so it has no vmu. Export it without dmu.")
        chosen = text.prefix_from(_label(f)) if prefix is None else text.read_prefix(prefix)
        return cls(f, inputs.read_order(order), bool(dmu), chosen, bool(is_object))

    @property
    def inputs(self) -> list[Argument]:
        return [Argument(name, (1, layout.columns(name, 2))) for name in self.functional.ingredients]

    @property
    def derivative_entries(self) -> list[Entry]:
        return derivative_entries(self.functional.ingredients, self.order)

    @property
    def entries(self) -> list[Entry]:
        return self.derivative_entries + [VMU] * self.dmu

    @property
    def widest_entries(self) -> list[Entry]:
        """The fewest that give every output."""
        return self.entries[self.order :]

    @property
    def mu_rule(self) -> tuple[str, str]:
        """The values of μ that the functional takes, as a test in C and in words."""
        if not self.functional.follows_mu:
            return "mu == 0", "0, since no term of this functional has a free mu"
        if self.functional.coulomb_limit:
            return "mu >= 0", "0 or more"
        return "mu > 0", "above 0"

    @property
    def statuses(self) -> dict[str, str]:
        """The name and the message of each status, from 0 up."""
        return {
            "ok": "no error",
            "bad_shape": "nspin must be 1 or 2, and np 0 or more",
            "bad_mu": f"mu must be {self.mu_rule[1]}",
            "bad_threshold": "threshold must be finite, and 0 or more",
            "bad_input": "an input array is missing, or holds NaN or infinity",
            "not_finite": "a result is NaN or infinite: raise the threshold, or ask for a lower order",
        }

    @property
    def constants(self) -> dict[str, float]:
        """The settings of the functional that are arguments of the code, and what the host adds."""
        f = self.functional
        found = {"threshold": f.threshold, **({} if f.mu is None else {"mu": min(f.mu, 1e300)})}
        found |= {"exx_short_range": self._fractions.short_range, "exx_long_range": self._fractions.long_range}
        if vv10 := plain_vv10(f):
            found["vv10_b"], found["vv10_c"] = vv10
        return found

    @property
    def _fractions(self) -> ExactExchange:
        f = self.functional
        return f.exact_exchange if f.follows_mu or f.mu is None else f.exact_exchange.at(0)

    def description(self) -> list[str]:
        """Paragraphs for the top of a file."""
        f = self.functional
        arrays = [*self.inputs, *(array for entry in self.widest_entries for array in entry.outputs)]
        return [
            f"{f.name}, from srfunc {srfunc.__version__}. Hartree atomic units.",
            "",
            "Terms:",
            *(f"  {_described(term)}" for term in f.leaves),
            "",
            *(["Please cite:", *(f"  {c}{c.doi and ', doi:'}{c.doi}" for c in f.citations), ""] if f.citations else []),
            f"This is the semilocal part alone. The host adds exact exchange: {self._fractions}, with the same "
            "interaction and mu.",
            *(f"The host also adds the dispersion correction {one}." for one in f.corrections),
            "",
            "Arrays have Libxc's layout: the values of one point are adjacent. zk is the energy per particle; the "
            "other outputs are derivatives of the energy per volume. Outputs are overwritten. Each holds np values "
            "for nspin = 1, and for nspin = 2 this many for each of the np points:",
            "  " + ", ".join(f"{array.name}:{array.widths[1]}" for array in arrays),
            f"A point whose density is under the threshold gives zeros. mu must be {self.mu_rule[1]}.",
        ]


def _described(term: Term) -> str:
    settings = [f"part {term.part}", *(f"{key} = {value}" for key, value in term.options if value is not None)]
    if term.fixed_mu == 0:
        settings.append("full range")
    else:
        settings.append(f"interaction {term.interaction}")
        settings += [f"mu fixed at {term.fixed_mu}"] if term.fixed_mu else []
    summary = term.definition.summary
    return f"{term.weight} x {term.definition.name} ({', '.join(settings)}){summary and ': '}{summary}"


def _label(f: Functional) -> str:
    """The name, with what it leaves unsaid, so that the parts and interactions of a functional can share a folder."""
    interactions = dict.fromkeys(term.interaction.name for term in f.terms if term.fixed_mu != 0)
    one_of_two_parts = len(f.terms) == 1 and len(f.terms[0].definition.parts) > 1
    return " ".join([f.name, *[f.part] * one_of_two_parts, *(interactions if list(interactions) != ["erf"] else ())])
