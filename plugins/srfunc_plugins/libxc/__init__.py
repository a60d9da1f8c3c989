"""Any LDA, GGA or meta-GGA of Libxc, as `libxc:NAME`."""

import warnings

import srfunc


@srfunc.hookimpl
def srfunc_find_functional(name: str) -> srfunc.ArrayFunctional | None:
    prefix, _, rest = name.partition(":")
    if prefix.strip().lower() != "libxc":
        return None
    from srfunc_plugins.libxc.functional import find

    functional = find(rest)
    if functional.caveat:
        warnings.warn(f"{functional.name} {functional.caveat}", srfunc.SrfuncWarning, stacklevel=2)
    return functional
