"""Optional dependencies."""

from __future__ import annotations

import importlib
from types import ModuleType

from srfunc.errors import SrfuncError


class MissingExtra(SrfuncError, ImportError):
    """A feature needs a package that is not installed."""


def require_pyscf(feature: str) -> ModuleType:
    """Import PySCF, or say which extra brings it. `feature` starts the sentence."""
    return _require(feature, "pyscf", "PySCF", "pyscf", "pyscf")


def require_iodata(feature: str) -> None:
    """The same for qc-iodata, and for PySCF, which evaluates what it reads."""
    _require(feature, "iodata", "qc-iodata (under the GPL)", "files", "qc-iodata pyscf")
    _require(feature, "pyscf", "PySCF", "files", "pyscf")


def require_dask(feature: str) -> None:
    _require(feature, "distributed", "Dask", "dask", "distributed")


def _require(feature: str, module: str, title: str, extra: str, packages: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtra(
            f"{feature} needs {title}, which comes with srfunc's extra `{extra}`: "
            f'run pip install ".[{extra}]" in srfunc\'s folder, or pip install {packages}. ({error})'
        ) from error
