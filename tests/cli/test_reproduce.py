from pathlib import Path

import matplotlib.image
import pytest

from command_line import run
from srfunc.reproduce import gallery

GALLERY = Path(__file__).parents[2] / "docs/gallery"


@pytest.mark.slow
@pytest.mark.parametrize(("paper", "number"), [("tcs05", 7), ("tsf04", 1), ("t05", 10), ("cp07", 1), ("gp02", 1)])
def test_a_figure_of_each_paper(paper, number, tmp_path):
    status, out, _ = run("reproduce", paper, "--figure", number, "--output", tmp_path / "new")
    assert status == 0
    assert matplotlib.image.imread(out.strip()).std() > 0.05


def test_the_default_folder_is_not_overwritten(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (mine := tmp_path / "figures/tsf04-01.png").parent.mkdir()
    mine.write_text("mine")
    status, _, err = run("reproduce", "tsf04", "--figure", 1)
    assert status == 2 and "exists" in err and mine.read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tcs5"], "Did you mean 'tcs05'"),
        (["--figure", 1], "one paper"),
        (["cp07", "--figure", 99], "Choose from: 1, 2"),
        (["cp07", "--image-format", "gif"], "png, pdf, svg"),
    ],
)
def test_mistakes(arguments, message, tmp_path):
    status, _, err = run("reproduce", *arguments, "--output", tmp_path)
    assert status == 2 and message in err and not list(tmp_path.iterdir())


def test_the_list_says_what_is_not_drawn():
    assert "Not drawn: The Monte Carlo points" in run("reproduce", "gp02", "--list").out


def test_the_gallery_in_the_docs_is_current():
    assert (GALLERY / gallery.INDEX).read_text(encoding="utf-8") == gallery.index_page(gallery.select())
