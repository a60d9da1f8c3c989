"""Where Libxc comes from: pylibxc if it works, else the copy inside PySCF."""

import difflib
import importlib
from collections.abc import Callable
from typing import Any, NamedTuple

from srfunc import SrfuncError
from srfunc.extras import require_pyscf


class Library(NamedTuple):
    """`open(name, spin)` is pylibxc's `LibXCFunctional` or its like. `util` has the two functions used below."""

    open: Callable[[str, str], Any]
    util: Any

    def known_name(self, text: str) -> str:
        """Libxc's own spelling of a name or number, in lower case."""
        name = text.strip().lower().replace("-", "_").removeprefix("xc_")
        if name.isdecimal() and len(name) < 10:
            name = self.util.xc_functional_get_name(int(name)) or name
        try:
            self.open(name, "unpolarized")
        except (KeyError, UnicodeError):
            raise SrfuncError(f"Libxc has no functional {text.strip()!r}.{self._suggestion(name)}") from None
        return name

    def _suggestion(self, name: str) -> str:
        known = [other.lower() for other in self.util.xc_available_functional_names()]
        usable = [other for other in known if "_k_" not in other]
        ending = sorted((other for other in usable if other.endswith(f"_{name}")), key=len)[:4]
        nearest = " or ".join(f"libxc:{other.upper()}" for other in ending or difflib.get_close_matches(name, usable))
        return f" Did you mean {nearest}?" if nearest else " Write its full name, such as libxc:GGA_X_HJS_PBE."


def load() -> Library:
    try:
        pylibxc = importlib.import_module("pylibxc")
        pylibxc.LibXCFunctional("lda_x", "unpolarized")
    except Exception:  # absent, or installed without its compiled library, which fails in many ways
        require_pyscf("Without pylibxc, libxc:NAME")
        from srfunc_plugins.libxc import bundled

        return Library(bundled.Handle, bundled)
    return Library(pylibxc.LibXCFunctional, getattr(pylibxc, "util", None))
