"""Compiled arithmetic on vectors that are padded with zeros to `width`, a multiple of eight."""

from __future__ import annotations

from typing import Any

from certell.search.kernel.compiled.jit import inner
from certell.search.kernel.compiled.lanes import convert, fma, load, spread, store, total


@inner
def dot(a: Any, b: Any, width: int) -> Any:
    result = spread(a, 0.0)
    for k in range(0, width, 8):
        result = fma(load(a + k), load(b + k), result)
    return total(result)


@inner
def mix(out: Any, s: float, a: Any, t: float, b: Any, width: int) -> None:
    """out = s·a + t·b."""
    for k in range(0, width, 8):
        store(out + k, fma(spread(out, s), load(a + k), spread(out, t) * load(b + k)))


@inner
def clear(out: Any, width: int) -> None:
    for k in range(0, width, 8):
        store(out + k, spread(out, 0.0))


@inner
def copy(out: Any, source: Any, width: int) -> None:
    """The two may differ in precision."""
    for k in range(0, width, 8):
        store(out + k, convert(out, load(source + k)))


@inner
def combine(out: Any, factors: Any, rows: Any, size: int, width: int) -> None:
    """out = Σ factors[j] · rows[j]."""
    for k in range(0, width, 8):
        # Four sums, so that no addition waits for the one before it.
        a = b = c = d = spread(out, 0.0)
        row = rows + k
        for j in range(0, size - 3, 4):
            a = fma(spread(out, factors[j]), load(row), a)
            b = fma(spread(out, factors[j + 1]), load(row + width), b)
            c = fma(spread(out, factors[j + 2]), load(row + 2 * width), c)
            d = fma(spread(out, factors[j + 3]), load(row + 3 * width), d)
            row = row + 4 * width
        for j in range(size & -4, size):
            a = fma(spread(out, factors[j]), load(row), a)
            row = row + width
        store(out + k, (a + b) + (c + d))


@inner
def multiply(out: Any, left: Any, right: Any, size: int, width: int) -> None:
    """out = left · right, for square matrices. Four rows share each pass over `right`."""
    last = (size - 1) * width
    for first in range(0, size * width, 4 * width):
        # Beyond the end, the last row is formed again.
        second, third = min(first + width, last), min(first + 2 * width, last)
        fourth = min(first + 3 * width, last)
        for k in range(0, width, 8):
            a = b = c = d = spread(out, 0.0)
            for j in range(size):
                row = load(right + (j * width + k))
                a = fma(spread(out, left[first + j]), row, a)
                b = fma(spread(out, left[second + j]), row, b)
                c = fma(spread(out, left[third + j]), row, c)
                d = fma(spread(out, left[fourth + j]), row, d)
            store(out + (first + k), a)
            store(out + (second + k), b)
            store(out + (third + k), c)
            store(out + (fourth + k), d)
