"""Old import paths. Pickles name their classes by module, and programs import by name, so a released path stays.

This is the one place that knows them. An old module is made only when something asks for it.
"""

from __future__ import annotations

import importlib.util
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


def _into(old: str, new: str, modules: str) -> dict[str, str]:
    return {f"{old}.{module}": f"{new}.{module}" for module in modules.split()}


_FUNCTIONAL = "array_functional definition formula lookup registration routines term"
_REFERENCE = "angular basis coupled_cluster energy_density gaussians hamiltonian lieb newton second_order"

#: Each released module, and the modules that hold its names now.
HOMES = {
    **_into("srfunc", "srfunc.support", "gauss names plotting progress workers"),
    **_into("srfunc", "srfunc.registry", "entry hookspecs options"),
    **_into("srfunc", "srfunc.functional", _FUNCTIONAL),
    **_into("srfunc", "srfunc.functional.ingredients", "density layout screening"),
    "srfunc.inputs": "srfunc.functional.ingredients.inputs srfunc.support.arrays srfunc.support.units",
    "srfunc.pickling": "srfunc.functional.pickling srfunc.functional.functional",
    "srfunc.atoms": "srfunc.comparison",
    "srfunc.atoms.comparison": "srfunc.comparison.energies",
    "srfunc.atoms.comparison_functionals": "srfunc.comparison.candidates",
    "srfunc.atoms.comparison_plots": "srfunc.comparison.plots",
    "srfunc.atoms.comparison_profiles": "srfunc.comparison.profiles",
    "srfunc.atoms.comparison_results": "srfunc.comparison.results",
    "srfunc.atoms.comparison_systems": "srfunc.comparison.subjects",
    **_into("srfunc.atoms", "srfunc.atoms.solver", "fock method scf"),
    "srfunc.atoms.orbital_plot": "srfunc.atoms.solver.plot",
    **_into("srfunc.atoms", "srfunc.atoms.readers", "files molecule pyscf_objects slater"),
    "srfunc.atoms.molden": "srfunc.atoms.readers.molden.orbitals",
    "srfunc.atoms.molden_text": "srfunc.atoms.readers.molden.text",
    "srfunc.atoms.table": "srfunc.atoms.readers.table.density",
    "srfunc.atoms.table_checks": "srfunc.atoms.readers.table.doubts",
    "srfunc.atoms.table_header": "srfunc.atoms.readers.table.header",
    "srfunc.atoms.table_layout": "srfunc.atoms.readers.table.layout",
    "srfunc.atoms.table_spline": "srfunc.atoms.interpolation",
    "srfunc.atoms.table_text": "srfunc.atoms.readers.table.text",
    **_into("srfunc.reference", "srfunc.reference.solver", _REFERENCE),
    **_into("srfunc.hosts.pyscf", "srfunc.hosts.pyscf.ci", "cas mixer model spin_potential"),
    "srfunc.hosts.pyscf.mp2": "srfunc.hosts.pyscf.many_body.mp2",
    "srfunc.gas.pair": "srfunc.gas.pair.distribution",
    **_into("srfunc.gas", "srfunc.gas.pair", "correlation_hole cutoff exchange_hole overhauser spin_resolution"),
    "srfunc.gas.momentum": "srfunc.gas.momentum.distribution",
    "srfunc.gas.momentum_g0w0": "srfunc.gas.momentum.g0w0",
    "srfunc.gas.momentum_rpa": "srfunc.gas.momentum.rpa",
    "srfunc.gas.momentum_screening": "srfunc.gas.momentum.screening",
    "srfunc.gas.hypernetted": "srfunc.gas.hypernetted.correlation",
    "srfunc.gas.fhnc_solver": "srfunc.gas.hypernetted.solver",
    **_into("srfunc.reproduce", "srfunc.reproduce.papers", "constantin_pitarke_2007 gori_giorgi_perdew_2002"),
    **_into("srfunc.reproduce", "srfunc.reproduce.papers", "toulouse_2005 toulouse_colonna_savin_2005"),
    "srfunc.reproduce.toulouse_savin_flad_2004": "srfunc.reproduce.papers.toulouse_savin_flad_2004",
    "srfunc_plugins.kernels.cp_general": "srfunc_plugins.kernels.constantin_pitarke.general",
    "srfunc_plugins.kernels.cp_simple": "srfunc_plugins.kernels.constantin_pitarke.simple",
    "srfunc_plugins.kernels.toulouse_fits": "srfunc_plugins.kernels.toulouse.fits",
}


def names_of(old: str) -> Callable[[str], Any]:
    """The `__getattr__` of an old module, or of a package that has given some of its names away."""

    def find(name: str) -> Any:
        # `from package import module` asks here before it looks for a file, and must not load the homes for that.
        if not name.startswith("__") and not _is_submodule(old, name):
            for home in map(importlib.import_module, HOMES[old].split()):
                if hasattr(home, name):
                    return getattr(home, name)
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    return find


def _is_submodule(package: str, name: str) -> bool:
    return hasattr(sys.modules[package], "__path__") and importlib.util.find_spec(f"{package}.{name}") is not None


class _OldModules:
    """A finder and loader of Python's import system. It comes last, so a real module of the same name wins."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in HOMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = names_of(module.__name__)


sys.meta_path.append(_OldModules())
