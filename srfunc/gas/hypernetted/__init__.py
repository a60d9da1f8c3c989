"""The Fermi hypernetted chain."""

from srfunc import moved

__getattr__ = moved.names_of(__name__)
