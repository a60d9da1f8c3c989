"""Functionals of the on-top pair density: the basis-set correction and the multideterminant energy."""
