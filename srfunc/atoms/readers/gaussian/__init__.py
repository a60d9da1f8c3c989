"""What all files of orbitals in a Gaussian basis share: the basis, the spins and the electron count."""
