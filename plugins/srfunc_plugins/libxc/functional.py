"""One functional of Libxc as an `ArrayFunctional`."""

import functools
import re
from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from srfunc import ArrayFunctional, Citation, Correction, ExactExchange, Interaction, Option, SrfuncError
from srfunc_plugins.libxc import library

Arrays = dict[str, np.ndarray]

# The constants of Libxc's xc.h.
_PARTS = {0: "x", 1: "c", 2: "xc"}
_FAMILIES = {1: "lda", 2: "gga", 4: "mgga", 32: "gga", 64: "mgga", 128: "lda"}
_NEEDS = {"lapl": 1 << 15, "tau": 1 << 16}
_THREE_DIMENSIONS, _ERF_HYBRID, _YUKAWA_HYBRID, _VV10 = 1 << 7, 1 << 8 | 1 << 11, 1 << 9 | 1 << 12, 1 << 10
_ORDERS = ("do_exc", "do_vxc", "do_fxc", "do_kxc", "do_lxc")

_CAVEATS = {
    "lda_c_pmgb06": "is the long-range correlation, which is 0 at μ = 0. The short-range one is libxc:LDA_C_PW_ERF."
}

_RESERVED = ("name", "mu", "interaction", "part", "threshold", "order", "inputs")
_USUAL_THRESHOLD = 1e-15
# Where Libxc gives NaN, the point is moved off the edge of its domain by each of these shares in turn.
_SHARES = (1e-15, 1e-13, 1e-11)
# Where μ is this many times n^⅓, a short-range energy is under 1e-6 of the Coulomb one, and a NaN counts as 0.
_FADED = 1e4
# Some of Libxc's formulas divide by ω. This is the Coulomb limit to the last digit.
_LEAST_OMEGA = 1e-24


def _is_range(name: str, description: str) -> bool:
    """Becke's 1986 functionals have an exponent that is also called `_omega`."""
    return "omega" in name.lower() and "exponent" not in description.lower()


def _option_name(parameter: str) -> str:
    """`_kappa` is kappa, `_a[0]` is a_0, and `_mu` is libxc_mu."""
    name = re.sub(r"\W+", "_", parameter).strip("_")
    return f"libxc_{name}" if name.lower() in _RESERVED else name


def _refusal(handle: Any) -> str:
    if handle.get_family() not in _FAMILIES:
        return "is no LDA, GGA or meta-GGA"
    if handle.get_kind() not in _PARTS:
        return "is a kinetic energy"
    if not handle.get_flags() & _THREE_DIMENSIONS:
        return "is for one or two dimensions"
    return "" if handle.get_flags() & 1 else "is a potential with no energy"


def _left_to_host(handle: Any, is_hybrid: bool) -> tuple[float, ExactExchange | None, list[Correction]]:
    """The ω of its exact exchange, the fractions, and its VV10."""
    flags, omega, exact, getters = handle.get_flags(), 0.0, None, handle
    if hasattr(handle, "xc_func"):  # pylibxc's getters keep the values from before `set_ext_params`
        now = handle.xc_func.contents
        getters = SimpleNamespace(
            get_cam_coef=lambda: (now.cam_omega, now.cam_alpha, now.cam_beta),
            get_hyb_exx_coef=lambda: now.cam_alpha,
            get_vv10_coef=lambda: (now.nlc_b, now.nlc_C),
        )
    if flags & (_ERF_HYBRID | _YUKAWA_HYBRID):
        omega, alpha, beta = getters.get_cam_coef()
        exact = ExactExchange(alpha + beta, alpha)
    elif is_hybrid:
        exact = ExactExchange(*[getters.get_hyb_exx_coef()] * 2)
    vv10 = dict(zip("bC", getters.get_vv10_coef(), strict=True)) if flags & _VV10 else None
    return omega, exact, [Correction("vv10", **vv10)] if vv10 else []


def _without_nans(run: Callable[[Arrays], Arrays], inputs: Mapping[str, np.ndarray], mu: float) -> Arrays:
    """Libxc's results, mended where it gives NaN: at an empty spin channel, cancelling spin gradients or a huge μ."""
    outputs, rho = run(dict(inputs)), inputs["rho"]
    if all(np.isfinite(values).all() for values in outputs.values()):
        return outputs
    n = rho.reshape(len(rho), -1).sum(axis=1, keepdims=True)
    for share in _SHARES if rho.ndim == 2 else ():
        nearby = {**inputs, "rho": np.maximum(rho, share * n)}
        if "sigma" in inputs:
            nearby["sigma"] = inputs["sigma"] * (1, 1 - share, 1)
        for key, values in run(nearby).items():
            outputs[key] = np.where(np.isfinite(outputs[key]), outputs[key], values)
    has_faded = mu > _FADED * np.cbrt(n)
    return {key: np.where(has_faded & ~np.isfinite(values), 0, values) for key, values in outputs.items()}


