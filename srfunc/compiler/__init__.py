"""Formula → graph → derivatives → straight-line program → machine code, C or NumPy. Knows no physics."""

from srfunc.compiler import ufuncs  # noqa: F401  (gives nodes their operators)
