"""Long-range CI with the functional: FCI, CASCI and CASSCF."""
