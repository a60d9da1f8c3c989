"""srfunc tune"""

from __future__ import annotations

import functools
import os
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

from srfunc.cli.arguments import Format, FormatOption, PlotOption, given
from srfunc.cli.output import print_records, remark
from srfunc.errors import SrfuncError
from srfunc.extras import require_pyscf
from srfunc.functional.lookup import get_functional
from srfunc.support.units import parse_mu

_BASIS = "def2-svp"


def command(
    system: Annotated[str, typer.Argument(metavar="ATOM|FILE", help="Such as Be or Li+, or an XYZ file in ångström.")],
    functional: Annotated[
        str, typer.Option("--functional", "-f", metavar="NAME", help="A range-separated hybrid, or a short-range one.")
    ] = "lc-wpbe",
    anion: Annotated[bool, typer.Option("--anion", help="Tune to the anion's ionisation energy too.")] = False,
    dielectric: Annotated[
        float | None, typer.Option(metavar="ε", help="Hold the long-range fraction of exact exchange at 1/ε.")
    ] = None,
    bounds: Annotated[str | None, typer.Option(metavar="LOW,HIGH", help="Where to seek μ.  [default: 0.02,5]")] = None,
    basis: Annotated[
        str | None, typer.Option(help=f"For a file; {_BASIS} by default. An atom needs none, but may have one.")
    ] = None,
    charge: Annotated[int | None, typer.Option(help="Of the molecule in a file.")] = None,
    spin: Annotated[int | None, typer.Option(help="Its unpaired electrons; by default 0 or 1.")] = None,
    density_fit: Annotated[bool, typer.Option("--density-fit", help="Fit the integrals of a basis.")] = False,
    format: FormatOption = Format.table,
    plot: PlotOption = None,
) -> None:
    """Find the μ at which the highest level is minus the ionisation energy.

    An atom is solved on the radial grid. A molecule, or an atom in a basis, needs PySCF.

    \b
    Examples:
      srfunc tune Be -f lc-wpbe --plot be.png
      srfunc tune water.xyz -f lrc-wpbeh --basis 6-31g
    """
    from srfunc import atoms
    from srfunc.hosts.tuning import NoOptimum, plot_steps

    f = get_functional(functional)
    is_file = os.path.isfile(system) or any(mark in system for mark in (".", os.sep))
    if is_file or basis:
        require_pyscf("Tuning in a basis")
        from srfunc.hosts import pyscf as sr

        mol = _molecule(system, is_file, basis or _BASIS, charge, spin)
        mf = sr.RKS(mol, f, 0.4 if f.mu is None and f.follows_mu else None)
        tune = functools.partial(sr.tune, mf.density_fit() if density_fit else mf)
    elif charge is not None or spin is not None or density_fit:
        raise SrfuncError("--charge, --spin and --density-fit need a file or a --basis. Name an ion as Li+ or F-.")
    else:
        tune = functools.partial(atoms.tune, system, f)
    ends = given(bounds=None if bounds is None else parse_mu(bounds, "--bounds"))
    try:
        found = tune(anion=anion, dielectric=dielectric, report=lambda step: remark(str(step)), **ends)
    except NoOptimum as error:
        if plot:
            plot_steps(error.steps, plot)
        raise
    head = {"system": system, "functional": found.functional.name, "basis": basis or (_BASIS if is_file else "radial")}
    print_records([{**head, **given(**found.best._asdict())}], format, number_format=".5f")
    if plot:
        found.plot(plot)


def _molecule(system: str, is_file: bool, basis: str, charge: int | None, spin: int | None) -> Any:
    from pyscf import gto

    from srfunc.atoms.configuration import ground_configuration, shells_of
    from srfunc.atoms.elements import parse_species
    from srfunc.atoms.readers.xyz import read_xyz

    if is_file:
        nuclei = read_xyz(Path(system))
    else:
        species = parse_species(system)
        if charge is not None:
            raise SrfuncError("--charge is for a file. Name an ion as Li+ or F-.")
        nuclei, charge = [(species.nuclear_charge, [0.0, 0.0, 0.0])], species.charge
        signs = {"up": 1, "down": -1, "both": 0}
        hund = sum(signs[shell.spin] * shell.electrons for shell in shells_of(ground_configuration(species)))
        spin = round(hund) if spin is None else spin
    try:
        with warnings.catch_warnings(action="ignore"):  # PySCF recommends a package for each basis that it lacks
            mol = gto.M(atom=nuclei, basis=basis, charge=charge or 0, spin=spin, verbose=0)
            mol.energy_nuc()
            cores = gto.mole.bse_predefined_ecp(basis, mol.elements)[1]
            return mol.build(ecp=dict.fromkeys(cores, basis)) if cores else mol
    except (RuntimeError, KeyError, IndexError, AssertionError) as error:
        cause = " ".join(str(error).split())
        raise SrfuncError(f"PySCF cannot build {system} in the basis {basis}: {cause}") from None
