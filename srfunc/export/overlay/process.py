"""A command under a preloaded library, as if it were run directly."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

from srfunc.support import cache

_PASSED_ON = ("SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGUSR1", "SIGUSR2", "SIGALRM", "SIGXCPU")
_FROM_TERMINAL = 0x80  # SI_KERNEL: the command has had this signal too


def can_preload(library: Path) -> bool:
    """LD_PRELOAD cannot quote its separators, nor the $ of $LIB and its kin."""
    return not set(str(library)) & set(" :$")


@contextlib.contextmanager
def _loadable(library: Path) -> Iterator[Path]:
    if can_preload(library):
        yield library
        return
    with tempfile.TemporaryDirectory(prefix="srfunc-", dir="/tmp") as folder:
        Path(folder, library.name).symlink_to(library)
        yield Path(folder, library.name)


def _run(command: Sequence[str], environment: dict[str, str]) -> int:
    """Its status. Meanwhile it gets the signals that are sent to this process, except those that are ignored."""
    may_handle, caught = threading.current_thread() is threading.main_thread(), list[int]()
    numbers = [n for name in _PASSED_ON if may_handle and signal.getsignal(n := signal.Signals[name]) != signal.SIG_IGN]
    before = {number: signal.signal(number, lambda number, _: caught.append(number)) for number in numbers}
    try:
        child = subprocess.Popen(command, env=environment, close_fds=False)
        while child.poll() is None:
            if (sent := signal.sigtimedwait(numbers, 0.05)) and sent.si_code != _FROM_TERMINAL:
                caught.append(sent.si_signo)
            while caught:
                child.send_signal(caught.pop(0))
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    return child.returncode


def run_under(library: Path, command: Sequence[str]) -> tuple[int, set[str]]:
    """The command's status, negative for a signal, and the events in the ledger: used slots, and "stopped"."""
    with tempfile.TemporaryDirectory(prefix="ledger-", dir=cache.folder()) as ledger, _loadable(library) as path:
        preloaded = " ".join(filter(None, (str(path), os.environ.get("LD_PRELOAD"))))
        environment = {**os.environ, "LD_PRELOAD": preloaded, "SRFUNC_LEDGER": ledger}
        status = _run(command, environment)
        return status, {name.partition(" ")[0] for name in os.listdir(ledger)}
