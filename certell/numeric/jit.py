"""How the kernel's loops are compiled."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from pickle import UnpicklingError
from typing import Any

from numba import njit

__all__ = ["entry", "inner"]

# The loops allocate nothing, so they need no reference counts.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function that only compiled code calls."""
    return njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def entry(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, and keep the code on disk where that is possible."""
    cached, uncached = (njit(nogil=True, **_OPTIONS)(function) for _ in range(2))
    with suppress(RuntimeError):  # no cache directory is writable
        cached.enable_caching()

    def call(*args: Any) -> Any:
        if not uncached.signatures:
            # The compiled code raises nothing, so this is a full disk or a damaged cache.
            with suppress(OSError, EOFError, UnpicklingError):
                return cached(*args)
        return uncached(*args)

    return call
