"""What the harness knows of a system: its density on a grid, and its exact exchange if it has orbitals."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.ingredients import layout
from srfunc.interaction import Interaction
from srfunc.support.arrays import Array


@dataclass(frozen=True, eq=False)
class GridDensity:
    """A density in `evaluate`'s layout, for one or two spins. ∫f d³r is `weights @ f`.

    A spherical one also has its radii `r`, ascending, and `slope` = dn/dr and `curvature` = d²n/dr², shaped like `rho`.
    `tau` is the kinetic-energy density, where it is known.
    """

    weights: Array
    rho: Array
    sigma: Array
    lapl: Array
    r: Array | None = None
    slope: Array | None = None
    curvature: Array | None = None
    tau: Array | None = None

    @classmethod
    def spherical(
        cls, r: Array, weights: Array, rho: Array, slope: Array, curvature: Array, tau: Array | None = None
    ) -> GridDensity:
        """From radial values at r > 0. `weights` include 4πr²."""
        sigma = slope**2 if rho.ndim == 1 else slope[:, [0, 0, 1]] * slope[:, [0, 1, 1]]
        return cls(weights, rho, sigma, curvature + 2 * (slope.T / r).T, r, slope, curvature, tau)

    def evaluate(self, functional: Functional, order: int = 1, mu: float | None = None) -> dict[str, Array]:
        """The functional at these points."""
        given = {name: getattr(self, name, None) for name in functional.reads}
        for name in (name for name, values in given.items() if values is None):
            raise SrfuncError(
                f"{functional.name} needs {layout.TABLE[name].meaning}, which this density lacks. Use orbitals, or a "
                f"table with a column {name}."
                if hasattr(self, name)
                else f"{functional.name} needs {layout.TABLE[name].meaning}, which a density alone does not give."
            )
        arrays: dict[str, Any] = {**given, "sigma": self.sigma, "lapl": self.lapl, "tau": self.tau}
        return functional.evaluate(**arrays, order=order, mu=mu)

    @property
    def total(self) -> Array:
        return self.rho if self.rho.ndim == 1 else self.rho.sum(axis=1)

    @property
    def electrons(self) -> float:
        return float(np.dot(self.weights, self.total))


class System:
    """The base of solved atoms, loaded files and accurate densities."""

    #: As results show it: "Be", "Ne6+", or a file's name.
    name: str
    #: Which density this is, such as "Hartree-Fock" or "table".
    origin: str
    density: GridDensity
    #: Whether `exact_exchange` works.
    has_orbitals: bool = False

    @property
    def electrons(self) -> float:
        return self.density.electrons

    def second_grid(self) -> GridDensity:
        """The same density on another grid. The change of an integral estimates its grid error."""
        raise NotImplementedError

    def exact_exchange(self, mu: Array, interaction: Interaction) -> Array:
        """The short-range exact exchange at each μ of a checked one-dimensional array, which may hold 0 and inf."""
        raise SrfuncError(f"{self.name} is a density without orbitals, so it has no exact exchange.")


def by_slope(vsigma: Array, slope: Array) -> Array:
    """∂e/∂n′ of a spherical density, for one spin or for each of two."""
    return 2 * vsigma * slope if slope.ndim == 1 else 2 * vsigma[:, ::2] * slope + vsigma[:, 1:2] * slope[:, ::-1]
