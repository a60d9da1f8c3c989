"""The shared Libxc libraries on this machine: the system's, PySCF's, and those under the prefixes in LIBXC_PREFIXES."""

import glob
import importlib.util
import os
import re
from pathlib import Path
from typing import NamedTuple

import pytest


class Build(NamedTuple):
    version: str
    include: Path
    library: Path

    @property
    def major(self):
        return int(self.version[0])

    @property
    def flags(self):
        return [f"-I{self.include}", str(self.library), f"-Wl,-rpath,{self.library.parent}", "-lm"]


def _builds():
    prefixes = ["/usr", *filter(None, os.environ.get("LIBXC_PREFIXES", "").split(":"))]
    if pyscf := importlib.util.find_spec("pyscf"):
        prefixes.append(Path(pyscf.origin).parent / "lib" / "deps")
    for prefix in map(Path, prefixes):
        libraries = glob.glob(f"{prefix}/lib/libxc.so") + glob.glob(f"{prefix}/lib/*/libxc.so")
        if libraries and (header := prefix / "include" / "xc_version.h").exists():
            yield Build(re.search(r'XC_VERSION "(.*)"', header.read_text())[1], header.parent, Path(libraries[0]))


BUILDS = sorted(_builds())
each_libxc = pytest.mark.parametrize("libxc", BUILDS, ids=lambda build: build.version)
