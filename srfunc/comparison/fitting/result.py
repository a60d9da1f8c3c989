"""What a fit returns."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from srfunc.comparison.fitting import naming
from srfunc.functional import Functional
from srfunc.functional.hybrid import Hybrid


class Residual(NamedTuple):
    """One target, and the energy less the target before and after the fit, in hartree."""

    system: str
    part: str
    mu: float
    target: float
    before: float
    after: float
    weight: float
    left_out: bool


class Errors(NamedTuple):
    """Over some targets, in hartree and without their weights."""

    root_mean_square: float
    mean_absolute: float
    largest: float


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """`values`, `start` and `uncertainties` are by parameter. `undetermined` has a reason for each that the data do not
    fix. An uncertainty that cannot be estimated is infinite.
    """

    functional: Functional
    values: dict[str, float]
    start: dict[str, float]
    uncertainties: dict[str, float]
    undetermined: dict[str, str]
    at_bounds: tuple[str, ...]
    residuals: tuple[Residual, ...]
    remarks: tuple[str, ...]

    @property
    def name(self) -> str:
        """Such as "my-gga:kappa=0.91", which is the fitted functional exactly. A sum has only a label."""
        return naming.name_of(self.functional) or self.functional.name

    def definition(self, name: str) -> Hybrid:
        """The fitted functional under a name of your own, for `srfunc.register` or a plugin. Any sum can have one."""
        return Hybrid(name, **naming.as_hybrid(self.functional))

    @property
    def before(self) -> Errors:
        return self._errors("before", False)

    @property
    def after(self) -> Errors:
        return self._errors("after", False)

    @property
    def left_out_before(self) -> Errors | None:
        return self._errors("before", True) if self._systems(True) else None

    @property
    def left_out_after(self) -> Errors | None:
        return self._errors("after", True) if self._systems(True) else None

    def _errors(self, when: str, left_out: bool) -> Errors:
        errors = np.abs([getattr(row, when) for row in self.residuals if row.left_out == left_out])
        return Errors(math.sqrt(np.mean(errors**2)), float(errors.mean()), float(errors.max()))

    def _systems(self, left_out: bool) -> list[str]:
        return list(dict.fromkeys(row.system for row in self.residuals if row.left_out == left_out))

    def records(self) -> list[dict[str, Any]]:
        """One dictionary for each target, ready for pandas."""
        return [row._asdict() for row in self.residuals]

    def __str__(self) -> str:
        width = max(map(len, ["parameter", *self.values]))
        lines = [f"{'parameter':{width}}  {'start':>14}  {'fitted':>14}  uncertainty"]
        for name, value in self.values.items():
            doubt = f"{self.uncertainties[name]:.2g}" if self.uncertainties[name] < math.inf else "n/a"
            notes = ["on its bound"] * (name in self.at_bounds)
            notes += [f"undetermined: it {self.undetermined[name]}"] if name in self.undetermined else []
            lines.append(f"{name:{width}}  {self.start[name]:14.9g}  {value:14.9g}  {doubt:>11}  {'; '.join(notes)}")
        lines += ["", f"{'error in millihartree':21}  {'root mean square':>16}  {'mean absolute':>16}  {'largest':>16}"]
        groups = {title: out for title, out in (("fitted", False), ("left out", True)) if self._systems(out)}
        for title, left_out in groups.items():
            for when in ("before", "after"):
                cells = (f"{1000 * error:16.4g}" for error in self._errors(when, left_out))
                lines.append("  ".join([f"{f'{title}, {when}':21}", *cells]))
        lines += ["", *(f"Systems {title}: {', '.join(self._systems(out))}" for title, out in groups.items())]
        last = f"{'Name' if naming.name_of(self.functional) else 'Sum'}: {self.name}"
        return "\n".join([*map(str.rstrip, lines), *self.remarks, last])

    def __repr__(self) -> str:
        return f"<Fit {self.name}>"
