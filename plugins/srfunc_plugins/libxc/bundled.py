"""PySCF's copy of Libxc behind the part of pylibxc's interface that this plugin uses.

PySCF's own wrapper will not do: it sets only parameters called `_omega`, and takes ω = 0 to mean the default.
"""

import ctypes
import functools
import itertools
import math
import weakref
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from ctypes import c_char_p, c_double, c_int, c_size_t, c_void_p
from typing import Any

import numpy as np

_MOST_REFERENCES = 5
_INPUTS = {"lda": ("rho",), "gga": ("rho", "sigma"), "mgga": ("rho", "sigma", "lapl", "tau")}
# name: (result, *arguments)
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "xc_number_of_functionals": (c_int,),
    "xc_available_functional_numbers": (None, c_void_p),
    "xc_functional_get_number": (c_int, c_char_p),
    "xc_functional_get_name": (c_char_p, c_int),
    "xc_func_alloc": (c_void_p,),
    "xc_func_init": (c_int, c_void_p, c_int, c_int),
    "xc_func_end": (None, c_void_p),
    "xc_func_free": (None, c_void_p),
    "xc_func_get_info": (c_void_p, c_void_p),
    "xc_func_set_ext_params": (None, c_void_p, c_void_p),
    "xc_func_set_dens_threshold": (None, c_void_p, c_double),
    "xc_func_info_get_name": (c_char_p, c_void_p),
    "xc_func_info_get_kind": (c_int, c_void_p),
    "xc_func_info_get_family": (c_int, c_void_p),
    "xc_func_info_get_flags": (c_int, c_void_p),
    "xc_func_info_get_n_ext_params": (c_int, c_void_p),
    "xc_func_info_get_ext_params_name": (c_char_p, c_void_p, c_int),
    "xc_func_info_get_ext_params_description": (c_char_p, c_void_p, c_int),
    "xc_func_info_get_ext_params_default_value": (c_double, c_void_p, c_int),
    "xc_func_info_get_references": (c_void_p, c_void_p, c_int),
    "xc_func_reference_get_ref": (c_char_p, c_void_p),
    "xc_func_reference_get_doi": (c_char_p, c_void_p),
    "xc_hyb_cam_coef": (None, *[c_void_p] * 4),
    "xc_hyb_exx_coef": (c_double, c_void_p),
    "xc_nlc_coef": (None, *[c_void_p] * 3),
    "xc_mgga": (None, c_void_p, c_size_t, *[c_void_p] * 74),
    "xc_lda": (None, c_void_p, c_size_t, *[c_void_p] * 6),
    "xc_gga": (None, c_void_p, c_size_t, *[c_void_p] * 17),
}


@functools.cache
def _core() -> ctypes.CDLL:
    from pyscf import lib

    core = ctypes.CDLL(lib.load_library("libxc_itrf")._name)  # an object of our own, so PySCF's signatures stay
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(core, name)
        function.restype, function.argtypes = result, arguments
    return core


def xc_functional_get_name(number: int) -> str | None:
    name = _core().xc_functional_get_name(number)
    return name and name.decode()


def xc_available_functional_names() -> list[str]:
    numbers = (c_int * _core().xc_number_of_functionals())()
    _core().xc_available_functional_numbers(numbers)
    return [str(xc_functional_get_name(number)) for number in sorted(set(numbers))]


def _release(pointer: int) -> None:
    _core().xc_func_end(pointer)
    _core().xc_func_free(pointer)


def _outputs(inputs: Sequence[str], order: int, polarised: bool) -> Iterator[tuple[str, int]]:
    """The name and the width of each output of one order, in the order of Libxc's arguments."""
    for counts in map(Counter, itertools.combinations_with_replacement(inputs, order)):
        key = "".join(name + str(count) * (count > 1) for name, count in (("v", order), *counts.items()))
        widths = (math.comb((3 if name == "sigma" else 2) + count - 1, count) for name, count in counts.items())
        yield key if order else "zk", math.prod(widths) if polarised else 1


class Handle:
    """One `xc_func_type`."""

    def __init__(self, name: str, spin: str) -> None:
        self._core, self._polarised = _core(), spin == "polarized"
        number = self._core.xc_functional_get_number(name.encode())
        self._pointer = self._core.xc_func_alloc()
        if number < 0 or self._core.xc_func_init(self._pointer, number, 1 + self._polarised):
            self._core.xc_func_free(self._pointer)
            raise KeyError(name)
        weakref.finalize(self, _release, self._pointer)
        self._info = self._core.xc_func_get_info(self._pointer)

    def _get(self, field: str, *index: int) -> Any:
        value = getattr(self._core, f"xc_func_info_get_{field}")(self._info, *index)
        return value.decode() if isinstance(value, bytes) else value

    def _parameters(self, field: str) -> list[Any]:
        return [self._get(f"ext_params_{field}", index) for index in range(self._get("n_ext_params"))]

    def _references(self, field: str) -> list[str]:
        references = itertools.takewhile(bool, (self._get("references", index) for index in range(_MOST_REFERENCES)))
        return [getattr(self._core, f"xc_func_reference_get_{field}")(pointer).decode() for pointer in references]

    get_name = functools.partialmethod(_get, "name")
    get_kind = functools.partialmethod(_get, "kind")
    get_family = functools.partialmethod(_get, "family")
    get_flags = functools.partialmethod(_get, "flags")
    get_ext_param_names = functools.partialmethod(_parameters, "name")
    get_ext_param_descriptions = functools.partialmethod(_parameters, "description")
    get_ext_param_default_values = functools.partialmethod(_parameters, "default_value")
    get_references = functools.partialmethod(_references, "ref")
    get_doi = functools.partialmethod(_references, "doi")

    def get_cam_coef(self) -> tuple[float, ...]:
        """(ω, α, β): the exact exchange is α times the whole plus β times the short-range part."""
        return self._numbers(self._core.xc_hyb_cam_coef, 3)

    def get_vv10_coef(self) -> tuple[float, ...]:
        return self._numbers(self._core.xc_nlc_coef, 2)

    def get_hyb_exx_coef(self) -> float:
        return self._core.xc_hyb_exx_coef(self._pointer)

    def _numbers(self, function: Any, count: int) -> tuple[float, ...]:
        numbers = [c_double() for _ in range(count)]
        function(self._pointer, *map(ctypes.byref, numbers))
        return tuple(number.value for number in numbers)

    def set_ext_params(self, values: Sequence[float]) -> None:
        self._core.xc_func_set_ext_params(self._pointer, (c_double * len(values))(*values))

    def set_dens_threshold(self, threshold: float) -> None:
        self._core.xc_func_set_dens_threshold(self._pointer, threshold)

    def compute(self, inputs: Mapping[str, np.ndarray], **wanted: bool) -> dict[str, np.ndarray]:
        """`inputs` are contiguous doubles. `wanted` is `do_exc` to `do_lxc`, in this order."""
        family = "mgga" if len(inputs) > 2 else "gga" if "sigma" in inputs else "lda"
        names, count = _INPUTS[family], len(inputs["rho"])
        arrays = [inputs[name] if name in inputs else np.zeros_like(inputs["rho"]) for name in names]
        outputs, addresses = {}, []
        for order, is_wanted in enumerate(wanted.values()):
            for key, width in _outputs(names, order, self._polarised):
                if is_wanted:
                    outputs[key] = np.zeros((count, width))
                addresses.append(outputs[key].ctypes.data if is_wanted else None)
        getattr(self._core, f"xc_{family}")(self._pointer, count, *[array.ctypes.data for array in arrays], *addresses)
        return outputs
