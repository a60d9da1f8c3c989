"""A kernel that is ready to evaluate."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from srfunc import uniform
from srfunc.errors import SrfuncError, warn
from srfunc.kernel import arguments, fourier
from srfunc.kernel.model import Model
from srfunc.maths import Value
from srfunc.support.arrays import Array

# These stand for 0 and ∞, so that a formula needs no special cases. An F above _DIVERGED there has no limit.
LEAST, GREATEST, _DIVERGED = 1e-30, 1e30, 1e12


class RealSpace(NamedTuple):
    """A function of r: `regular` + `delta_weight` δ³(r), in hartree and hartree bohr³."""

    regular: Array
    delta_weight: Array


class Kernel(Model):
    """An exchange-correlation kernel f_xc(q, iu) = −(4π/k_F²) F of the unpolarised gas, from `srfunc.get_kernel`.

    A subclass needs `name` and `reduced`. Its methods ask by name for what they need of `rs`, `Q` = q/k_F,
    `w` = u/k_F² and `mu`, and get arrays that broadcast; `mu` is None for the Coulomb interaction. Annotated class
    attributes are its options.
    """

    #: reduced(self, rs, Q, w, mu) gives F. With `w` the kernel is dynamic; with `mu` it has a long-range form.
    reduced: Callable[..., Value]
    #: Optional: transform(self, rs, r, w, mu) gives f_xc(r) in closed form, as (regular part, weight of δ).
    transform: Callable[..., tuple[Value, Value]]
    #: Optional: corner(self, rs, mu) gives the Q at which F has a kink, or NaN for none. Integrals split there.
    corner: Callable[..., Value]
    #: Optional: doubt(self, rs, mu) gives the text of a warning, or None.
    doubt: Callable[..., str | None]

    def evaluate(self, rs: ArrayLike, q: ArrayLike, u: ArrayLike = 0.0) -> Array:
        """f_xc(q, iu) in hartree bohr³, for q in 1/bohr and u in hartree. The arguments broadcast."""
        rs, q, u = arguments.read_variables(rs=rs, q=q, u=u)
        self.warn_of_doubts(rs)
        kf = uniform.fermi_wavevector(rs)
        with np.errstate(over="ignore"):  # a huge q or u may as well be infinite
            return 0.0 - 4 * math.pi / kf**2 * self.scaled(rs, q / kf, u / kf**2)

    def real_space(self, rs: ArrayLike, r: ArrayLike, u: ArrayLike = 0.0) -> RealSpace:
        """f_xc(r, iu) at distances r > 0 in bohr, and apart from it the weight of δ³(r), which has no axis for r."""
        rs, r, u = arguments.read_variables(rs=rs, r=r, u=u)
        self.warn_of_range(rs)
        w = np.minimum(u, GREATEST) / uniform.fermi_wavevector(rs) ** 2 * (not self.static)
        regular, weight = np.zeros(np.broadcast_shapes(w.shape, r.shape)), np.zeros(w.shape)
        for sign, mu in self._terms():
            closed = hasattr(self, "transform")
            found = self._call("transform", rs=rs, r=r, w=w, mu=mu) if closed else self._transform(rs, r, w, mu)
            regular, weight = regular + sign * found[0], weight + sign * found[1]
        self._require(np.isfinite(regular + weight), "is undefined in real space", rs=rs, r=r, u=u)
        return RealSpace(regular[()], weight[()])

    def effective_interaction(self, rs: ArrayLike, r: ArrayLike, u: ArrayLike = 0.0) -> RealSpace:
        """v(r) + f_xc(r, iu), where v is the kernel's own interaction: Coulomb, long-range or short-range."""
        regular, weight = self.real_space(rs, r, u)
        r = arguments.read_variable(r, "r")
        for sign, mu in self._terms():
            regular = regular + sign * (1 / r if mu is None else self.interaction.potential(r, mu))
        return RealSpace(regular, weight)

    def scaled(self, rs: Value, Q: Value, w: Value = 0.0, coupling: Value = 1.0) -> Array:
        """F(Q, w; λr_s, μ/λ): the kernel of the interaction λv is −(4πλ/k_F²) times this. It gives no warnings."""
        rs, Q, w = rs * np.asarray(coupling, float), np.asarray(Q, float), np.asarray(w, float)
        total = np.zeros(np.broadcast_shapes(rs.shape, Q.shape, w.shape))
        for sign, mu in self._terms(coupling):
            total += sign * self._reduced(rs, Q, w, mu)
        return total[()]

    def scaled_corner(self, rs: Value, coupling: Value = 1.0) -> Array:
        """The Q of the kink of `scaled`, or 0 where it has none. A complement has Coulomb's kink besides."""
        return self._corner(rs * np.asarray(coupling, float), self.mu / coupling if self._is_screened else None)

    def combine(self, function: Callable[[Array, Value], Sequence[Value]], rs: ArrayLike, count: int) -> list[Array]:
        """The `count` values of `function(rs, mu)` for this kernel's interaction: a complement's are differences."""
        rs = self.warn_of_range(rs)
        totals = [np.zeros_like(rs)[()]] * count
        for sign, mu in self._terms():
            with np.errstate(all="ignore"):
                totals = [total + sign * value for total, value in zip(totals, function(rs, mu), strict=True)]
        self._require(np.isfinite(totals).all(axis=0), "is undefined", rs=rs)
        return totals

    def warn_of_range(self, rs: ArrayLike) -> Array:
        """Check r_s, warn if it or μ is outside the model's range, and return it as an array."""
        rs = arguments.read_variable(rs, "rs")
        checks = [("rs", rs, self.rs_range)] + [("μ", np.array(self.mu), self.mu_range)] * self._is_screened
        for name, values, (least, greatest) in checks:
            outside = values[(values < least) | (values > greatest)]
            if outside.size:
                span = f"{least:g} ≤ " * (least > 0) + name + f" ≤ {greatest:g}" * (greatest < math.inf)
                warn(f"{self.label} is valid for {span}; at {name} = {outside[0]:g} it is an extrapolation.")
        return rs

    def warn_of_doubts(self, rs: ArrayLike) -> None:
        """The same, followed by the warnings of the model's own `doubt`."""
        rs = self.warn_of_range(rs)
        for _, mu in self._terms() if hasattr(self, "doubt") else ():
            if message := self._call("doubt", rs=rs, mu=mu):
                warn(message)

    @property
    def _is_screened(self) -> bool:
        return not self.is_coulomb and self.mu != 0

    def _terms(self, coupling: Value = 1.0) -> list[tuple[int, Value]]:
        """The kernel as a sum over interactions, (sign, μ) for each. Nothing is left of one at μ = 0."""
        if self.is_coulomb:
            return [] if self.complement else [(1, None)]
        long_range = [(-1 if self.complement else 1, np.asarray(self.mu / coupling))] if self.mu else []
        return [(1, None), *long_range] if self.complement else long_range

    def _call(self, method: str, **variables: Any) -> Any:
        with np.errstate(all="ignore"):  # the callers look at what comes out
            return getattr(self, method)(**{name: variables[name] for name in self._variables[method]})

    def _require(self, good: Value, problem: str, **point: Value) -> None:
        if not np.all(good):
            place = arguments.first_point(~good, **point)
            raise SrfuncError(f"{self.label} {problem} at {place}. Stay nearer to its range, or use another kernel.")

    def _reduced(self, rs: Array, Q: Array, w: Array, mu: Value) -> Array:
        frequency = np.zeros(()) if self.static else np.minimum(w, GREATEST)
        F = np.asarray(self._call("reduced", rs=rs, Q=np.clip(Q, LEAST, GREATEST), w=frequency, mu=mu))
        if F.dtype.kind not in "fiu":
            raise SrfuncError(
                f"The method `reduced` of the kernel {self.name} must return real numbers, not {F.dtype}."
            )
        if not np.abs(F).max(initial=0) < _DIVERGED:
            point = {"rs": rs, "q/kF": Q, "u/kF²": w}
            self._require(~np.isnan(F), "is undefined", **point)
            inside = (Q >= LEAST) & (Q <= GREATEST) & (w <= GREATEST)
            self._require(np.abs(F) < np.where(inside, np.inf, _DIVERGED), "diverges", **point)
        return F

    def _corner(self, rs: Array, mu: Value) -> Array:
        corner = self._call("corner", rs=rs, mu=mu) if hasattr(self, "corner") else 0.0
        return np.nan_to_num(corner + np.zeros_like(rs), posinf=0.0)

    def _transform(self, rs: Array, r: Array, w: Array, mu: Value) -> tuple[Array, Array]:
        """By quadrature, once for each pair of r_s and w."""
        contact = self._reduced(rs, np.array(np.inf), w, mu)
        every_rs, every_r, every_w = np.broadcast_arrays(rs, r, w)
        regular = np.empty(every_r.shape)
        for one_rs, one_w in set(zip(every_rs.flat, every_w.flat, strict=True)):
            chosen = (every_rs == one_rs) & (every_w == one_w)
            regular[chosen] = self._regular_part(np.array(one_rs), every_r[chosen], np.array(one_w), mu)
        return regular, -4 * math.pi / uniform.fermi_wavevector(rs) ** 2 * contact

    def _regular_part(self, rs: Array, r: Array, w: Array, mu: Value) -> Array:
        contact = self._reduced(rs, np.array(np.inf), w, mu)

        def decaying(Q: Array) -> Array:
            return self._reduced(rs, Q, w, mu) - contact + np.zeros_like(Q)

        R, greatest = uniform.fermi_wavevector(rs) * r, 2.0**14 * min(math.sqrt(1 + w), 64)
        return -2 / (math.pi * r) * fourier.sine_transform(decaying, R, greatest, float(self._corner(rs, mu)))
