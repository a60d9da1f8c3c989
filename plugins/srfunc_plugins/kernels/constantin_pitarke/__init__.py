"""The dynamic kernels of Constantin and Pitarke."""
