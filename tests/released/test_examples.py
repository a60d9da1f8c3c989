"""The examples in the docs of each release still run. The pages come from the history of the repository."""

import subprocess
from pathlib import Path

import pytest

from doc_pages import assert_examples_run

RELEASES = ("3697da4",)


def git(*arguments):
    try:
        return subprocess.run(["git", *arguments], cwd=Path(__file__).parents[2], capture_output=True).stdout
    except FileNotFoundError:
        return b""


PAGES = [
    f"{release}:{path}"
    for release in RELEASES
    for path in git("ls-tree", "-r", "--name-only", release, "README.md", "docs").decode().split()
    if path.endswith(".md")
]


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_released_examples_run(page, tmp_path):
    (tmp_path / "page.md").write_bytes(git("show", page))
    (tmp_path / "work").mkdir()
    assert_examples_run(tmp_path / "page.md", tmp_path / "work")
