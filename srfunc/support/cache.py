"""Built files on disk. Each ends in a checksum and appears in one step, so any number of jobs can share the folder."""

from __future__ import annotations

import atexit
import contextlib
import functools
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from srfunc.errors import SrfuncError
from srfunc.support.files import replace

_MARK = b"\nsrfunc binary, format 1, checksum "
# The most that the files of `remembered` may take.
MOST_BYTES = 100_000_000


def digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def sealed(content: bytes) -> bytes:
    """Linkers and loaders ignore what follows an object's last section."""
    return content + _MARK + hashlib.sha256(content).hexdigest().encode()


def is_intact(content: bytes) -> bool:
    return content == sealed(content.rpartition(_MARK)[0])


@functools.cache
def _temporary_folder() -> Path:
    made = tempfile.mkdtemp(prefix="srfunc-")
    atexit.register(shutil.rmtree, made, ignore_errors=True)
    return Path(made)


def _lasting_folder() -> Path | None:
    """SRFUNC_CACHE, or else srfunc in the user's cache. None if it is switched off, or the user has no home."""
    if setting := os.environ.get("SRFUNC_CACHE"):
        return None if setting.lower() == "off" else Path(setting).absolute()
    base = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    return base / "srfunc" if base.is_absolute() else None


def folder() -> Path:
    """The cache. If there is none that can be written, one that lasts for this process."""
    wanted = _lasting_folder()
    if wanted is None:
        return _temporary_folder()
    try:
        wanted.mkdir(parents=True, exist_ok=True)
    except OSError:
        return _temporary_folder()
    return wanted if os.access(wanted, os.W_OK) else _temporary_folder()


def _stored(path: Path) -> bytes | None:
    """A file's content without its seal, or None if it is missing or damaged."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    return content.rpartition(_MARK)[0] if is_intact(content) else None


def cached(name: str, build: Callable[[], bytes]) -> Path:
    """The file of that name, built if it is missing or damaged. The name must cover all that its content depends on."""
    path = folder() / name
    if _stored(path) is None:
        replace(path, sealed(build()))
    return path


def remembered(parts: tuple[object, ...], build: Callable[[], bytes]) -> bytes:
    """What `build` makes of these parts, from the cache if it is there. A cache that fails only costs time."""
    place = _lasting_folder()
    if place is None:
        return build()
    path = place / f"evaluate_{digest(*parts)}.o"
    if (stored := _stored(path)) is not None:
        with contextlib.suppress(OSError):
            os.utime(path)
        return stored
    content = build()
    with contextlib.suppress(OSError, SrfuncError):
        place.mkdir(parents=True, exist_ok=True)
        replace(path, sealed(content))
        _trim(place)
    return content


def _trim(place: Path) -> None:
    """Delete what `remembered` has used least lately. Files of `cached` stay, since a running job may need them."""
    files = []
    for path in place.glob(f"evaluate_{'[0-9a-f]' * 32}.o"):
        with contextlib.suppress(OSError):  # another job may be trimming too
            status = path.stat()
            files.append((status.st_mtime, status.st_size, path))
    total = 0
    for _, size, path in sorted(files, reverse=True):
        total += size
        with contextlib.suppress(OSError):
            if total > MOST_BYTES and _stored(path) is not None:
                path.unlink()
