"""The atoms and orbitals of a file, through qc-iodata. Importing this needs it, and PySCF."""

from __future__ import annotations

import copy
import importlib
import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from iodata.convert import HORTON2_CONVENTIONS, convert_conventions
from iodata.utils import LineIterator, LoadError

from srfunc.atoms.readers.files import at_line
from srfunc.atoms.readers.gaussian.basis import cartesian_names, check_shells
from srfunc.atoms.readers.gaussian.contents import Centre, Contents, Correlated, Shell
from srfunc.atoms.readers.iodata.texts import BREAK, PREPARE, Prepared
from srfunc.errors import SrfuncError
from srfunc.support.arrays import Array


def read_orbitals(text: str, name: str, format: str) -> Contents:
    # On a damaged file, qc-iodata raises whatever Python does.
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            prepared = PREPARE[format]("\n".join(line.rstrip() for line in text.split("\n")), name)
            return _contents(_parse(prepared.text, name, format), prepared, name, format)
    except SrfuncError:
        raise
    except Exception as error:
        raise SrfuncError(f"{name}: {_damage(error, format)}") from error


def _parse(text: str, name: str, format: str) -> dict[str, Any]:
    position, ended = 0, False

    def lines() -> Iterator[str]:
        nonlocal position, ended
        for line in text.split("\n"):
            position += 1
            if line or format == "mwfn":  # whose reader counts its blank lines
                yield from (piece + "\n" for piece in line.split(BREAK))
        ended = True

    source = LineIterator(name)
    source.fh = lines()
    reader = importlib.import_module(f"iodata.formats.{'molekel' if format == 'mkl' else format}")
    try:
        # The dialects of mkl are Molden's, and are told apart in the same way.
        return reader.load_one(source, **({"norm_threshold": math.inf} if format == "mkl" else {}))
    except Exception as error:
        if ended:
            raise
        raise at_line(name, position, _damage(error, format)) from error


def _damage(error: Exception, format: str) -> str:
    if isinstance(error, StopIteration):
        cause = "it ends before all its data"
    elif isinstance(error, KeyError):
        cause = "text stands outside any section" if error.args[0] is None else f"{error} is missing or unknown"
    else:
        cause = str(error.args[0] if isinstance(error, LoadError) else error)
    return f"this {format} file is cut off or damaged: {' '.join(cause.split())[:200].rstrip('.')}."


def _contents(data: dict[str, Any], prepared: Prepared, name: str, format: str) -> Contents:
    mo, elements = data["mo"], data["atnums"]
    charges = prepared.charges or data.get("atcorenums", elements)
    atoms = zip(elements, charges, data["atcoords"], strict=True)
    centres = {i: Centre(int(element), float(charge), list(place)) for i, (element, charge, place) in enumerate(atoms)}
    shells = [
        Shell(int(shell.icenter), int(l), kind == "p", list(zip(shell.exponents, column, strict=True)))
        for shell in data["obasis"].shells
        for l, kind, column in zip(shell.angmoms, shell.kinds, shell.coeffs.T, strict=True)
    ]
    check_shells(shells, name)
    order, factors = _to_molden_order(data["obasis"], shells)
    norms = np.repeat([_norm(shell) for shell in shells], [shell.size for shell in shells])
    factors = factors * (1 if format == "mkl" else norms)
    occupations = np.array(mo.occs if prepared.occupations is None else prepared.occupations, dtype=float)
    correlated = None
    if prepared.method:
        total, spin = (data["one_rdms"].get(key) for key in ("post_scf_ao", "post_scf_spin_ao"))
        scale, place = np.outer(factors, factors), np.ix_(order, order)
        correlated = Correlated(prepared.method, total[place] * scale, None if spin is None else spin[place] * scale)
    primitives = [pair for shell in shells for pair in shell.primitives]
    for problem, sound in {
        "an atom has no known element or place": all(
            0 <= centre.element <= 118 and _finite([centre.charge, *centre.position]) for centre in centres.values()
        ),
        "a shell is on no atom": all(shell.atom in centres for shell in shells),
        "a shell has no valid exponents and coefficients": _finite(primitives) and _finite(norms) and norms.all(),
        "the orbitals do not fit the basis": mo.coeffs.shape == (len(order), len(occupations)),
        "an orbital's coefficient is no number": _finite(mo.coeffs),
        "a density matrix holds what is no number": all(map(_finite, data.get("one_rdms", {}).values())),
        "an occupation is not from 0 to 2": np.all((occupations > -0.1) & (occupations < 2.1)),
    }.items():
        if not sound:
            raise ValueError(problem)
    return Contents(
        format,
        centres,
        shells,
        mo.coeffs[order] * factors[:, None],
        occupations,
        np.arange(len(occupations)) >= mo.norba,
        guessed_spins=format == "wfn" and "mo_spin" not in data["extra"],
        has_dialects=format == "mkl",
        stated=prepared.stated,
        correlated=correlated,
        remarks=prepared.remarks,
    )


def _finite(values: Any) -> bool:
    return bool(np.all(np.abs(values) < 1e30))


def _to_molden_order(basis: Any, shells: list[Shell]) -> tuple[Array, Array]:
    """A permutation and signs. Pure functions are in Molden's order in qc-iodata's own convention."""
    wanted = HORTON2_CONVENTIONS | {(l, "c"): cartesian_names(l) for l in {shell.l for shell in shells}}
    basis = copy.copy(basis)
    basis.conventions = HORTON2_CONVENTIONS | basis.conventions  # that of mwfn lacks pure h
    return convert_conventions(basis, wanted)


def _norm(shell: Shell) -> float:
    """Of a contraction of normalised primitives, which PySCF would scale to 1. NaN unless the exponents are above 0."""
    a, c = np.array(shell.primitives).T
    roots = np.sqrt(a)
    return float(np.sqrt(c @ (2 * np.outer(roots, roots) / np.add.outer(a, a)) ** (shell.l + 1.5) @ c))
