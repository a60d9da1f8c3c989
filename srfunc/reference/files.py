"""Curves as JSON files. Checkpoints and the shipped data have the one format."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from srfunc.atoms.configuration import Shell
from srfunc.atoms.readers.files import read_text
from srfunc.errors import SrfuncError
from srfunc.reference.coverage import read_species, shells_of_species
from srfunc.reference.curve import PROBES, Curve, Point, Shape
from srfunc.reference.density import AccurateDensity
from srfunc.support.arrays import Array
from srfunc.support.files import replace

_FORMAT, _VERSION = "srfunc adiabatic connection", 2
_NUMBERS = Point._fields[1:-1]
# Far beyond what a calculation gives. Outside, the sums and splines would overflow.
_RANGES = {
    **dict.fromkeys(("ccsd", "triples", "basis_correction", "residual"), (-100, 100)),
    **dict.fromkeys(("density_error", "inversion_error"), (0, 100)),
    **dict.fromkeys(("exponents", "radii"), (1e-9, 1e15)),
    **dict.fromkeys(("orbitals", "integrand", "fractions"), (-1e15, 1e15)),
    "scale": (0, 1e6),
    "mu": (-math.inf, math.inf),
}


def _labels(shells: Sequence[Shell]) -> list[str]:
    return [f"{shell.label} {shell.spin}" for shell in shells]


def _point_record(point: Point) -> dict[str, Any]:
    record = {"mu": point.mu if point.mu < math.inf else "inf"} | {key: getattr(point, key) for key in _NUMBERS}
    return record | ({"integrand": point.integrand} if point.integrand else {})


def write_curve(curve: Curve, path: Path) -> None:
    """The file is replaced in one step, so a run that is cut off leaves the last complete one."""
    density = curve.density
    header = {
        "format": _FORMAT,
        "version": _VERSION,
        "command": curve.command,
        "system": density.name,
        "interaction": curve.shape._asdict(),
        "method": curve.method,
        "shells": _labels(density.shells),
        "exponents": density.exponents.tolist(),
        "orbitals": density.coefficients.T.tolist(),
        "inversion_error": density.inversion_error,
        "radii": curve.radii,
    }
    lines = "".join(f' "{key}": {json.dumps(value)},\n' for key, value in header.items())
    points = ",\n".join(f"  {json.dumps(_point_record(point))}" for point in curve.points)
    replace(path, f'{{\n{lines} "points": [\n{points}\n ]\n}}\n'.encode())


def is_checkpoint(path: str | os.PathLike[str]) -> bool:
    """By the mark of its format. A file that cannot be read is left for another reader to complain of."""
    try:
        if not os.path.isfile(path):  # a pipe can be read only once
            return False
        with open(path, "rb") as file:
            return json.dumps(_FORMAT).encode() in file.read(2**20).replace(b"\0", b"")
    except (OSError, ValueError):
        return False


def read_curve(path: Path) -> Curve:
    text = read_text(path)
    try:
        record = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise SrfuncError(f"{path} is cut off, or is not a file of `srfunc reference`: {error}.") from None
    if not isinstance(record, dict) or record.get("format") != _FORMAT:
        raise SrfuncError(f"{path} is not a file of `srfunc reference`.")
    if (version := record.get("version")) not in range(1, _VERSION + 1):
        raise SrfuncError(f"{path} has the format version {version!r}, and this srfunc reads 1 to {_VERSION}.")
    try:
        return _curve(record)
    except KeyError as error:
        raise SrfuncError(f"{path} is damaged: it lacks {error}.") from None
    except (TypeError, ValueError, OverflowError) as error:
        raise SrfuncError(f"{path} is damaged: {str(error).rstrip('.')}.") from None


def _numbers(record: dict[str, Any], key: str, *shape: int) -> Array:
    """A size of −1 stands for any."""
    values = np.asarray(record[key])
    fits = values.ndim == len(shape) and all(
        size in (-1, found) for size, found in zip(shape, values.shape, strict=True)
    )
    if not (fits and values.dtype.kind in "fi" and np.isfinite(values).all()):
        raise ValueError(
            f"{key!r} must be {'a list of finite numbers, of the right length' if shape else 'a finite number'}"
        )
    least, greatest = _RANGES[key]
    if np.any((values < least) | (values > greatest)):
        raise ValueError(f"{key!r} must be from {least:g} to {greatest:g}")
    return values.astype(float)


def _density(record: dict[str, Any]) -> AccurateDensity:
    species, exponents = read_species(record["system"]), _numbers(record, "exponents", -1)
    shells = shells_of_species(species)
    orbitals = _numbers(record, "orbitals", len(shells), len(exponents))
    if record["version"] > 1 and record["shells"] != _labels(shells):  # version 1 has only 1s² and 1s²2s²
        raise ValueError(f"the 'shells' of {species.name} must be {_labels(shells)}")
    for spin, l in {(shell.spin, shell.l) for shell in shells}:
        rows = orbitals[[(shell.spin, shell.l) == (spin, l) for shell in shells]]
        overlap = rows @ (math.gamma(l + 1.5) / 2 * np.add.outer(exponents, exponents) ** -(l + 1.5)) @ rows.T
        if not np.allclose(overlap, np.eye(len(rows)), atol=1e-8, rtol=0):
            raise ValueError("its orbitals are not orthonormal")
    return AccurateDensity(species, exponents, orbitals.T, float(_numbers(record, "inversion_error")))


def _point(record: dict[str, Any], radii: int) -> Point:
    mu = math.inf if record["mu"] == "inf" else float(_numbers(record, "mu"))
    integrand = _numbers(record, "integrand", radii).tolist() if radii and mu < math.inf else ()
    return Point._make((mu, *(float(_numbers(record, key)) for key in _NUMBERS), tuple(integrand)))


def _curve(record: dict[str, Any]) -> Curve:
    interaction, radii = record["interaction"], tuple(_numbers(record, "radii", -1).tolist())
    fractions = tuple(_numbers(interaction, "fractions", len(PROBES)).tolist())
    shape = Shape(str(interaction["name"]), float(_numbers(interaction, "scale")), fractions)
    points = tuple(sorted(_point(point, len(radii)) for point in record["points"]))
    if len({point.mu for point in points if point.mu > 0}) < len(points):
        raise ValueError("its values of μ must be above 0, and all different")
    if points and points[-1].mu == math.inf and not points[-1].energy < -1e-6:
        raise ValueError("its Coulomb correlation energy must be below 0")
    return Curve(_density(record), shape, str(record["method"]), radii, points)
