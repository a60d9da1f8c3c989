"""The system's C compiler, which joins machine code to the C around it."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from srfunc.errors import SrfuncError

FLAGS = ("-std=gnu11", "-O2", "-fPIC", f"-I{Path(__file__).parent}")


def compiler() -> list[str]:
    if sys.platform != "linux":
        raise SrfuncError("srfunc builds libraries and object files on Linux only. Elsewhere, export C source.")
    command = shlex.split(os.environ.get("CC", "")) or ["cc"]
    if not shutil.which(command[0]):
        raise SrfuncError(f"This needs a C compiler, but {command[0]} was not found. Install gcc, or name one in CC.")
    return command


def link(texts: dict[str, str], arguments: Sequence[str | Path]) -> bytes:
    """What the compiler makes of these files, by name, and of its further arguments."""
    with tempfile.TemporaryDirectory(prefix="srfunc-") as folder:
        for name, text in texts.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        sources = [Path(folder, name) for name in texts if name.endswith(".c")]
        result = Path(folder, "result")
        command = [*compiler(), *FLAGS, *map(str, [*sources, *arguments, "-o", result])]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
        if done.returncode or not result.is_file():
            raise SrfuncError(f"The C compiler {command[0]} failed. Name another in CC. It said:\n{done.stderr}")
        return result.read_bytes()
