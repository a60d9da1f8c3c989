"""srfunc compare"""
