"""The pages that follow from the code: the catalogue, the commands and the modules."""

import html
import importlib
import inspect
import re
from collections.abc import Iterator
from typing import Any

import typer

from srfunc import cli
from srfunc.cli.info import describe
from srfunc.registry import KINDS, registry
from srfunc.registry.listing import GROUPS, group_of
from srfunc.support import names

MODULES = {
    "srfunc": ("The core", [""]),
    "formulas": ("What formulas use", [".uniform", ".maths"]),
    "hosts": (
        "Hosts",
        [".hosts.pyscf", ".hosts.pylibxc", ".hosts.gpaw", ".hosts.eminus", ".export", ".export.overlay"],
    ),
    "atoms": ("Atoms", [".atoms", ".comparison", ".reference"]),
    "gas": ("The electron gas", [".kernel", ".gas", ".reproduce"]),
}


def _card(kind: str, name: str) -> str:
    record, _ = describe(kind, name)
    rows = []
    for key, value in record.items():
        if value and key not in ("name", "kind", "summary", "plugin"):
            text = "<br>".join(map(html.escape, value if isinstance(value, list) else [value]))
            linked = re.sub(r"doi:([^\s<]+)", r'<a href="https://doi.org/\1">doi</a>', text)
            title = {"aliases": "other names", "cite": "papers", "mu": "μ"}.get(key, key.replace("_", " "))
            rows.append(f"<dt>{title}</dt><dd>{linked}</dd>")
    words = html.escape(names.loose(f"{name} {record['aliases']} {record['summary']} {' '.join(record['cite'])}"))
    summary = f"<summary><code>{name}</code> {html.escape(record['summary'])}</summary>"
    return (
        f'<details class="entry" id="{kind}-{name}" data-words="{words}">{summary}<dl>{"".join(rows)}</dl></details>\n'
    )


def _catalogue() -> Iterator[str]:
    yield "# Search the catalogue\n\nEverything that ships, as `srfunc info` describes it.\n"
    yield '<input id="filter" type="search" aria-label="Filter" placeholder="A name or an author: ωB97, Savin">\n'
    yield '<p id="found" aria-live="polite"></p>\n'
    entries = [(kind, name, group_of(entry)) for kind in KINDS for name, entry in registry.entries(kind).items()]
    for key, group in GROUPS.items():
        yield f"## {group.title}s\n" if not group.title.endswith("ed") else f"## {group.title} hybrids\n"
        yield f'<div class="group">\n{"".join(_card(kind, name) for kind, name, own in entries if own == key)}</div>\n'


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|").replace("[", "\\[")


def _command(command: Any, name: str, parent: Any = None) -> Iterator[str]:
    context = command.context_class(command, info_name=name, parent=parent)
    text, _, examples = inspect.cleandoc(command.help or "").replace("\b\n", "").partition("Example")
    path = context.command_path
    yield f"{'#' * len(path.split())} {path if parent else 'Commands'}\n\n{text.strip()}\n"
    yield f"```text\n{path} {' '.join(command.collect_usage_pieces(context))}\n```\n"
    if rows := list(filter(None, (parameter.get_help_record(context) for parameter in command.params))):
        yield "| Argument | Meaning |\n|---|---|"
        yield "".join(f"| `{flags.replace('|', ' or ')}` | {_cell(meaning)} |\n" for flags, meaning in rows)
    if examples:
        yield f"```sh\n{inspect.cleandoc(examples.partition(':')[2]).strip()}\n```\n"
    for child, definition in getattr(command, "commands", {}).items():
        yield from _command(definition, child, context)


def _module(path: str) -> Iterator[str]:
    module = importlib.import_module(path)
    own = [name for name, value in vars(module).items() if getattr(value, "__module__", None) == path]
    yield f"## {path}\n\n{inspect.getdoc(module).splitlines()[0]}\n"  # type: ignore[union-attr]
    for name in getattr(module, "__all__", sorted(name for name in own if not name.startswith("_"))):
        value = inspect.unwrap(getattr(module, name))
        if inspect.isclass(value) or inspect.isfunction(value):
            yield f"::: {value.__module__}.{value.__qualname__.partition('.')[0]}\n"


def pages() -> dict[str, str]:
    found = {
        "search-catalogue.md": _catalogue(),
        "commands.md": _command(typer.main.get_command(cli.build_app()), "srfunc"),
    }
    texts = {page: "\n".join(lines) for page, lines in found.items()}
    for page, (title, modules) in MODULES.items():
        texts[f"modules/{page}.md"] = "\n".join(
            [f"# {title}\n", *(x for path in modules for x in _module(f"srfunc{path}"))]
        )
    return texts
