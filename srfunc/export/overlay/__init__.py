"""Any formula functional inside a program that calls a shared Libxc, with no change to that program."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from srfunc.errors import SrfuncError
from srfunc.export.overlay import library, process
from srfunc.export.overlay.replacement import Replacement
from srfunc.export.overlay.slots import Slot
from srfunc.functional import Functional
from srfunc.functional.ingredients import inputs, layout
from srfunc.support import files

__all__ = ["run", "write_overlay"]

#: Texts as "SLOT" or "SLOT=NAME", or a functional for each slot, where None stands for our formula of the slot.
Replacements = str | Iterable[str] | Mapping[str | int, Functional | str | None]


def _read(replace: Replacements) -> list[Replacement]:
    if isinstance(replace, Mapping):
        pairs = list(replace.items())
    else:
        texts = (text.partition("=") for text in ([replace] if isinstance(replace, str) else replace))
        pairs = [(slot, name.strip() if sign else None) for slot, sign, name in texts]
    found = [Replacement.read(Slot.read(slot), given) for slot, given in pairs]
    slots = [one.slot.name for one in found]
    if not slots:
        raise SrfuncError("Name at least one functional of Libxc to replace, such as HYB_GGA_XC_HSE06.")
    for slot in (slot for slot in slots if slots.count(slot) > 1):
        raise SrfuncError(f"{slot} is replaced twice. Choose one replacement.")
    return found


def write_overlay(replace: Replacements, path: str | os.PathLike[str], *, order: int = layout.MAX_ORDER) -> Path:
    """Write a library for LD_PRELOAD, with derivatives up to `order`. It needs no Python where it runs."""
    target = files.writable(path)
    if target.exists() and not target.is_file():
        raise SrfuncError(f"Cannot write {target}: it is no regular file.")
    files.replace(target, library.build(_read(replace), inputs.read_order(order)).read_bytes())
    return target


def run(replace: Replacements, command: Sequence[str | os.PathLike[str]], *, order: int = layout.MAX_ORDER) -> int:
    """Run a command under the overlay, and return its status, negative for a signal.

    If it succeeds although the overlay stopped one of its processes, or without using a slot, that is an error.
    """
    if isinstance(command, str) or not command:
        raise SrfuncError(f'The command must be a list of words, such as ["psi4", "water.in"]; got {command!r}.')
    replacements, words = _read(replace), [os.fspath(word) for word in command]
    if not shutil.which(words[0]):
        raise SrfuncError(f"The command {words[0]!r} was not found, or cannot be executed.")
    status, events = process.run_under(library.build(replacements, inputs.read_order(order)), words)
    if status == 0 and "stopped" in events:
        raise SrfuncError("The overlay stopped a process of the command, for the cause given above.")
    if status == 0 and (unused := [one for one in replacements if one.slot.name not in events]):
        raise SrfuncError(
            f"{words[0]} never used {' or '.join(one.slot.name for one in unused)}, so "
            f"{' and '.join(one.name for one in unused)} did not run. Check that its input asks for that functional "
            f"of Libxc, and with ldd that it links Libxc as a shared library, not statically."
        )
    return status
