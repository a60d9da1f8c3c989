"""srfunc gas"""
