"""The edges of panels in Q = q/k_F, for integrals over a kernel."""

from __future__ import annotations

import math

import numpy as np

from srfunc.support.arrays import Array

# The Lindhard function is singular at Q = 2, and kernels have their structure around it.
_AROUND_TWO = (0.75, 1.25, 1.5, 1.75, 1.9, 1.98, 2.02, 2.1, 2.25, 2.5, 3.0, 6.0)


def wavevector_edges(least: float, greatest: float) -> Array:
    """Edges that start at 0 and then double from below `least` to beyond `greatest`."""
    doubling = 2.0 ** np.arange(math.floor(math.log2(least)), math.ceil(math.log2(greatest)) + 1)
    return np.union1d(doubling, (0.0, *_AROUND_TWO))
