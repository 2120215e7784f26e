"""How the kernel's loops are compiled. Only a build imports this module, and Numba with it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import binding

# The loops allocate nothing and raise nothing, so their code needs no part of Numba to run.
_OPTIONS = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
# The loops are short and spell out their vectors. Unrolling or vectorising them once more only
# makes them slower, and doubles the time of the build.
binding.set_option("certell", "-unroll-runtime=false")
numba.config.LOOP_VECTORIZE = False


@cache
def outer(function: Callable[..., Any]) -> Any:
    """Compile a function that Python's objects never reach."""
    return numba.njit(**_OPTIONS)(function)


def inner(function: Callable[..., Any]) -> Any:
    """The same for one that is so short that its code should stand in place of each call."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


def to_module(function: Callable[..., Any], parameters: Sequence[Any]) -> Any:
    """An LLVM module with a function of the same name. A NumPy type stands for a pointer.

    By Numba's convention it returns a status, and first takes places for a result and an exception.
    """
    scalars = {int: numba.int64, float: numba.float64}
    kinds = tuple(
        scalars.get(kind) or numba.types.CPointer(numba.from_dtype(np.dtype(kind)))
        for kind in parameters
    )
    outer(function).compile(kinds)
    compiled = outer(function).overloads[kinds]
    module = binding.parse_assembly(compiled.library.get_llvm_str())
    entry = module.get_function(compiled.fndesc.mangled_name)
    is_usual = len([*entry.arguments]) == 2 + len(kinds)
    if not is_usual or compiled.signature.return_type.bitwidth != 64:
        raise RuntimeError(f"{function.__name__} does not follow the expected calling convention")
    entry.name = function.__name__
    return module
