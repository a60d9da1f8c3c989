"""The radial self-consistent field."""

from srfunc.atoms.solver.atom import Atom, Orbital, solve

__all__ = ["Atom", "Orbital", "solve"]
