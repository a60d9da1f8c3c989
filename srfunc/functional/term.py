"""One term of a functional: a part of a definition, with its settings."""

from __future__ import annotations

import contextlib
import functools
from dataclasses import dataclass
from typing import Any

from srfunc.functional import layout
from srfunc.functional.definition import Definition
from srfunc.interaction import Interaction, MissingFit


@dataclass(frozen=True)
class Term:
    """`fixed_mu` is None for a term that follows its functional's μ."""

    definition: Definition
    part: str
    interaction: Interaction
    options: tuple[tuple[str, Any], ...] = ()
    weight: float = 1.0
    fixed_mu: float | None = None

    @property
    def name(self) -> str:
        """The text that names this definition with these options."""
        changed = [f"{key}={value}" for key, value in self.options if value != self.definition.options[key].default]
        return self.definition.name + (":" + ",".join(changed) if changed else "")

    @property
    def needs(self) -> str:
        """The family whose inputs this part reads."""
        return _family(self.definition, self.part, self.interaction, self.options)

    @property
    def family(self) -> str:
        """The family of the whole definition, so that both parts of a functional give the same keys."""
        families = [self.needs]
        for part in self.definition.parts:
            with contextlib.suppress(MissingFit):
                families.append(_family(self.definition, part, self.interaction, self.options))
        return max(families, key=layout.FAMILIES.index)


@functools.lru_cache(maxsize=512)
def _family(definition: Definition, part: str, interaction: Interaction, options: tuple[tuple[str, Any], ...]) -> str:
    return definition.family_for(part, interaction, dict(options))
