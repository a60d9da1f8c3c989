"""The formats that qc-iodata reads: fchk, wfn, wfx, mwfn and mkl."""
