"""μ(r) along a line, and as a cube file."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from pyscf.tools import cubegen

from srfunc.errors import SrfuncError
from srfunc.support import plotting
from srfunc.support.arrays import Array, read_number, real_array
from srfunc.support.files import writable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# In bohr: how far a line passes an atom at its end, and how near it an atom is named.
_OVERHANG, _NEAR = 3.0, 0.05
# A cube file cannot hold the infinite μ of a point without pairs.
_LARGEST_IN_CUBE = 1000.0


def _place(mol: Any, given: Any, name: str) -> tuple[Array, float]:
    """A point, and how far the line goes beyond it."""
    if isinstance(given, int | np.integer) and 0 <= given < mol.natm:
        return mol.atom_coord(given), _OVERHANG
    if np.shape(given) == (3,) and np.isfinite(point := real_array(given, name)).all():
        return point, 0.0
    raise SrfuncError(f"{name} must be an atom from 0 to {mol.natm - 1}, or a point (x, y, z) in bohr; got {given!r}.")


def along_line(
    mol: Any, mu_at: Callable[[Array], Array], mean: float, start: Any, end: Any, path: str | os.PathLike[str] | None
) -> Figure:
    if path is not None:
        plotting.check_target(path)
    if end is None:
        end = 1 if mol.natm > 1 else mol.atom_coord(0) + np.array([0, 0, _OVERHANG])
    (origin, before), (last, after) = _place(mol, 0 if start is None else start, "start"), _place(mol, end, "end")
    length = float(np.linalg.norm(last - origin))
    if not length:
        raise SrfuncError("start and end are the same point, so they give no line. Choose another end.")
    direction, x = (last - origin) / length, np.linspace(-before, length + after, 801)
    figure, ((axes,),) = plotting.new_figure()
    mu = mu_at(origin + x[:, None] * direction)
    axes.plot(x, mu, label="μ(r)", **plotting.style(0))
    if math.isfinite(mean):
        axes.axhline(mean, label=f"Mean, {mean:.3g}", **plotting.style(1))
    offsets = mol.atom_coords() - origin
    along = offsets @ direction
    is_near = np.linalg.norm(offsets - along[:, None] * direction, axis=1) < _NEAR
    atoms = np.flatnonzero(is_near & (along >= x[0]) & (along <= x[-1]))
    axes.secondary_xaxis("top").set_xticks(along[atoms], [plotting.plain(mol.atom_symbol(i)) for i in atoms])
    axes.set(xlabel="Position (bohr)", ylabel="μ (1/bohr)", xlim=(x[0], x[-1]))
    axes.set_ylim(bottom=0)
    axes.legend()
    if path is not None:
        plotting.save(figure, path)
    return figure


def write_cube(
    mol: Any, mu_at: Callable[[Array], Array], path: str | os.PathLike[str], resolution: float, margin: float
) -> None:
    target = writable(path)
    resolution, margin = read_number(resolution, "resolution"), read_number(margin, "margin")
    if not 0 < resolution <= margin < math.inf:
        raise SrfuncError(f"resolution must be above 0 and at most margin, in bohr; got {resolution} and {margin}.")
    cube = cubegen.Cube(mol, resolution=resolution, margin=margin)
    mu = np.minimum(mu_at(cube.get_coords()), _LARGEST_IN_CUBE)
    cube.write(mu.reshape(cube.nx, cube.ny, cube.nz), target, comment="mu(r) of the basis set, in 1/bohr")
