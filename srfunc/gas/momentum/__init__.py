"""The momentum distribution, in the RPA and in G₀W₀."""

from srfunc import moved

__getattr__ = moved.names_of(__name__)
