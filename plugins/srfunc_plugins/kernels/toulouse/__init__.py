"""The static kernel of Toulouse."""

from srfunc_plugins.kernels.toulouse.kernel import KERNEL, Coefficients, Moments, Toulouse

__all__ = ["KERNEL", "Coefficients", "Moments", "Toulouse"]
