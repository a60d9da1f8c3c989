"""srfunc atom"""

from __future__ import annotations

import enum
import functools
import operator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from srfunc.cli.arguments import Format, FormatOption, PlotOption, given, parse_values
from srfunc.cli.output import print_records, print_table, remark
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.lookup import get_functional
from srfunc.support.files import writable
from srfunc.support.names import split_options
from srfunc.support.progress import track

if TYPE_CHECKING:
    from srfunc.atoms.solver import Atom

_MOST_PLOTTED = 12


class OpenShells(enum.StrEnum):
    average = "average"
    fractional = "fractional"


def command(
    species: Annotated[list[str], typer.Argument(metavar="ATOM...", help="Such as Be, Ne6+, F- or the range H-Ar.")],
    method: Annotated[
        list[str] | None,
        typer.Option(
            *("--method", "-m", "--functional", "-f"),
            metavar="NAME",
            help="hf (the default), lda, a hybrid or a short-range functional. Repeat it to add functionals together.",
        ),
    ] = None,
    mu: Annotated[str | None, typer.Option(help="The functional's μ: one value, a list or START:STOP:COUNT.")] = None,
    interaction: Annotated[
        str | None, typer.Option("--interaction", "-i", help="How the functional splits 1/r; erf by default.")
    ] = None,
    configuration: Annotated[
        str | None, typer.Option("--configuration", "-c", help='Instead of the ground one, as in "[He] 2s1 2p1".')
    ] = None,
    unpolarised: Annotated[
        bool, typer.Option("--unpolarised", "--unpolarized", help="Share open shells equally between the spins.")
    ] = False,
    open_shells: Annotated[
        OpenShells, typer.Option(help="Exact exchange of open shells: over determinants, or fractional occupations.")
    ] = OpenShells.average,
    max_iterations: Annotated[int, typer.Option(help="Give up after so many iterations.")] = 100,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the density as a table that `srfunc compare` reads.")
    ] = None,
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """Solve an atom self-consistently, and print its energies.

    With a short-range functional, the long-range exchange is exact.

    \b
    Examples:
      srfunc atom Be
      srfunc atom C --method lda --unpolarised
      srfunc atom F- --method mu-pbe --mu 0.5 --save fluoride.txt
    """
    from srfunc.atoms.elements import expand_ranges, parse_species
    from srfunc.atoms.solver import solve

    methods = _methods(method or ["hf"], mu, interaction)
    runs = [(parse_species(text).name, one) for text in expand_ranges(species) for one in methods]
    _check_outputs(len(runs), save, plot)
    settings: dict[str, Any] = {"configuration": configuration, "polarised": not unpolarised}
    settings |= {"open_shells": open_shells.value, "max_iterations": max_iterations}
    atoms, records, failures = [], [], []
    for name, one in track(runs, "Solving", len(runs), show=len(runs) > 1):
        try:
            atoms.append(solve(name, one, **settings))
            records += _records(atoms[-1], one)
        except SrfuncError as error:  # the other runs' results are still printed
            failures.append(str(error))
    if atoms:
        if format is Format.table:
            _show(atoms)
        else:
            print_records(records, format)
        _write(atoms, save, plot)
    if failures:
        raise SrfuncError("\n".join(dict.fromkeys(failures)))


def _methods(texts: list[str], mu: str | None, interaction: str | None) -> list[str | Functional]:
    """One method for each μ."""
    from srfunc.atoms.solver.method import require_known, standard_method

    if standard := [text for text in texts if standard_method(text)]:
        if len(texts) > 1:
            raise SrfuncError(f"Repeated methods are added together, which {standard[0]} cannot be. Run it alone.")
        if mu is not None or interaction is not None:
            raise SrfuncError(f"{standard[0]} has no μ or interaction. Name a functional too, as in --method mu-pbe.")
        return [standard[0].lower()]
    terms = []
    for text in texts:
        require_known(text)
        terms.append(get_functional(text, **given(interaction=interaction)))
    free = [
        f.follows_mu and "mu" not in split_options(text, "functional")[1] for f, text in zip(terms, texts, strict=True)
    ]
    if mu is None:
        for term in (term for term in terms if term.mu is None):
            raise SrfuncError(f"{term.name} has no default μ. Give one, as in --mu 0.5.")
        return [functools.reduce(operator.add, terms)]
    values = parse_values(mu, "--mu")
    if not any(free) and any(term.mu != value for term in terms for value in values):
        raise SrfuncError(
            f"--mu has nothing to set: {' + '.join(texts)} is full-range, or has its own μ. Leave it out."
        )
    return [
        functools.reduce(operator.add, (f.with_mu(value) if moves else f for f, moves in zip(terms, free, strict=True)))
        for value in values
    ]


def _check_outputs(count: int, save: Path | None, plot: Path | None) -> None:
    if save and count > 1:
        raise SrfuncError(f"--save writes one density, but {count} are asked for. Give one atom and one μ.")
    if save:
        writable(save)
    if save and plot and save.resolve() == plot.resolve():
        raise SrfuncError(f"--save and --plot both name {save}. Give two files.")
    if plot and count > _MOST_PLOTTED:
        raise SrfuncError(f"--plot draws at most {_MOST_PLOTTED} atoms, but {count} are asked for.")


def _records(atom: Atom, method: str | Functional) -> list[dict[str, Any]]:
    rows: list[tuple[str, str | None, float | None, float]] = [("total", None, None, atom.energy)]
    rows += [(part, None, None, energy) for part, energy in atom.energies.items()]
    run: dict[str, Any] = {"system": atom.name, "method": method, "interaction": None, "mu": None}
    if isinstance(method, Functional):
        run |= {"method": method.name, "interaction": method.interaction and method.interaction.name, "mu": method.mu}
    keys = ("quantity", "spin", "occupation", "energy")
    return [run | dict(zip(keys, row, strict=True)) for row in (*rows, *atom.orbitals)]


def _show(atoms: list[Atom]) -> None:
    for atom in atoms:
        print("\n" * (atom is not atoms[0]) + f"{atom.name} ({atom.configuration}): {atom.origin}\n")
        parts = [(part.replace("_", " "), energy) for part, energy in (*atom.energies.items(), ("total", atom.energy))]
        print_table(("Energy", "hartree"), parts, number_format=".7f")
        print()
        orbitals = [(o.label, o.spin, f"{o.occupation:g}", o.energy) for o in atom.orbitals]
        print_table(("Orbital", "Spin", "Electrons", "hartree"), orbitals, number_format=".7f")


def _write(atoms: list[Atom], save: Path | None, plot: Path | None) -> None:
    if save:
        from srfunc.atoms.readers.table.density import write_table

        write_table(atoms[0], save)
        remark(f"Wrote {save}")
    if plot:
        from srfunc.atoms.solver.plot import plot_atoms

        plot_atoms(atoms, plot)
        remark(f"Wrote {plot}")
