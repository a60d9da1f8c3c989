"""Draw the papers' figures into a folder, with a page that shows them."""

from __future__ import annotations

import importlib
import os
from collections.abc import Sequence
from pathlib import Path

from srfunc.errors import SrfuncError
from srfunc.reproduce.paper import Paper, PaperFigure
from srfunc.support import names, plotting
from srfunc.support.workers import Workers

INDEX = "index.md"
IMAGE_FORMATS = ("png", "pdf", "svg")
_MODULES = {
    "tcs05": "toulouse_colonna_savin_2005",
    "tsf04": "toulouse_savin_flad_2004",
    "t05": "toulouse_2005",
    "cp07": "constantin_pitarke_2007",
    "gp02": "gori_giorgi_perdew_2002",
}
Selection = list[tuple[Paper, list[PaperFigure]]]


def list_papers() -> list[str]:
    return list(_MODULES)


def get_paper(key: str) -> Paper:
    return importlib.import_module(f"srfunc.reproduce.papers.{_MODULES[names.choose(key, 'paper', _MODULES)]}").PAPER


def select(papers: Sequence[str] = (), figures: Sequence[int] = ()) -> Selection:
    """The figures with these numbers, or all, of these papers, or all."""
    keys = dict.fromkeys(map(names.normalise, [papers] if isinstance(papers, str) else papers or _MODULES))
    if figures and len(keys) > 1:
        raise SrfuncError(f"Figure numbers need one paper. Name one of: {', '.join(_MODULES)}.")
    selection = []
    for paper in map(get_paper, keys):
        drawn = {figure.number: figure for figure in paper.figures}
        for number in set(figures) - drawn.keys():
            reason = paper.left_out.get(number, f"Choose from: {', '.join(map(str, drawn))}.")
            raise SrfuncError(f"Figure {number} of {paper.key} cannot be drawn. {reason}")
        selection.append((paper, [drawn[number] for number in sorted(set(figures) or drawn)]))
    return selection


def file_name(paper: Paper, figure: PaperFigure, image_format: str) -> str:
    return f"{paper.key}-{figure.number:02}.{image_format}"


def index_page(selection: Selection, image_format: str = "png") -> str:
    lines = ["# The papers' figures", "", "Drawn by `srfunc reproduce`, with srfunc's own code and data."]
    for paper, figures in selection:
        lines += ["", f"## {paper.subject[0].upper()}{paper.subject[1:]}", "", f"{paper.citation}. Key: `{paper.key}`."]
        for figure in figures:
            link = f"{'!' * (image_format != 'pdf')}[Figure {figure.number}]({file_name(paper, figure, image_format)})"
            missing = f" *Not drawn:* {figure.missing}" * bool(figure.missing)
            lines += ["", link, "", f"**Figure {figure.number}.** {figure.caption}{missing}"]
        for number, reason in paper.left_out.items():
            lines += ["", f"**Figure {number}** is not drawn. {reason}"]
    return "\n".join(lines) + "\n"


def _draw(key: str, number: int, target: Path) -> Path:
    ((_, (figure,)),) = select([key], [number])
    plotting.save(figure.draw(), target)
    if target.suffix == ".png":
        from PIL import Image  # comes with Matplotlib

        with Image.open(target) as image:  # line drawings need few colours, and take a third of the space with them
            small = image.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
        small.save(target, optimize=True)
    return target


def draw_figures(
    folder: str | os.PathLike[str],
    papers: Sequence[str] = (),
    figures: Sequence[int] = (),
    *,
    image_format: str = "png",
    jobs: int = 1,
    overwrite: bool = True,
    show_progress: bool = True,
) -> list[Path]:
    """Write the figures into `folder`, and for whole papers a page with their captions. Returns the files."""
    from joblib import effective_n_jobs

    if image_format not in IMAGE_FORMATS:
        raise names.unknown("image format", image_format, IMAGE_FORMATS)
    workers = Workers(effective_n_jobs(jobs) if jobs != 0 else 0, show_progress)  # joblib's -2 spares a processor
    selection, folder = select(papers, figures), Path(folder)
    work = [(p.key, f.number, folder / file_name(p, f, image_format)) for p, chosen in selection for f in chosen]
    pages = [] if figures else [folder / INDEX]
    for target in [] if overwrite else [*pages, *(target for *_, target in work)]:
        if target.exists():
            raise SrfuncError(f"{target} exists. Name {folder} as the output to replace it, or name another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    written = workers.map(_draw, work, "Drawing")
    for page in pages:
        page.write_text(index_page(selection, image_format), encoding="utf-8")
    return written + pages
