"""Many rounds of growing a small polytope under real matrices, in one compiled call.

A vertex has `size` floats: for an elliptic polytope, the real and imaginary part of each entry in
turn. An image is named by vertex·letters + letter. The queue holds the images that are not settled,
with their last norms in rising order; those that were never measured have the norm ∞.
"""

from __future__ import annotations

from math import sqrt
from typing import Any

import numpy as np

from certell.search.kernel.compiled import pivoting
from certell.search.kernel.compiled.jit import outer
from certell.search.kernel.compiled.layout import (
    EFFORT,
    INSIDE,
    LOWER,
    NEWEST,
    PAUSED,
    PIVOTS,
    ROWS,
    STUCK,
    TOUCHED,
    UPPER,
    VERTICES,
    WAITING,
)

_solve_whole = outer(pivoting.solve_whole)
# The squared length beyond which a vertex has run away, and below which an image is zero.
_FAR, _VANISHED = 1e12, 1e-60
# Norms are found to this relative accuracy, or to a quarter of the margin if that is finer.
_TOLERANCE = 1e-9


@outer
def _image(out: Any, gaps: Any, image: int, steps: Any, vertices: Any, shape: Any) -> Any:
    """Write an image, with these gaps between entries and parts. Returns its squared length."""
    letters, dimension, parts = shape
    step = steps + image % letters * dimension * dimension
    vertex, square = vertices + image // letters * dimension * parts, 0.0
    for part in range(parts):
        for i in range(dimension):
            entry = 0.0
            for j in range(dimension):
                entry += step[i * dimension + j] * vertex[j * parts + part]
            out[i * gaps[0] + part * gaps[1]] = entry
            square += entry * entry
    return square


@outer
def _sort(queue: Any, norms: Any, start: int, stop: int) -> None:
    for place in range(start + 1, stop):
        image, norm = queue[place], norms[place]
        while place > start and norms[place - 1] > norm:
            queue[place], norms[place] = queue[place - 1], norms[place - 1]
            place -= 1
        queue[place], norms[place] = image, norm


def grow(
    letters: int,
    dimension: int,
    kind: int,
    size: int,
    width: int,
    most_vertices: int,
    most_depth: int,
    most_effort: int,
    few: int,
    share: int,
    margin: float,
    steps: Any,
    vertices: Any,
    norms: Any,
    points: Any,
    all_bounds: Any,
    all_witnesses: Any,
    counters: Any,
    queue: Any,
    origins: Any,
    depths: Any,
    settled: Any,
    all_indices: Any,
    shortlist: Any,
    space: Any,
) -> int:
    """Grow until the queue is empty, a limit is reached, or the caller must look.

    A round adds one vertex for each `share` that there are, and `few` more. Each settled image
    gets a row in `settled`, and in the three arrays of results that `solve_whole` has.
    """
    parts = size // dimension
    shape, one = (letters, dimension, parts), np.int64(1)
    tolerance, status = margin / 4 if margin < 4 * _TOLERANCE else _TOLERANCE, PAUSED
    while status == PAUSED and counters[WAITING] and counters[VERTICES] < most_vertices:
        count, stop, rows = counters[VERTICES], counters[WAITING], counters[ROWS]
        if counters[EFFORT] > most_effort or depths[count - 1] >= most_depth:
            break
        quota, start = few + count // share, stop
        while start and norms[start - 1] == np.inf:
            start -= 1
        start = start - quota if start > quota else 0
        bounds, indices = all_bounds + 4 * rows, all_indices + size * rows
        witnesses = all_witnesses + 3 * size * rows
        for k in range(stop - start):
            point, gaps = points + k * size, (one, dimension)
            norms[start + k] = _image(point, gaps, queue[start + k], steps, vertices, shape)
            if norms[start + k] < _VANISHED:
                # The solver needs a point that is not zero. Its answer is discarded below.
                point[0] += 1
            bounds[4 * k + LOWER], bounds[4 * k + INSIDE] = 1 + margin, 1 - margin
            bounds[4 * k + PIVOTS] = 0
        length = (count * parts + 15) & -16
        is_solid = _solve_whole(
            stop - start,
            count,
            dimension,
            kind,
            size,
            width,
            tolerance,
            vertices,
            shortlist,
            points,
            indices,
            bounds,
            witnesses,
            space,
        )
        if is_solid:
            left = start
            for k in range(stop - start):
                lower, upper = bounds[4 * k + LOWER], bounds[4 * k + UPPER]
                factor = 0.0 if norms[start + k] < _VANISHED else 1.0
                counters[EFFORT] += np.int64(2 + bounds[4 * k + PIVOTS]) * (length + 4 * size)
                if factor == 0 or upper <= 1 - margin:
                    row = counters[ROWS] - rows
                    settled[rows + row] = queue[start + k]
                    bounds[4 * row + UPPER] = upper if factor else 0.0
                    for j in range(size):
                        indices[row * size + j] = indices[k * size + j]
                    for j in range(2 * size):
                        witnesses[3 * size * row + j] = factor * witnesses[3 * size * k + j]
                    counters[ROWS] += 1
                    continue
                if not (lower >= 1 + margin or upper <= lower * (1 + 2 * tolerance)):
                    status = STUCK
                elif upper <= 1 + margin and status == PAUSED:
                    status = TOUCHED
                queue[left] = queue[start + k]
                norms[left] = sqrt(lower * upper) if upper < np.inf else 2.0
                left += 1
            stop = left
        elif count >= 2 * dimension + 4:
            status = STUCK
        else:
            # Until the polytope has full dimension, the longest images join it unmeasured.
            quota = 1 + (dimension - count if count < dimension else 0) // 2
        _sort(queue, norms, start, stop)
        added = 0 if status == STUCK else quota if quota < stop - start else stop - start
        while added and norms[stop - added] < _VANISHED:
            added -= 1
            status = status if added else STUCK
        for vertex in range(count, count + added):
            stop -= 1
            origins[vertex], depths[vertex] = queue[stop], depths[queue[stop] // letters] + 1
            out = vertices + vertex * size
            if not _image(out, (parts, one), queue[stop], steps, vertices, shape) < _FAR:
                status = STUCK
        # Numba would compile `_sort` a second time for a literal 0.
        _sort(queue, norms, np.int64(0), stop)
        for image in range(count * letters, (count + added) * letters):
            queue[stop], norms[stop] = image, np.inf
            stop += 1
        counters[VERTICES], counters[WAITING] = count + added, stop
        counters[NEWEST] = count if added else counters[NEWEST]
    return status
