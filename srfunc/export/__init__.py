"""Any formula functional as source code for C, C++ and Fortran hosts."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from srfunc.export import files, fortran_module
from srfunc.export.c import header, source
from srfunc.export.interface import Interface
from srfunc.functional import Functional
from srfunc.support import names

__all__ = ["export_functional"]

_LANGUAGES = ("c", "fortran")


def export_functional(
    functional: Functional | str,
    directory: str | os.PathLike[str],
    lang: str = "c",
    *,
    order: int = 2,
    dmu: bool = False,
    prefix: str | None = None,
    object_file: bool = False,
) -> list[Path]:
    """Write PREFIX.h and PREFIX.c, and for `lang="fortran"` also PREFIX_m.f90. Returns their paths.

    The code gives derivatives up to `order`, and with `dmu` also `vmu`. `prefix` starts every name in it, and by
    default follows from the functional's name. `object_file` writes PREFIX.o, with the vector code of `evaluate`, in
    place of PREFIX.c. Only an unchanged earlier export is overwritten.
    """
    language = names.choose(lang, "language", _LANGUAGES)
    interface = Interface.read(functional, order, dmu, prefix, object_file)
    writers: dict[str, Callable[[Interface], str | bytes]] = {".h": header.text}
    if object_file:
        from srfunc.export.c import vector  # loads LLVM

        writers[".o"] = vector.object_file
    else:
        writers[".c"] = source.text
    if language == "fortran":
        writers["_m.f90"] = fortran_module.text  # with the stem of the C file, their object files would collide
    texts = {Path(directory) / (interface.prefix + ending): write(interface) for ending, write in writers.items()}
    files.write_all(texts)
    return list(texts)
