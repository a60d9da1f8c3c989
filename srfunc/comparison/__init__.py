"""Functionals beside the right answer."""

from srfunc.comparison.curves import Curve
from srfunc.comparison.energies import compare
from srfunc.comparison.results import Comparison

__all__ = ["Comparison", "Curve", "compare"]
