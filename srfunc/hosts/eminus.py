"""A functional for the plane-wave code eminus. It is the semilocal part alone."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from typing import Any

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.hosts.semilocal import import_host, read_functional

__all__ = ["xc_string"]

_registered: dict[str, Functional] = {}


def xc_string(functional: Functional | str) -> str:
    """Make a functional known to eminus, and return what its `SCF` takes as `xc=`.

    `scf.xc_params = {"mu": ...}` replaces the functional's μ. Exchange or correlation alone gives one key, which can
    be joined to another by a comma.
    """
    f = read_functional(functional, "eminus", ("rho", "sigma"))
    gradient = "sigma" in f.reads
    table = import_host("eminus.xc").IMPLEMENTED
    # eminus wants lower case, passes gradients only if a key holds "gga", and adds "_spin" for two spins.
    family = "gga" if gradient else "lda"
    key = _key(f, family)
    table[key] = table[f"{key}_spin"] = _callback(f, gradient)
    if f.part != "xc":
        return key
    # Its own filler for the second place counts as an LDA, and beside a GGA draws a warning.
    filler = f"{family}_srfunc_none"
    table[filler] = table[f"{filler}_spin"] = table["mock_xc"]
    return f"{key},{filler}"


def _key(f: Functional, family: str) -> str:
    """The same in every run, since saved calculations hold it, and never shared by two functionals."""
    key = f"{family}_{f.part}_srfunc_{hashlib.sha256(ascii((f, f.threshold)).encode()).hexdigest()[:8]}"
    while _registered.setdefault(key, f) != f:
        key += "_"
    return key


def _callback(f: Functional, gradient: bool) -> Callable[..., tuple[Any, Any, Any]]:
    backend = import_host("eminus.backend")

    def evaluate(n: Any, *, zeta: Any, dn_spin: Any, Nspin: int, mu: float | None = f.mu, **_: Any) -> Any:
        if mu is None and f.follows_mu:
            raise SrfuncError(
                f'{f.name} has no default μ. Give mu= to get_functional, or set xc_params = {{"mu": ...}}.'
            )
        rho, sigma = backend.to_np(n).reshape(-1), None
        if Nspin == 2:  # with one spin eminus passes ζ = 1, which does not mean a polarised density
            rho = rho[:, None] * (1 + backend.to_np(zeta).reshape(-1, 1) * [1, -1]) / 2
        if gradient:
            slopes = backend.to_np(dn_spin)
            sigma = np.sum(slopes[0] ** 2 if Nspin == 1 else slopes[[0, 0, 1]] * slopes[[0, 1, 1]], axis=-1).T
        found = f.evaluate(rho, sigma, mu=mu)
        by_sigma = backend.asarray(np.atleast_2d(found["vsigma"].T)) if gradient else None
        return backend.asarray(found["zk"]), backend.asarray(np.atleast_2d(found["vrho"].T)), by_sigma

    return evaluate
