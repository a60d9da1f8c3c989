"""What MkDocs adds to the pages of docs/: the generated ones, those of the top folder, and formulas as MathML."""

import os
import re
import sys
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.files import File

sys.path.insert(0, str(Path(__file__).parent))

import generated

ROOT = Path(__file__).parents[2]
TOP_PAGES = {"README.md": "index.md", "CHANGELOG.md": "changelog.md", "CONTRIBUTING.md": "contributing.md"}


def on_files(files: Any, config: Any) -> Any:
    pages = {page: (ROOT / name).read_text(encoding="utf-8") for name, page in TOP_PAGES.items()} | generated.pages()
    for page, text in pages.items():
        files.append(File.generated(config, page, content=text))
    return files


def _link(match: re.Match[str], page: str) -> str:
    """Links are written for the repository. One to a file that the site lacks becomes that file's path."""
    label, target, anchor = match.groups()
    folder = ROOT if page in TOP_PAGES.values() else (ROOT / "docs" / page).parent
    path = Path(os.path.normpath(folder / target)).relative_to(ROOT).as_posix()
    if path not in TOP_PAGES and not path.startswith("docs/"):
        return f"`{path}`" if label == path else f"{label} (`{path}`)"
    shown = TOP_PAGES.get(path, path.removeprefix("docs/"))
    return f"[{label}]({os.path.relpath(shown, Path(page).parent)}{anchor})"


def _formula(match: re.Match[str]) -> str:
    """Browsers set MathML themselves, with no script and no network. Each line is an equation."""
    lines = (line.removesuffix("\\\\") for line in match[1].splitlines())
    return f'<div class="formula">{"".join(convert(line, display="block") for line in lines)}</div>'


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    linked = re.sub(r"\[([^][]*)\]\(([\w./-]+)(#[^)]*|)\)", lambda match: _link(match, page.file.src_uri), markdown)
    return re.sub(r"^```math\n(.*?)\n```$", _formula, linked, flags=re.DOTALL | re.MULTILINE)


def on_page_content(html: str, **_: Any) -> str:
    """Prose has k_F and r_s as plain text. Code and tags, which the first group takes whole, stay as they are."""
    pattern = r"(<code.*?</code>|<[^>]*>)|(?<![A-Za-z_])([A-Za-zα-ω]\u0304?)_([A-Za-zσ]{1,4})(?![A-Za-z_])"
    return re.sub(pattern, lambda match: match[1] or f"{match[2]}<sub>{match[3]}</sub>", html, flags=re.DOTALL)
