"""Run the examples of one Markdown page in the current folder: python run_page.py PAGE

Python blocks share one namespace. Of an `sh` block, the lines that start with `srfunc` or `python` are run.
A block after `<!-- file: NAME -->` is written to that file, and one after `<!-- not run: REASON -->` is skipped.
"""

import contextlib
import linecache
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
import types
from pathlib import Path
from typing import NamedTuple

SKIPPED = 77
OPTIONAL_PACKAGES = ("pyscf", "pylibxc", "eminus", "gpaw", "ase", "dftpy")
_BLOCK = re.compile(
    r"(?:^ *<!-- *(?P<mark>file|not run): *(?P<detail>[^\n]*?) *-->\s*?)?"
    r"^ *(?P<fence>```+)(?P<language>\w*)[^\n]*\n(?P<code>.*?)^ *(?P=fence) *$",
    re.MULTILINE | re.DOTALL,
)


class Block(NamedTuple):
    line: int
    language: str
    code: str
    mark: str | None
    detail: str | None


def blocks_of(text):
    return [
        Block(text.count("\n", 0, m.start("code")), m["language"], textwrap.dedent(m["code"]), m["mark"], m["detail"])
        for m in _BLOCK.finditer(text)
    ]


def prose_of(text):
    return re.sub(r"`[^`\n]*`", lambda span: span[0].replace("](", ""), _BLOCK.sub("", text))


def commands_of(block):
    lines = block.code.replace("\\\n", " ").splitlines() if block.language in ("sh", "bash") else []
    return [line for line in lines if line.startswith(("srfunc ", "python ")) and not _is_tooling(line)]


def _is_tooling(line):
    return re.match(r"python -m (pip|pytest|venv)\b", line)


def _run_srfunc(arguments):
    """In this process, which saves the start-up and the compiling of each line."""
    from srfunc.cli import main

    try:
        main(arguments)
    except SystemExit as exit:
        if exit.code:
            cause = exit.__context__
            raise cause or RuntimeError(f"srfunc {shlex.join(arguments)} ended with the status {exit.code}") from None


def run_command(line):
    print(f"$ {line}", flush=True)
    words = shlex.split(line, comments=True)
    if words[1] == "run" and not shutil.which(program := words[words.index("--") + 1]):
        print(f"needs {program}", file=sys.stderr)
        sys.exit(SKIPPED)
    if words[0] == "python" or {"|", "&&", "<", ">>", "2>"} & set(words):
        python = shlex.quote(sys.executable)
        prelude = f'python() {{ {python} "$@"; }}; srfunc() {{ {python} -m srfunc "$@"; }}; '
        subprocess.run(prelude + line, shell=True, check=True)
    elif words[-2:-1] == [">"]:
        with open(words[-1], "w", encoding="utf-8") as file, contextlib.redirect_stdout(file):
            _run_srfunc(words[1:-2])
    else:
        _run_srfunc(words[1:])


def run_page(page):
    # A real module, so that what the page defines can be pickled as a script's functions can.
    namespace = sys.modules["page"] = types.ModuleType("page")
    text = page.read_text(encoding="utf-8")
    linecache.cache[str(page)] = (len(text), None, text.splitlines(keepends=True), str(page))
    for block in blocks_of(text):
        if block.mark == "file":
            Path(block.detail).parent.mkdir(parents=True, exist_ok=True)
            Path(block.detail).write_text(block.code, encoding="utf-8")
        elif block.mark is None and block.language == "python":
            exec(compile("\n" * block.line + block.code, str(page), "exec"), vars(namespace))
        elif block.mark is None:
            for line in commands_of(block):
                run_command(line)


def _absent_package(error):
    while error is not None:
        if isinstance(error, ModuleNotFoundError) and (error.name or "").partition(".")[0] in OPTIONAL_PACKAGES:
            return error.name
        error = error.__cause__
    return None


if __name__ == "__main__":
    sys.path[0] = ""
    try:
        run_page(Path(sys.argv[1]))
    except Exception as error:
        if package := _absent_package(error):
            print(f"needs {package}", file=sys.stderr)
            sys.exit(SKIPPED)
        raise
