"""pylibxc's `LibXCFunctional` for srfunc's functionals. It needs neither pylibxc nor Libxc."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Mapping, MutableMapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from srfunc.errors import SrfuncError, warn
from srfunc.functional import Functional
from srfunc.functional.hosting import exact_part, plain_vv10, require_ingredients
from srfunc.functional.ingredients import layout
from srfunc.functional.lookup import as_functional
from srfunc.interaction import Interaction
from srfunc.support import names
from srfunc.support.arrays import Array, real_array
from srfunc.support.units import without_units

__all__ = ["LibXCFunctional", "flags"]

_SPINS = {"unpolarized": 1, "polarized": 2}
_KINDS = {"x": 0, "c": 1, "xc": 2}
_FAMILIES = {"lda": 1, "gga": 2, "mgga": 4, "hyb_gga": 32, "hyb_mgga": 64, "hyb_lda": 128}
_BITS = {"have_exc": 0, "have_vxc": 1, "have_fxc": 2, "have_kxc": 3, "have_lxc": 4, "3d": 7}
_BITS |= {"hyb_cam": 8, "hyb_camy": 9, "vv10": 10, "needs_laplacian": 15, "needs_tau": 16}
_BITS |= {"1d": 5, "2d": 6, "hyb_lc": 11, "hyb_lcy": 12, "stable": 13, "development": 14, "enforce_fhc": 17}
#: The constants of `pylibxc.flags` that hosts compare with.
flags = SimpleNamespace(
    XC_EXCHANGE=_KINDS["x"],
    XC_CORRELATION=_KINDS["c"],
    XC_EXCHANGE_CORRELATION=_KINDS["xc"],
    XC_KINETIC=3,
    **{f"XC_{name.upper()}": number for name, number in _SPINS.items()},
    **{f"XC_FAMILY_{name.upper()}": number for name, number in _FAMILIES.items()},
    **{f"XC_FLAGS_{name.upper()}": 1 << bit for name, bit in _BITS.items()},
)
# Libxc's two names for μ.
_OMEGA = ("_omega", "short_range_omega")


class _Unknown(SrfuncError, KeyError):
    """Where pylibxc raises a KeyError."""

    __str__ = SrfuncError.__str__


class LibXCFunctional:
    """`func_name` is a name, with options as in "mu-pbe:part=x", or a `Functional`.

    `spin` is "unpolarized" or 1, "polarized" or 2. μ is the external parameter `_omega`. Only a hybrid has a
    default for it.
    """

    def __init__(self, func_name: str | Functional, spin: str | int) -> None:
        try:
            self.functional = as_functional(func_name)
        except SrfuncError as error:
            raise _Unknown(*error.args) from None
        number = _SPINS.get(spin.lower()) if isinstance(spin, str) else spin
        if number not in (1, 2):
            raise _Unknown(f'spin must be "unpolarized" or 1, or "polarized" or 2; got {spin!r}.')
        require_ingredients(self.functional, layout.LIBXC_INPUTS["mgga"], "Libxc's interface")
        self._spin, self._first_mu = int(number), self.functional.mu
        self._outputs = [_widths(self.functional.family, self._spin, order) for order in range(layout.MAX_ORDER + 1)]

    def compute(
        self,
        inp: Any,
        output: MutableMapping[str, Any] | None = None,
        do_exc: bool = True,
        do_vxc: bool = True,
        do_fxc: bool = False,
        do_kxc: bool = False,
        do_lxc: bool = False,
    ) -> dict[str, Array]:
        """The chosen orders as (N, components) arrays, from `rho`, `sigma`, `lapl` and `tau` in `inp`, flat or not.

        As in pylibxc, `output` receives new arrays under their keys, and None under those of the other orders.
        """
        if self.functional.follows_mu:
            self._omega()
        orders = [order for order, wanted in enumerate((do_exc, do_vxc, do_fxc, do_kxc, do_lxc)) if wanted]
        found = self.functional.evaluate(order=max(orders, default=0), **self._read(inp))
        count = len(found["zk"])
        results = {
            key: found[key].reshape(count, width) if key in found else np.zeros((count, width))
            for order in orders
            for key, width in self._outputs[order].items()
        }
        if output is not None:
            output.update({key: results.get(key) for widths in self._outputs for key in widths})
        return results

    def _read(self, inp: Any) -> dict[str, Any]:
        given = inp if isinstance(inp, Mapping) else {"rho": inp}
        if "rho" not in given:
            raise _Unknown(f"The input must hold the density under the key 'rho'; it has {list(given)}.")
        arrays = {}
        for name in self.functional.ingredients:
            if given.get(name) is not None:
                arrays[name] = _by_point(real_array(given[name], name), name, layout.columns(name, self._spin))
        if "tau" in arrays:  # from a plane-wave host it dips below 0, which Libxc accepts
            arrays["tau"] = arrays["tau"].clip(min=0)
        return arrays

    def _omega(self) -> float:
        if self.functional.mu is None:
            raise SrfuncError(f'{self.functional.name} has no default μ. Call set_ext_params({{"_omega": mu}}) first.')
        return self.functional.mu

    def get_ext_param_names(self) -> list[str]:
        return [_OMEGA[0]] * self.functional.follows_mu

    def get_ext_param_descriptions(self) -> list[str]:
        return ["Range-separation parameter mu, in 1/bohr"] * self.functional.follows_mu

    def get_ext_param_default_values(self) -> list[float]:
        """The μ that it was made with, or NaN."""
        return [math.nan if self._first_mu is None else self._first_mu] * self.functional.follows_mu

    def set_ext_params(self, ext_params: Any) -> None:
        """Set μ, as [mu] or {"_omega": mu}. 0 is the Coulomb limit."""
        if not self.functional.follows_mu:
            raise SrfuncError(f"{self.functional.name} has no external parameters: no term of it has a free μ.")
        values = ext_params
        if isinstance(ext_params, Mapping):
            for name in ext_params.keys() - set(_OMEGA):
                raise _Unknown(*names.unknown("external parameter", name, _OMEGA[:1]).args)
            values = list(ext_params.values())
        if real_array(without_units(values), "ext_params").shape != (1,):
            raise SrfuncError(f'There is one external parameter: give [mu] or {{"_omega": mu}}, not {ext_params!r}.')
        self.functional = self.functional.with_mu(values[0])

    def set_dens_threshold(self, dens_threshold: float) -> None:
        self.functional = self.functional.with_threshold(dens_threshold)

    def set_zeta_threshold(self, zeta_threshold: float) -> None:
        warn("The zeta threshold has no effect: srfunc takes an empty spin as it is.")

    def set_sigma_threshold(self, sigma_threshold: float) -> None:
        warn("The sigma threshold has no effect: srfunc takes sigma down to 0.")

    def set_tau_threshold(self, tau_threshold: float) -> None:
        if "tau" in self.functional.reads:
            warn("The tau threshold has no effect: srfunc bounds tau by sigma/8rho alone.")

    def set_fhc_enforcement(self, enforce_fhc: bool) -> None:
        if "tau" in self.functional.reads and not enforce_fhc:
            raise SrfuncError("srfunc always keeps tau at or above sigma/8rho. That bound cannot be switched off.")

    def get_name(self) -> str:
        return self.functional.name

    def get_number(self) -> int:
        """−1, Libxc's answer for a functional that it has no number for."""
        return -1

    def get_kind(self) -> int:
        return _KINDS[self.functional.part]

    def get_family(self) -> int:
        """That of a hybrid if it declares exact exchange. Libxc's own short-range functionals declare none."""
        return _FAMILIES["hyb_" * self._has_exact_exchange + self.functional.family]

    @property
    def _has_exact_exchange(self) -> bool:
        return self.functional.is_hybrid and any(self.functional.exact_exchange)

    def get_flags(self) -> int:
        f = self.functional
        separated = self._has_exact_exchange and not f.exact_exchange.is_global
        kinds = {"hyb_cam": separated and _is_erf(f.interaction), "hyb_camy": separated and f.interaction == "yukawa"}
        kinds |= {"vv10": bool(f.vv10), "3d": True}
        kinds |= {"needs_laplacian": "lapl" in f.ingredients, "needs_tau": "tau" in f.ingredients}
        orders = (2 << min(term.definition.max_order for term in f.terms)) - 1
        return orders | sum(1 << _BITS[name] for name, holds in kinds.items() if holds)

    def get_cam_coef(self) -> tuple[float, float, float]:
        """(ω, α, β): exact exchange is α at long range and α + β at short range. If none is declared, (μ, 1, −1)."""
        f = self.functional
        if f.follows_mu:
            self._omega()
        if f.is_hybrid:
            (short, long), mu, interaction = f.exact_exchange, *exact_part(f)[1:]
            if f.exact_exchange.is_global or _is_erf(interaction) or interaction == "yukawa":
                return mu, long, short - long
            raise SrfuncError(f"get_cam_coef has no words for the interaction {interaction}, only for erf and Yukawa.")
        exchange = [term for term in f.terms if term.part != "c"]
        whole = all(t.fixed_mu is None for t in exchange) and math.isclose(sum(t.weight for t in exchange), 1)
        if not whole or not all(_is_erf(term.interaction) for term in exchange):
            raise SrfuncError(
                f"get_cam_coef is for hybrids, and for functionals that hold the whole short-range exchange of "
                f"erf(μr)/r. {f!r} is neither. Add a srfunc.ExactExchange to it."
            )
        return self._omega(), 1.0, -1.0

    def get_hyb_exx_coef(self) -> float:
        if not (self.functional.is_hybrid and self.functional.exact_exchange.is_global):
            raise SrfuncError(f"{self.functional.name} is no global hybrid. See get_cam_coef.")
        return self.functional.exact_exchange.long_range

    def get_vv10_coef(self) -> tuple[float, float]:
        """(b, C)."""
        found = self.functional.vv10
        if not found:
            raise SrfuncError(f"{self.functional.name} has no VV10 correlation.")
        if not (coefficients := plain_vv10(self.functional)):
            raise SrfuncError(f"{self.functional.name} has {' + '.join(map(str, found))}, which (b, C) cannot tell.")
        return coefficients

    def aux_funcs(self, return_ids: bool = False) -> None:
        """None: it is no mixture of Libxc's functionals."""

    def get_references(self) -> list[str]:
        return [str(citation) for citation in self.functional.citations]

    def get_doi(self) -> list[str]:
        return [citation.doi for citation in self.functional.citations]

    def get_key(self) -> list[str]:
        return [citation.key for citation in self.functional.citations]

    def get_bibtex(self) -> list[str]:
        return [citation.bibtex() for citation in self.functional.citations]

    def describe(self) -> str:
        summaries = dict.fromkeys(term.definition.summary for term in self.functional.terms)
        attributes = {"Name": "; ".join(summaries), "Kind": self.get_kind(), "Family": self.get_family()}
        lines = [f"Functional ID: {self.get_number()}", f"Functional Name: {self.get_name()}", "Attributes:"]
        lines += [f"{label:>8}: {value}" for label, value in attributes.items()]
        return "\n".join([*lines, "Citations:", *(f"   {reference}" for reference in self.get_references())])

    def __repr__(self) -> str:
        return f"<{__name__}.LibXCFunctional ({self.get_name()}), spin {self._spin}, mu {self.functional.mu}>"


def _is_erf(interaction: Interaction | None) -> bool:
    return interaction is not None and tuple(interaction.erf_terms) == ((1, 1, 0),)


def _by_point(array: Array, name: str, width: int) -> Array:
    if width == 1:
        return array.reshape(-1)
    if array.ndim > 1 and array.shape[0] == width and array.shape[-1] != width and array.size > width:
        raise SrfuncError(
            f"{name} has the shape {array.shape}, with the spins first. Libxc has them last: transpose it."
        )
    if array.size % width:
        raise SrfuncError(f"With two spins, {name} needs {width} values for each point; got {array.size} in all.")
    return array.reshape(-1, width)


def _widths(family: str, spins: int, order: int) -> dict[str, int]:
    """The components of each output of one order."""
    columns = {name: layout.columns(name, spins) for name in layout.LIBXC_INPUTS[family]}
    widths = {}
    for counts in map(Counter, itertools.combinations_with_replacement(columns, order)):
        widths[layout.key(counts)] = math.prod(math.comb(columns[name] + k - 1, k) for name, k in counts.items())
    return widths
