"""The outcome of a comparison."""

from __future__ import annotations

import dataclasses
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.atoms.system import System
from srfunc.comparison.curves import EXACT, Curve, grouped
from srfunc.comparison.plots import draw_energies
from srfunc.errors import SrfuncError
from srfunc.support import plotting
from srfunc.support.arrays import Array
from srfunc.support.units import without_units

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `compare` returns. `systems` are by name, and `remarks` say what was left out, and why."""

    interaction: str
    mu: Array
    systems: dict[str, System]
    curves: tuple[Curve, ...]
    remarks: tuple[str, ...]

    def curve(self, system: str, functional: str, part: str) -> Curve:
        """One curve; the reference is the functional "exact"."""
        for curve in self.curves:
            if (curve.system, curve.functional, curve.part) == (system, functional, part):
                return curve
        held = "; ".join(f"{s}, {p}: {', '.join(c.functional for c in cs)}" for (s, p), cs in self.groups().items())
        raise SrfuncError(f"The comparison has no part {part!r} of {functional!r} on {system!r}. It has {held}.")

    def groups(self) -> dict[tuple[str, str], list[Curve]]:
        """The curves of each system and part. A reference comes first."""
        return grouped(self.curves, "system", "part")

    def at(self, mu: ArrayLike) -> Comparison:
        """The same comparison with only these of its values of μ."""
        mu = without_units(mu)
        if not np.isin(mu, self.mu).all():
            raise SrfuncError(f"The comparison was not made at each of μ = {mu!r}. Pass them to compare.")
        curves = (curve._at(mu) for curve in self.curves)
        kept = self.mu[np.isin(self.mu, mu)]
        return dataclasses.replace(self, mu=kept, curves=tuple(curve for curve in curves if len(curve.mu)))

    def records(self, details: bool = False) -> list[dict[str, Any]]:
        """One dictionary for each energy, ready for pandas. `details` adds error, uncertainty and density."""
        records = []
        for curve in self.curves:
            start = {"system": curve.system, "functional": curve.functional, "part": curve.part}
            for i, (mu, energy) in enumerate(zip(curve.mu.tolist(), curve.energy.tolist(), strict=True)):
                record = {**start, "interaction": self.interaction, "mu": mu, "energy": energy}
                if details:
                    optional = {"error": curve.error, "uncertainty": curve.uncertainty}
                    record |= {key: None if values is None else float(values[i]) for key, values in optional.items()}
                    record["density"] = curve.density
                records.append(record)
        return records

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Energies and errors over μ, as a Matplotlib figure. With a path, it is saved too."""
        figure = draw_energies(self.curves, list(self.systems), self.interaction)
        if path is not None:
            plotting.save(figure, path)
        return figure

    def __repr__(self) -> str:
        functionals = dict.fromkeys(curve.functional for curve in self.curves if curve.functional != EXACT)
        return f"<Comparison of {', '.join(functionals)} on {', '.join(self.systems)}, with {self.interaction}>"
