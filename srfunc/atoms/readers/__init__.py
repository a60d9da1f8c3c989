"""Other people's densities: tables, orbital files and PySCF's objects."""
