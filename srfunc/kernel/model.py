"""What an author says about a kernel, and the settings that a user chooses for it."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, ClassVar, Self

from srfunc.errors import SrfuncError
from srfunc.interaction import Interaction, get_interaction
from srfunc.kernel import arguments, declaration
from srfunc.registry import registry
from srfunc.registry.entry import Entry, as_citations
from srfunc.registry.options import Option, settle

_PICKLE_VERSION = 1
_SWITCHES = {"static": Option("static", False), "complement": Option("complement", False)}


class Model(Entry):
    """The immutable part of `Kernel` that holds its declaration and its settings."""

    kind: ClassVar[str] = "kernel"
    options: Mapping[str, Option] = MappingProxyType({})
    #: The interactions that it was made for, if it takes `mu`; None for any.
    interactions: Sequence[str] | None = ("erf",)
    #: Outside these, it warns.
    rs_range: tuple[float, float] = (0.0, math.inf)
    mu_range: tuple[float, float] = (0.0, math.inf)
    #: Whether `reduced` takes a frequency, and whether it takes μ.
    dynamic: bool = False
    uses_mu: bool = False
    _variables: Mapping[str, tuple[str, ...]]

    mu: float | None
    interaction: Interaction
    static: bool
    complement: bool

    def __init_subclass__(cls) -> None:
        variables = cls._variables = {method: declaration.variables_of(cls, method) for method in declaration.VARIABLES}
        cls.dynamic, cls.uses_mu = "w" in variables["reduced"], "mu" in variables["reduced"]
        own = declaration.declared_options(cls, {*dir(Model), *inspect.get_annotations(Model), *variables})
        applies = {"static": cls.dynamic, "complement": cls.uses_mu}
        cls.options = MappingProxyType({**own, **{name: _SWITCHES[name] for name in applies if applies[name]}})
        cls.summary = vars(cls).get("summary") or (cls.__doc__ or "").strip().partition("\n")[0] or cls.summary
        cls.citations = as_citations(cls.citations)
        if isinstance(cls.interactions, str):
            cls.interactions = (cls.interactions,)

    def __init__(self, mu: float | None = None, interaction: str | Interaction = "erf", **options: Any) -> None:
        if not hasattr(self, "reduced"):
            raise SrfuncError(f"The kernel {type(self).__name__} needs a method `reduced(self, rs, Q)` that gives F.")
        values = settle({**self.options, **_SWITCHES}, options, self.name)
        vars(self).update(values, mu=arguments.read_mu(mu), interaction=get_interaction(interaction))
        self._require_supported_interaction()
        self.validate()

    def _require_supported_interaction(self) -> None:
        if not self.uses_mu and (self.complement or not self.is_coulomb or self.interaction != "erf"):
            able = [name for name in registry.names("kernel") if registry.get("kernel", name).uses_mu]
            raise SrfuncError(
                f"{self.name} is a kernel of the Coulomb gas: it takes no mu (μ), interaction or complement. "
                f"Leave that out, or use one of: {', '.join(able)}."
            )
        if self.interactions is not None and self.uses_mu and self.mu is not None:
            if self.interaction not in self.interactions:
                raise SrfuncError(
                    f"{self.name} does not support the interaction {self.interaction}: it was made for "
                    f"{' and '.join(self.interactions)}. Use that, or the kernel alda."
                )
        elif self.mu is None and (self.complement or self.interaction != "erf"):
            wanted = "The short-range complement" if self.complement else f"The interaction {self.interaction}"
            raise SrfuncError(f"{wanted} needs a μ. Give the kernel {self.name} one, with mu=.")

    def validate(self) -> None:
        """Override it to raise `SrfuncError` for settings that do not go together."""

    @property
    def is_coulomb(self) -> bool:
        """Whether its interaction is the whole of 1/r."""
        return self.mu is None or self.mu == math.inf

    @property
    def settings(self) -> dict[str, Any]:
        """The keywords that give this kernel."""
        return {name: getattr(self, name) for name in ("mu", "interaction", *self.options)}

    @property
    def label(self) -> str:
        """Text such as "toulouse:mu=1,route=fit"."""
        defaults = {"mu": None, "interaction": "erf", **{name: o.default for name, o in self.options.items()}}
        changed = [f"{name}={_as_text(value)}" for name, value in self.settings.items() if value != defaults[name]]
        return self.name + (":" + ",".join(changed) if changed else "")

    def with_options(self, **changes: Any) -> Self:
        """The same kernel with another μ, interaction or option."""
        return type(self)(**{**self.settings, **changes})

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A kernel is immutable. with_options({name}=...) gives a changed copy.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and type(other) is type(self) and other.settings == self.settings

    def __hash__(self) -> int:
        return hash((type(self), *self.settings.values()))

    def __repr__(self) -> str:
        return f"<Kernel {self.label}>"

    def __reduce__(self) -> tuple[Callable[..., Model], tuple[Any, ...]]:
        """An installed kernel is stored by name, so a pickle outlives its code."""
        listed = registry.origin("kernel", self.name, catalogue=False) and registry.get("kernel", self.name)
        installed = type(listed) is type(self) and registry.is_from_plugin(listed)
        return restore, (_PICKLE_VERSION, self.name if installed else type(self), self.settings)


def _as_text(value: Any) -> str:
    if isinstance(value, bool | float):
        return str(value).lower().removesuffix(".0")
    return str(getattr(value, "name", None) or getattr(value, "__name__", value))


def restore(version: int, model: str | type[Model], settings: dict[str, Any]) -> Model:
    """Pickles refer to this function by name: it must stay here."""
    if version > _PICKLE_VERSION:
        raise SrfuncError(f"This kernel was stored in format {version}, by a newer srfunc. Upgrade.")
    return (type(registry.get("kernel", model)) if isinstance(model, str) else model)(**settings)
