"""The README and every page of the docs: their examples run, and their links lead somewhere."""

import re
from pathlib import Path
from urllib.parse import unquote

import pytest

from doc_pages import assert_examples_run, run_examples
from run_page import SKIPPED, prose_of

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def anchors_of(page):
    headings = re.findall(r"^#+ +(.*)", prose_of(page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    prose = prose_of(page.read_text(encoding="utf-8"))
    for link in re.findall(r'(?:\]\(|\bsrc=")([^\s)"]+)', prose):
        if not re.match(r"[a-z]+:", link):
            path, _, anchor = unquote(link).partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors_of(target)):
                yield link


def with_marks(page):
    return pytest.param(page, marks=[pytest.mark.slow] * (page.parent != ROOT))


@pytest.mark.parametrize("page", [with_marks(page) for page in PAGES], ids=name_of)
def test_examples_run(page, tmp_path):
    assert_examples_run(page, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_resolve(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("```python\nx = 1\n```\n```python\nassert x == 2\n```", 1),
        ("```sh\nsrfunc no-such-command\n```", 1),
        ("<!-- file: a.py -->\n```python\nraise SystemExit(3)\n```\n```sh\npython a.py\n```", 1),
        ("<!-- not run: slow -->\n\n```python\n1 / 0\n```\n```sh\npip install nothing\n```", 0),
        ("```python\nraise ModuleNotFoundError(name='gpaw')\n```", SKIPPED),
    ],
)
def test_the_runner_tells_good_pages_from_bad(text, status, tmp_path):
    (tmp_path / "page.md").write_text(text)
    assert run_examples(tmp_path / "page.md", tmp_path).returncode == status


def test_broken_links_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `title`\n[a](page.md#a-title) [b](#other) ![c](gone.png) `f[0](x)` [d](https://doi.org/1)")
    assert list(broken_links(page)) == ["#other", "gone.png"]
