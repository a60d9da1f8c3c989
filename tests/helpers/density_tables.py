"""Tables of a density whose energies are known in closed form."""

import numpy as np

import srfunc
from srfunc import atoms

ANGSTROM = 0.529177210544
R = np.geomspace(1e-4, 14, 200)
# Two electrons in the orbital exp(−2r).
N = 16 / np.pi * np.exp(-4 * R)


def dirac_exchange(electrons, exponent):
    """Dirac's exchange of an unpolarised density N a³ exp(−2ar)/π."""
    return -0.75 * (3 / np.pi) ** (1 / 3) * 27 / 64 * electrons ** (4 / 3) * exponent / np.pi ** (1 / 3)


def table(*columns, header="", separator=" ", number="{:.12e}"):
    rows = [separator.join(number.format(value) for value in row) for row in zip(*columns, strict=True)]
    return "\n".join([header] * bool(header) + rows) + "\n"


def load_text(folder, text, encoding="utf-8", **options):
    path = folder / "density.txt"
    path.write_bytes(text.encode(encoding))
    return atoms.load(path, **options)


def exchange(system, name="mu-lda"):
    return atoms.integrate(srfunc.get_functional(name, mu=0, part="x"), system)
