"""Functionals: what a plugin defines, and what a user evaluates."""

from srfunc.functional.functional import Functional, separate_parts

__all__ = ["Functional", "separate_parts"]
