"""What answers for a slot. Whatever is sure to be wrong is refused here, before the run."""

from __future__ import annotations

import math
from dataclasses import dataclass

from srfunc.errors import SrfuncError
from srfunc.export.overlay.slots import Slot
from srfunc.functional import Functional
from srfunc.functional.hosting import ExactPart, exact_part, plain_vv10
from srfunc.functional.ingredients import layout
from srfunc.functional.lookup import as_functional
from srfunc.support import names

_PARTS = {"x": "exchange", "c": "correlation"}


@dataclass(frozen=True)
class Replacement:
    slot: Slot
    functional: Functional
    name: str
    #: None to take the host's.
    mu: float | None
    #: A named hybrid's own μ. The host may set another, but may not merely be left at another.
    published_mu: float | None

    @classmethod
    def read(cls, slot: Slot, given: Functional | str | None) -> Replacement:
        if given is None:
            if slot.formula is None:
                raise SrfuncError(f"srfunc has no formula for {slot.name}. Name what replaces it: {slot.name}=NAME.")
            replacement = cls(slot, slot.formula, slot.formula.name, None, None)
        else:
            whole = as_functional(given)
            is_fixed = not isinstance(given, str) or "mu" in names.split_options(given, "functional")[1]
            mu, published = (whole.mu, None) if is_fixed else (None, whole.mu)
            f = whole if slot.part == "xc" else whole.only(slot.part)
            alone = f.part != "xc" and (slot.part == "xc" or whole.part == "xc")
            replacement = cls(slot, f, whole.name + f" ({_PARTS.get(f.part)} alone)" * alone, mu, published)
        replacement._require_ingredients()
        replacement._require_range()
        replacement._require_exact_exchange()
        return replacement

    @property
    def exact(self) -> ExactPart:
        """Its exact exchange. The μ is NaN where it is the host's."""
        if self.mu is not None or not self.functional.follows_mu:
            return exact_part(self.functional)
        one, other = (exact_part(self.functional.with_mu(mu)) for mu in (1, 2))
        return one if one.mu == other.mu else one._replace(mu=math.nan)

    @property
    def vv10(self) -> tuple[float, float]:
        found, coefficients = self.functional.vv10, plain_vv10(self.functional)
        if found and not coefficients:
            raise self._refusal(f"a host adds VV10 once or not at all, but it has {' and '.join(map(str, found))}.")
        return coefficients or (0.0, 0.0)

    @property
    def note(self) -> str:
        others = " and ".join(str(one) for one in self.functional.corrections if one.kind != "vv10")
        return others and f" The dispersion correction {others} is missing unless the input adds it."

    def _refusal(self, cause: str) -> SrfuncError:
        return SrfuncError(f"{self.name} cannot replace {self.slot.name}: {cause}")

    def _require_ingredients(self) -> None:
        known = self.slot.known
        for name in self.functional.reads:
            # Whether a meta-GGA gets τ depends on the version of the host's Libxc.
            if name not in self.slot.inputs or (name == "lapl" and known and name not in known.ingredients):
                meaning = layout.TABLE[name].meaning
                raise self._refusal(f"it needs {meaning}, which hosts do not pass to that slot. Choose another slot.")

    def _require_range(self) -> None:
        f, known = self.functional, self.slot.known
        if known is None or not f.follows_mu or self.mu == 0:
            return
        if not known.follows_mu and self.mu is None:
            raise self._refusal(f"the slot has no μ to pass on. Give one, as in {f.name}:mu=0.4.")
        if known.follows_mu and f.interaction and str(f.interaction) != str(known.interaction):
            raise self._refusal(
                f"the slot's interaction is {known.interaction}, but the replacement's {f.interaction}."
            )

    def _require_exact_exchange(self) -> None:
        f, known = self.functional, self.slot.known
        if not self.slot.is_hybrid:
            if f.is_hybrid and any(f.exact_exchange):
                raise self._refusal(
                    f"the slot has no exact exchange, but the replacement needs {f.exact_exchange}. Choose a hybrid."
                )
            return
        own = self.exact.fractions
        if known is None:
            return
        host = known.exact_exchange
        for side in ("short_range", "long_range"):
            if abs(getattr(own, side) - getattr(host, side)) > 1e-6 and not self.slot.can_move(side):
                raise self._refusal(
                    f"the slot's exact exchange is {host}, but the replacement needs {own}. Choose another slot."
                )
