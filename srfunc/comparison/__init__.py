"""Functionals beside the right answer."""

from srfunc.comparison.curves import Curve
from srfunc.comparison.energies import compare
from srfunc.comparison.fitting.procedure import fit
from srfunc.comparison.fitting.result import Fit
from srfunc.comparison.leaderboard import Score
from srfunc.comparison.ranking import Ranking, rank
from srfunc.comparison.results import Comparison

__all__ = ["Comparison", "Curve", "Fit", "Ranking", "Score", "compare", "fit", "rank"]
