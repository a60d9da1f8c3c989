"""A host that follows a script: python libxc_host.py LIBXC STEPS RESULTS

It reaches Libxc as a linked program does, through the first loaded library that has each function. Each step of the
pickled list is (function, handle, *arguments). An evaluation's arguments are arrays or None, and come back filled.
"""

import ctypes
import pickle
import sys

libxc = ctypes.CDLL(sys.argv[1], ctypes.RTLD_GLOBAL)
linked = ctypes.CDLL(None)
libxc.xc_func_alloc.restype = ctypes.c_void_p
handles = {}


def converted(value):
    if isinstance(value, bytearray):
        return (ctypes.c_char * len(value)).from_buffer(value)
    if isinstance(value, list):  # a structure of pointers
        return (ctypes.c_void_p * len(value))(*(x and ctypes.addressof(converted(x)) for x in value))
    if isinstance(value, str):
        return value.encode()
    return {float: ctypes.c_double, int: ctypes.c_ssize_t}.get(type(value), ctypes.c_void_p)(value)


with open(sys.argv[2], "rb") as file:
    steps = pickle.load(file)
for function, name, *arguments in steps:
    if function == "piece":  # the first of `func_aux`
        pieces = ctypes.c_void_p.from_address(handles[arguments[0]].value + 16).value
        handles[name] = ctypes.c_void_p.from_address(pieces)
        continue
    if function == "write omega":  # into `cam_omega`
        ctypes.c_double.from_address(handles[name].value + 32).value = arguments[0]
        continue
    handle = handles.setdefault(name, ctypes.c_void_p(libxc.xc_func_alloc()))
    if function == "xc_func_init":
        arguments[0] = libxc.xc_functional_get_number(arguments[0].encode())
    getattr(libxc if function.startswith("!") else linked, function.lstrip("!"))(handle, *map(converted, arguments))
with open(sys.argv[3], "wb") as file:
    pickle.dump(steps, file)
