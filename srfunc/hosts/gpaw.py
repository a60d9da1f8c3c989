"""A functional for GPAW's calculator and its radial atom solver. It is the semilocal part alone."""

from __future__ import annotations

from typing import Any

from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.hosts.semilocal import import_host, read_functional
from srfunc.support.arrays import Array

__all__ = ["XCKernel", "xc_functional"]


def xc_functional(functional: Functional | str, *, setups: str | None = None, **keywords: Any) -> Any:
    """What GPAW takes as `xc=`.

    `setups` names the functional whose PAW datasets are used: by default "LDA" for an LDA and else "PBE".
    Other keywords, such as a GGA's `stencil`, go to GPAW.
    """
    kernel = XCKernel(functional)
    return _wrapped(kernel, setups or ("LDA" if kernel.type == "LDA" else "PBE"), keywords)


def _wrapped(kernel: XCKernel, setups: str, keywords: dict[str, Any]) -> Any:
    """GPAW's legacy calculator and its atom solver take a functional; its present calculator, a maker of one."""
    semilocal: Any = getattr(import_host("gpaw.xc"), kernel.type)
    maker: Any = import_host("gpaw.dft").XC

    class ShortRange(semilocal, maker):
        def functional(self, *, collinear: bool, atoms: Any = None) -> Any:
            if not collinear:
                raise SrfuncError(f"{kernel.functional.name} is for collinear spins. Give one moment for each atom.")
            return _wrapped(kernel, setups, keywords)

        def get_setup_name(self) -> str:
            return setups

        def todict(self) -> dict[str, Any]:
            return {"name": kernel.name}

        def __reduce__(self) -> tuple[Any, ...]:
            return _wrapped, (kernel, setups, keywords)

    return ShortRange(kernel, **keywords)


class XCKernel:
    """What GPAW calls a kernel: a functional on a grid. The calculator wants it wrapped, as `xc_functional` does."""

    def __init__(self, functional: Functional | str) -> None:
        f = read_functional(functional, "GPAW", ("rho", "sigma", "tau"))
        if f.mu is None and f.follows_mu:
            raise SrfuncError(f"{f.name} has no default μ, and GPAW cannot pass one. Give mu= to get_functional.")
        self.functional, self.type = f, f.needs.upper()
        # Never "LDA" or "PBE": by those names GPAW picks its own code, and does so again on a restart.
        self.name = f"srfunc {f.name} (part {f.part}, {f.interaction}, mu {f.mu})"

    def calculate(
        self,
        e_g: Array,
        n_sg: Array,
        dedn_sg: Array,
        sigma_xg: Array | None = None,
        dedsigma_xg: Array | None = None,
        tau_sg: Array | None = None,
        dedtau_sg: Array | None = None,
    ) -> None:
        """Add to the derivative by the density. Overwrite the energy per volume and the other derivatives."""
        sigma = None if sigma_xg is None else _points_first(sigma_xg)
        tau = None if tau_sg is None else _points_first(tau_sg).clip(min=0)  # interpolated, it dips below 0
        found = self.functional.evaluate(_points_first(n_sg), sigma, tau=tau)
        e_g[...] = found["zk"].reshape(e_g.shape) * n_sg.clip(min=0).sum(axis=0)
        dedn_sg += found["vrho"].T.reshape(n_sg.shape)
        for key, array in (("vsigma", dedsigma_xg), ("vtau", dedtau_sg)):
            if array is not None:
                array[...] = found[key].T.reshape(array.shape) if key in found else 0


def _points_first(array: Array) -> Array:
    return array.reshape(-1) if len(array) == 1 else array.reshape(len(array), array[0].size).T
