"""The uniform electron gas: its pair distribution, its many-body energies, and the way from those to an LDA.

`mu=None` is the Coulomb interaction. A number is the long-range part of `interaction` at that μ.
"""

from __future__ import annotations

import importlib
from typing import Any

# Imported on first use, so that a plugin can import this package without loading SciPy.
_MODULES = {
    "acfd": ("acfd_correlation", "acfd_frequency_analysis", "acfd_target", "acfd_wavevector_analysis"),
    "ccd": ("RingCCD", "ring_ccd", "ring_ccd_excited_fraction", "second_order_exchange"),
    "pair.exchange_hole": ("exchange_pair_distribution", "exchange_structure_factor"),
    "hypernetted.correlation": ("FHNC", "fhnc"),
    "lda_fit": ("LDAFit", "fit_lda"),
    "lindhard": ("reduced_lindhard",),
    "momentum.distribution": ("MomentumDistribution", "momentum_distribution"),
    "pair.distribution": (
        "correlation_structure_factor",
        "kinetic_energy_analysis",
        "pair_correlation",
        "pair_distribution",
        "structure_factor",
    ),
    "pair.perdew_wang": ("perdew_wang_structure_factor",),
    "response": ("interacting_response", "lindhard_response", "local_field_factor"),
    "pair.spin_resolution": ("antiparallel_correlation",),
    "stability": ("InstabilityError",),
    "sweep": ("GasPoint", "correlation_sweep", "critical_mu"),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'srfunc.gas' has no attribute {name!r}")
    return getattr(importlib.import_module(f"srfunc.gas.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
