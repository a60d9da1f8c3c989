"""The pair distribution and structure factor of Gori-Giorgi and Perdew."""

from srfunc import moved

__getattr__ = moved.names_of(__name__)
