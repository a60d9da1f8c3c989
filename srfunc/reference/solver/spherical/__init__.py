"""Tensors over an atom's spin orbitals that no rotation changes. They are held without the quantum numbers m."""