class LibxcFunctional(ArrayFunctional):
    """It holds no state of Libxc's: each call makes its own, so threads can share it."""

    def __init__(self, source: library.Library, name: str) -> None:
        self._open, self._libxc_name, self.name = source.open, name, f"libxc:{name.upper()}"
        handle = source.open(name, "unpolarized")
        if reason := _refusal(handle):
            raise SrfuncError(f"{self.name} {reason}. Choose a 3D exchange or correlation energy.")
        self.summary, flags = handle.get_name(), handle.get_flags()
        self.family, self.parts = _FAMILIES[handle.get_family()], (_PARTS[handle.get_kind()],)
        self.max_order = max(order for order in range(len(_ORDERS)) if flags >> order & 1)
        if self.family == "mgga":
            self.max_order = min(self.max_order, 3)  # Libxc's versions differ on the sizes of the fourth derivatives
            self.ingredients = [name for name, flag in _NEEDS.items() if flags & flag] or ["tau"]
        self.citations = tuple(
            Citation(text, doi=doi) for text, doi in zip(handle.get_references(), handle.get_doi(), strict=True)
        )
        described = zip(handle.get_ext_param_names(), handle.get_ext_param_descriptions(), strict=True)
        # The keyword that sets each of Libxc's parameters.
        self._keywords = ["mu" if _is_range(name, text) else _option_name(name) for name, text in described]
        self._defaults = list(map(float, handle.get_ext_param_default_values()))
        defaults = zip(self._keywords, self._defaults, strict=True)
        self.options = {key: Option(key, default) for key, default in defaults if key != "mu"}
        omega, self.exact_exchange, self.corrections = _left_to_host(handle, name.startswith("hyb_"))
        self.default_mu, self.uses_mu = omega or None, "mu" in self._keywords or omega > 0
        is_yukawa = flags & _YUKAWA_HYBRID or "yukawa" in self.summary.lower()
        self.interactions = ("yukawa",) if is_yukawa and self.uses_mu else ("erf",)
        self.caveat = _CAVEATS.get(name, "")

    def _handle(self, spins: int, mu: float, options: Mapping[str, Any]) -> Any:
        handle = self._open(self._libxc_name, "polarized" if spins == 2 else "unpolarized")
        if "mu" not in self._keywords and self.default_mu and mu != self.default_mu:
            raise SrfuncError(f"Libxc fixes the ω of {self.name} at {self.default_mu:g}, so μ cannot be {mu:g}.")
        if self._keywords:
            values = []
            for key, default in zip(self._keywords, self._defaults, strict=True):
                # A hybrid with two ω, as HSE03 is, keeps their ratio.
                stretch = default / self.default_mu if self.default_mu and default else 1.0
                values.append(max(mu * stretch, _LEAST_OMEGA) if key == "mu" else options[key])
            handle.set_ext_params(values)
        return handle

    def nonlocal_for(self, options: Mapping[str, Any]) -> tuple[ExactExchange | None, Sequence[Correction]]:
        if all(value == self.options[key].default for key, value in options.items()):
            return self.exact_exchange, self.corrections
        return _left_to_host(self._handle(1, self.default_mu or 1.0, options), self.exact_exchange is not None)[1:]

    def compute(
        self,
        inputs: Mapping[str, np.ndarray],
        *,
        mu: float,
        order: int,
        part: str,
        interaction: Interaction,
        threshold: float,
        **options: Any,
    ) -> Arrays:
        handle = self._handle(inputs["rho"].ndim, mu, options)
        if threshold < _USUAL_THRESHOLD:  # otherwise Libxc's own stands, which keeps each formula where it is stable
            handle.set_dens_threshold(max(threshold / 4, 1e-100))
        run = functools.partial(handle.compute, **{flag: k <= order for k, flag in enumerate(_ORDERS)})
        return _without_nans(run, inputs, mu)

    def __reduce__(self) -> tuple[Any, ...]:
        return find, (self._libxc_name,)


_functional = functools.cache(LibxcFunctional)


def find(text: str) -> LibxcFunctional:
    """The functional of that name or number. Pickles refer to this function by name: it must stay here."""
    source = library.load()
    return _functional(source, source.known_name(text))
