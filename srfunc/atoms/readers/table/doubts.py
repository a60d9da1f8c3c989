"""Doubts about a table that was read without an error, each with its likely cause."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from srfunc.atoms.interpolation import LogSpline, Samples
from srfunc.atoms.readers.table.layout import QUANTITIES, Layout, rises_as_square
from srfunc.atoms.system import GridDensity
from srfunc.support.units import UNITS

_COUNT_TOLERANCE = 0.01
_SYMBOLS = {"n": "the density n itself", "4pir2n": "the radial density 4πr²n", "r2n": "r²n"}


def is_whole(electrons: float) -> bool:
    return 0.5 < electrons < 1e4 and abs(electrons - round(electrons)) <= _COUNT_TOLERANCE


def doubts(name: str, channels: Sequence[Samples], density: GridDensity, layout: Layout) -> Iterator[str]:
    assert density.r is not None
    r, electrons = channels[0].r, density.electrons
    beyond = float(density.weights @ (density.total * (density.r > r[-1])))
    column = np.sum([samples.n for samples in channels], axis=0) * r ** QUANTITIES[layout.quantity][1]
    hollow = rises_as_square(r, column)
    if not is_whole(electrons) or electrons > 200:
        cause = _likely_cause(density, layout, hollow, beyond)
        yield f"{name} holds {electrons:.6g} electrons, which is far from an integer that an atom has. {cause}"
    elif hollow and layout.quantity == "n":
        yield f"The density of {name} vanishes at the nucleus as r². If it is 4πr²n, {_pass('quantity', '4pir2n')}."
    elif beyond > 1e-3:
        yield f"{name} ends early, at r = {r[-1]:.3g} bohr: {beyond:.2g} electrons are in the tail that is added."
    elif not layout.stated and _has_cusp_in_angstrom(density):
        yield f"The cusp of {name} fits a nucleus only if r is in ångström. If so, {_pass('units', 'angstrom')}."
    if any(map(_gradient_disagrees, channels)):
        yield (
            f"The gradient in {name} is not the derivative dn/dr of its density, but is used as it stands. Check its "
            f"units, or leave it out by naming it - in --columns (columns= in Python)."
        )


def _pass(option: str, value: str) -> str:
    return f'say so in the header, or with --{option.replace("_", "-")} {value} ({option}="{value}" in Python)'


def _likely_cause(density: GridDensity, layout: Layout, hollow: bool, beyond: float) -> str:
    """Try the other readings of the same numbers, for one that gives a whole number of electrons."""
    assert density.r is not None
    factor, power = QUANTITIES[layout.quantity]
    column = density.total * factor * density.r**power
    readings = []
    for quantity in ("4pir2n", "r2n") if hollow else ("n",):
        factor, power = QUANTITIES[quantity]
        count = float(density.weights @ (column / (factor * density.r**power)))
        advice = f"the column is {_SYMBOLS[quantity]}: {_pass('quantity', quantity)}"
        readings.append((count, advice))
        scale = UNITS["angstrom"] ** (3 - power)
        if layout.units == layout.density_units:
            mixed = (
                f"r is in ångström and the density per bohr³: {_pass('units', 'angstrom')}, and --density-units bohr"
            )
            readings.append((count * scale, mixed))
            readings.append((count / scale, "r is in bohr and the density per Å³: pass --density-units angstrom"))
        else:
            ratio = (UNITS[layout.density_units] / UNITS[layout.units]) ** (3 - power)
            readings.append((count * ratio, "r and the density have the same unit of length, bohr or ångström"))
    if layout.quantity == "n":
        readings.append((density.electrons / (4 * np.pi), "the column is 4πn: divide it by 4π"))
    if density.rho.ndim == 2:
        first = float(density.weights @ density.rho[:, 0])
        readings.append((first, "only the first of the two densities is one: name the columns with --columns"))
    fitting = [(abs(count - round(count)), count, advice) for count, advice in readings if is_whole(count)]
    if fitting:
        _, count, advice = min(fitting)
        return f"It would hold {count:.4f} if, as is likely, {advice}."
    if hollow == (layout.quantity == "n"):
        other = "4pir2n" if hollow else "n"
        return f"Probably the column is {_SYMBOLS[other]}: {_pass('quantity', other)}."
    if beyond > 1e-4 * density.electrons:
        return "Probably the table ends before the density has died away, or is cut off."
    return "The rows may be too far apart near the nucleus, or the density not normalised. Check n or 4πr²n, and units."


def _has_cusp_in_angstrom(density: GridDensity) -> bool:
    """Lengths in ångström throughout leave the electron count right. Kato's −n′/2n = Z at the nucleus shows them."""
    assert density.r is not None
    n, electrons = density.total, round(density.electrons)
    i = int(np.argmax(n < 0.85 * n[0]))  # far enough out for rounding not to matter
    if i == 0 or n[i] <= 0:
        return False
    charge = float(np.log(n[0] / n[i]) / (2 * (density.r[i] - density.r[0])))
    whole = max(round(charge / UNITS["angstrom"]), electrons, 1)
    fits_as_it_stands = abs(charge - round(charge)) < 0.004 * charge and whole != electrons
    return abs(charge / (whole * UNITS["angstrom"]) - 1) < 0.01 and not fits_as_it_stands


def _gradient_disagrees(samples: Samples) -> bool:
    if samples.slope is None or np.sum(samples.n > 0) <= 2:
        return False
    slope = LogSpline(Samples(samples.r, samples.n, None, samples.noise))(samples.r)[1]
    volume = samples.r**2 * np.gradient(samples.r)
    return bool(volume @ abs(slope - samples.slope) > 0.02 * volume @ abs(slope))
