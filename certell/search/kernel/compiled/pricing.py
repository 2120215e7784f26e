"""Compiled pricing: where functionals are largest on vertices that are stored in tiles.

A tile has a row of 16 numbers for each coordinate: 16 real vertices side by side, or the real and
then the imaginary parts of 8 complex ones. A functional on complex points is a pair (y, z) that
gives u the value (y − iz)·u.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from certell.search.kernel.compiled.jit import inner, outer
from certell.search.kernel.compiled.lanes import (
    choose,
    fma,
    load,
    spread,
    store,
    top_lane,
    transpose,
)
from certell.search.kernel.norms import COMPLEX, CONJUGATES, ELLIPSES, REAL

# Tiles that stay in the cache while all the functionals pass over them.
_BLOCK = 12


@outer
def gather(tiles: Any, rows: Any, shortlist: Any, length: int, shape: Any) -> int:
    """Copy the listed vertices into an even number of tiles, and count those.

    The list is padded to a multiple of 32. Eight entries are moved at a time, so the rows and the
    tiles need the overhangs that `layout` states.
    """
    is_real = shape.kind == REAL
    entries, gap = (shape.dimension, 16) if is_real else (2 * shape.dimension, 8)
    padded = (length + 2 * gap - 1) & -(2 * gap)
    for place in range(length, padded):
        shortlist[place] = shortlist[0]
    for place in range(0, padded, 8):
        out = tiles + ((place & -gap) * entries + (place & (gap - 1)))
        for k in range(0, entries, 8):
            transpose(out + gap * k, gap, rows + k, shortlist + place, entries)
    return padded >> (4 if is_real else 3)


@inner
def _higher(leaders: Any, real: Any, imag: Any, label: Any) -> Any:
    """In each lane, the larger of two values: its square, its label and its two parts."""
    best, where, best_real, best_imag = leaders
    size = fma(real, real, imag * imag)
    real, imag = choose(size, best, real, best_real), choose(size, best, imag, best_imag)
    return choose(size, best, size, best), choose(size, best, label, where), real, imag


@outer
def price(tiles: Any, count: int, dual: Any, shape: Any) -> Any:
    """The place in `count` tiles where a functional is largest, and its complex value there.

    The place ~k stands for the conjugate of the vertex at k.
    """
    dimension, kind, zero = shape.dimension, shape.kind, spread(tiles, 0.0)
    leaders, label, eight = (zero, zero, zero, zero), zero, spread(tiles, 8.0)
    for _ in range(count if kind >= COMPLEX else count >> 1):
        a = b = c = d = zero
        if kind >= COMPLEX:
            for k in range(dimension):
                real, imag = load(tiles), load(tiles + 8)
                y, z = spread(tiles, dual[k]), spread(tiles, dual[dimension + k])
                a, b, c, d = fma(y, real, a), fma(y, imag, b), fma(z, real, c), fma(z, imag, d)
                tiles = tiles + 16
            leaders = _higher(leaders, a + d, b - c, label)
            if kind == CONJUGATES:
                leaders = _higher(leaders, a - d, zero - b - c, zero - label - eight)
            label = label + eight
            continue
        second = tiles + 16 * dimension
        for k in range(dimension):
            y = spread(tiles, dual[k])
            a, b = fma(y, load(tiles), a), fma(y, load(tiles + 8), b)
            c, d = fma(y, load(second), c), fma(y, load(second + 8), d)
            tiles, second = tiles + 16, second + 16
        tiles = second
        if kind == REAL:
            for value in (a, b, c, d):
                leaders, label = _higher(leaders, value, zero, label), label + eight
        else:
            leaders = _higher(_higher(leaders, a, b, label), c, d, label + eight)
            label = label + eight + eight
    best, where, real, imag = leaders
    lane = top_lane(best)
    run = np.int64(where[lane])
    return run + (lane if run >= 0 else 7 - lane), np.float64(real[lane]), np.float64(imag[lane])


@inner
def _keep(bucket: Any, buckets: int, size: Any, label: Any) -> None:
    """Update eight buckets. Their sizes are followed, `buckets` places on, by their labels."""
    best, old = load(bucket), load(bucket + buckets)
    # Choosing between the labels would compile to a masked store, which on some processors takes
    # longer than all the rest of the scan.
    change = choose(size, best, label - old, spread(bucket, 0.0))
    store(bucket + buckets, old + change)
    store(bucket, choose(size, best, size, best))


@outer
def scan(
    tiles: Any, vertices: int, duals: Any, functionals: int, leaders: Any, buckets: int, shape: Any
) -> None:
    """Find where each functional is largest in each bucket. Vertex k is in bucket k % `buckets`.

    Unlike a true selection of the largest few, this has no branch. `duals` is read four rows at a
    time, of which a complex functional takes two. `leaders[i]` starts as zeros, and ends with a row
    of sizes, squared unless the vertices are real, and a row of labels: the vertices, rounded down
    to multiples of eight.
    """
    dimension, kind = shape.dimension, shape.kind
    stride, step = 2 * buckets, 16 if kind == REAL else 8
    count, rows = (vertices + step - 1) // step, functionals * (2 if kind >= COMPLEX else 1)
    for first in range(0, count, _BLOCK):
        for group in range(0, rows, 4):
            dual = duals + group * dimension
            found = leaders + (group // 2 if kind >= COMPLEX else group) * stride
            row, offset = tiles + first * dimension * 16, first * step % buckets
            for tile in range(first, first + _BLOCK if first + _BLOCK < count else count):
                a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = spread(tiles, 0.0)
                for k in range(dimension):
                    a, b = load(row), load(row + 8)
                    y = spread(tiles, dual[k])
                    a0, b0 = fma(y, a, a0), fma(y, b, b0)
                    y = spread(tiles, dual[k + dimension])
                    a1, b1 = fma(y, a, a1), fma(y, b, b1)
                    y = spread(tiles, dual[k + 2 * dimension])
                    a2, b2 = fma(y, a, a2), fma(y, b, b2)
                    y = spread(tiles, dual[k + 3 * dimension])
                    a3, b3 = fma(y, a, a3), fma(y, b, b3)
                    row = row + 16
                bucket = found + offset
                offset = offset + step if offset + step < buckets else 0
                label = spread(tiles, np.float32(step * tile))
                for _ in range(2):
                    if kind == REAL:
                        other = label + spread(tiles, 8.0)
                        _keep(bucket, buckets, abs(a0), label)
                        _keep(bucket + 8, buckets, abs(b0), other)
                        _keep(bucket + stride, buckets, abs(a1), label)
                        _keep(bucket + stride + 8, buckets, abs(b1), other)
                    elif kind == ELLIPSES:
                        _keep(bucket, buckets, fma(a0, a0, b0 * b0), label)
                        _keep(bucket + stride, buckets, fma(a1, a1, b1 * b1), label)
                    else:
                        a, b = a0 + b1, b0 - a1
                        size = fma(a, a, b * b)
                        if kind == CONJUGATES:
                            a, b = a0 - b1, b0 + a1
                            other = fma(a, a, b * b)
                            size = choose(other, size, other, size)
                        _keep(bucket, buckets, size, label)
                    bucket = bucket + (stride if kind >= COMPLEX else 2 * stride)
                    a0, b0, a1, b1 = a2, b2, a3, b3
