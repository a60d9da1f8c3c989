"""srfunc kernel"""
