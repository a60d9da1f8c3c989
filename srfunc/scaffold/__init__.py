"""Writing the package of a new plugin."""

from __future__ import annotations

import importlib.util
import keyword
import re
import shutil
import string
import sys
from importlib import metadata, resources
from pathlib import Path

from srfunc.errors import SrfuncError
from srfunc.registry import KINDS, registry
from srfunc.support import names

# Only such a name is safe as it stands in a path, in Python and in TOML, and valid as that of a distribution.
_USABLE = re.compile(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*")
_LONGEST = 64
# Words with a meaning of their own where a functional's name may stand, and folders that projects have.
_RESERVED = ("exact", "hf", "lda", "libxc", "src", "test", "tests")
_USES = {
    "functional": "srfunc compare He Be -f $name -f mu-pbe --mu 0,0.5,1",
    "interaction": "srfunc compare He Be -f mu-lda:part=x --interaction $name --mu 0,0.5,1",
    "kernel": "srfunc info $name",
}


def module_of(name: str) -> str:
    return name.lower().replace("-", "_")


def write_plugin(name: str, kind: str = "functional", parent: str | Path = ".") -> Path:
    """Write the installable package `parent/name`, whose plugin registers `name`. Returns its folder."""
    if kind not in KINDS:
        raise names.unknown("kind of plugin", kind, KINDS)
    _require_usable(name)
    folder, module = Path(parent) / name, module_of(name)
    if folder.exists() or folder.is_symlink():
        raise SrfuncError(f"{folder} already exists, and is left as it is. Choose another name, or move it away.")
    if holder := _holder(name):
        raise SrfuncError(f"The name {name} is taken by {holder}. Choose another, such as {name}-2.")
    files = {
        "pyproject.toml": "pyproject.toml",
        "README.md": "README.md",
        f"src/{module}/__init__.py": f"{kind}.py",
        f"tests/test_{module}.py": f"test_{kind}.py",
    }
    folder.mkdir(parents=True)
    try:
        for path, template in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(_filled(template, name, kind), encoding="utf-8")
    except OSError:
        shutil.rmtree(folder)  # it is ours, and half a package would block a second try
        raise
    return folder


def _filled(template: str, name: str, kind: str) -> str:
    text = (resources.files(__name__) / "templates" / f"{template}.in").read_text(encoding="utf-8")
    return string.Template(text.replace("$use", _USES[kind])).substitute(name=name, module=module_of(name), kind=kind)


def _require_usable(name: str) -> None:
    if not _USABLE.fullmatch(name) or len(name) > _LONGEST:
        raise SrfuncError(
            f"{name!r} cannot name a package. Use up to {_LONGEST} ASCII letters and digits, with a letter first and "
            f"single - or _ between words, as in my-pbe2. To write it into another folder, use --output."
        )


def _holder(name: str) -> str:
    """What already has this name, if anything does."""
    module = module_of(name)
    for kind in KINDS:
        if origin := registry.origin(kind, name, catalogue=False):
            return f"the {kind} of that name in {origin}"
    if module in _RESERVED or keyword.iskeyword(module):
        return "a word that srfunc or Python reserves"
    if module in sys.stdlib_module_names or module in sys.modules or importlib.util.find_spec(module):
        return f"the module {module}, which the plugin would shadow"
    if any(metadata.distributions(name=name)):
        return "an installed package, which the plugin would replace"
    return ""
