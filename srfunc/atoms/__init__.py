"""Functionals on atoms: a system on a grid, its integrals and its profiles."""

from srfunc import moved
from srfunc.atoms.exact_profile import exact_exchange_density
from srfunc.atoms.integrals import exact_exchange, grid_error, integrate
from srfunc.atoms.loading import load, save
from srfunc.atoms.profiles import Profile, profile
from srfunc.atoms.solver import Atom, solve
from srfunc.atoms.solver.tuning import tune
from srfunc.atoms.system import GridDensity, System

__all__ = [
    "Atom",
    "Comparison",
    "Curve",
    "GridDensity",
    "Profile",
    "System",
    "compare",
    "exact_exchange",
    "exact_exchange_density",
    "grid_error",
    "integrate",
    "load",
    "profile",
    "save",
    "solve",
    "tune",
]

# `compare`, `Comparison` and `Curve` were released here, and live in srfunc.comparison.
__getattr__ = moved.names_of(__name__)
