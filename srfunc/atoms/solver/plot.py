"""A picture of solved atoms."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence

import numpy as np

from srfunc.atoms.solver.atom import Atom
from srfunc.support import plotting


def plot_atoms(atoms: Sequence[Atom], path: str | os.PathLike[str]) -> None:
    """One row for each atom: its radial density, and its orbitals."""
    figure, axes = plotting.new_figure(len(atoms), 2)
    for atom, (left, right) in zip(atoms, axes, strict=True):
        grid = atom.density
        assert grid.r is not None
        end = grid.r[
            np.searchsorted(np.cumsum(grid.weights * grid.total), atom.electrons - 1e-5 * min(atom.electrons, 1))
        ]
        r = np.geomspace(0.02 / atom.nuclear_charge, end, 600)
        density = atom.density_at(r)
        left.plot(r, 4 * math.pi * r**2 * density.total, label="total", **plotting.REFERENCE_STYLE)
        for i, spin in enumerate(("up", "down") if density.rho.ndim == 2 else ()):
            left.plot(r, 4 * math.pi * r**2 * density.rho[:, i], label=f"spin {spin}", **plotting.style(i))
        labels = list(dict.fromkeys(shell.label for shell in atom.shells))
        for shell, function in zip(atom.shells, atom.orbitals_at(r).T, strict=True):
            faint = {"alpha": 0.4, "label": None} if shell.spin == "down" else {"label": shell.label}
            right.plot(r, r * function, **plotting.style(labels.index(shell.label)), **faint)
        left.set(title=plotting.plain(f"{atom.name}: {atom.origin}"), ylabel="4πr² n (1/bohr)")
        right.set(title="Orbitals" + " (spin down is faint)" * (density.rho.ndim == 2), ylabel="r R(r)")
        for panel in (left, right):
            panel.set(xscale="log", xlabel="r (bohr)")
        left.legend(fontsize="small")
        right.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))
    plotting.save(figure, path)
