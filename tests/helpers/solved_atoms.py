"""Atoms that several tests need, solved once."""

import functools

from srfunc import atoms

solved = functools.cache(atoms.solve)
