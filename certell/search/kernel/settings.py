"""What the kernel may use: how many threads, and whether compiled code."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from certell.search.kernel import tuning

_threads: ContextVar[int | None] = ContextVar("threads", default=None)
_compiled: ContextVar[bool] = ContextVar("compiled", default=True)


@contextmanager
def kernel_settings(*, threads: int | None = None, compiled: bool = True) -> Iterator[None]:
    """Limit the kernel within a `with` block of this thread. Limits of outer blocks stay.

    Without `compiled` it keeps to NumPy.

    >>> with kernel_settings(threads=1, compiled=False):
    ...     thread_count(), may_compile()
    (1, False)
    """
    outer_threads = _threads.set(_threads.get() if threads is None else threads)
    outer_compiled = _compiled.set(compiled and _compiled.get())
    try:
        yield
    finally:
        _compiled.reset(outer_compiled)
        _threads.reset(outer_threads)


def thread_count() -> int:
    """The setting, or else OMP_NUM_THREADS, or else the cores that this process may use."""
    if (count := _threads.get()) is not None:
        return max(1, count)
    stated = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if stated.isdecimal():
        return max(1, int(stated))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, tuning.MOST_THREADS)


def may_compile() -> bool:
    return _compiled.get()


@cache
def _thread_pools() -> Any:
    """Finding the libraries' thread pools takes milliseconds, so it is done once a process."""
    import numpy  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def one_blas_thread() -> Any:
    """A context in which NumPy keeps to one thread. Its idle ones would spin on needed cores."""
    return _thread_pools().limit(limits=1)
