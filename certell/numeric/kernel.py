"""Norms of many points in one real, elliptic or complex polytope."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from certell.errors import InputError
from certell.numeric.frame import Frame, find_frame
from certell.numeric.norms import Array, Goal, Norms, as_rows
from certell.numeric.simplex import solve_batch

__all__ = ["NO_VERTEX", "Norms", "complex_norms", "point_norms"]

# An empty place in `start`. Any other index that is out of range does as well.
NO_VERTEX = 2**31 - 1
# Entries in the basis inverses of one batch.
_BATCH_ENTRIES = 1 << 17


def point_norms(
    vertices: ArrayLike,
    points: ArrayLike,
    *,
    tolerance: float = 1e-9,
    inside: ArrayLike | None = None,
    outside: ArrayLike | None = None,
    start: ArrayLike | None = None,
) -> Norms:
    """Bound min Σ|c_k| subject to Re Σ c_k·v_k = w, for each real row w of `points`.

    Real vertices span a symmetric polytope. A complex vertex v stands for the ellipse
    E(Re v, Im v), and its coefficient is complex. Work on a point ends once
    upper ≤ lower·(1 + tolerance), upper ≤ inside or lower ≥ outside. Each row of `start` may name
    vertices that are likely to be used, such as an earlier `Norms.index`, with -1 for none.

    >>> point_norms([[1, 0], [0, 1], [1, 1]], [[2, 1], [1, -1]]).upper.round(9).tolist()
    [2.0, 2.0]
    >>> point_norms([[1, 1j, 0]], [[3, 4, 0], [0, 0, 1]]).upper.round(6).tolist()
    [5.0, inf]
    """
    hull, rows = as_rows(vertices, points)
    if rows.dtype.kind == "c":
        raise InputError("the points are complex; give real points, or use complex_norms")
    count, dimension = rows.shape
    result = Norms.blank(count, dimension if len(hull) else 0, dimension, hull.dtype)
    if not rows.any():
        return result
    if not len(hull):
        hull = np.zeros((1, dimension))
    with np.errstate(all="ignore"):
        frame = find_frame(hull, rows)
        unit = np.abs(frame.points).max(axis=1, initial=0)
        escaped = frame.escape.any(axis=1) | ~np.isfinite(unit)
        result.lower[escaped] = result.upper[escaped] = np.inf
        result.dual[:] = frame.escape
        todo = np.flatnonzero(~escaped & (unit > 0))
        if len(todo):
            unit = unit[todo]
            goal = Goal.of(count, tolerance, inside, outside).part(todo, unit)
            hints = None if start is None else np.asarray(start, np.intp)[todo]
            part = _solve(frame, frame.points[todo] / unit[:, None], goal, hints)
            coefficients = part.coefficients * unit[:, None]
            lower, upper = np.minimum(part.lower, part.upper) * unit, part.upper * unit
            dual = part.dual @ frame.pullback
            result.put(todo, Norms(lower, upper, part.index, coefficients, dual))
    return result


def complex_norms(
    vertices: ArrayLike,
    points: ArrayLike,
    *,
    conjugates: bool = True,
    tolerance: float = 1e-9,
    inside: ArrayLike | None = None,
    outside: ArrayLike | None = None,
    start: ArrayLike | None = None,
) -> Norms:
    """Bound min Σ|c_k| subject to Σ c_k·u_k = w, for each complex row w of `points`.

    The index i ≥ 0 means u = vertices[i]; with `conjugates`, i < 0 means the conjugate of
    vertices[~i]. The dual y is complex, with Re(y·w) = lower and |y·u| ≤ 1. `NO_VERTEX` marks an
    empty place in `start`. The rest is as in `point_norms`.

    >>> norms = complex_norms([[1, 1j]], [[2j, 2]])
    >>> norms.upper.round(6).tolist(), int(norms.index[0, abs(norms.coefficients[0]).argmax()])
    ([2.0], -1)
    """
    hull, rows = as_rows(vertices, points)
    count, dimension = hull.shape
    if conjugates:
        hull = np.concatenate((hull, hull.conj()))
    if start is not None:
        start = np.asarray(start, np.intp)
        start = np.where(start >= count, -1, np.where(start < 0, count + ~start, start))
    # The multiples c·u with |c| ≤ 1 fill an ellipse in the real space of twice the dimension.
    real = point_norms(
        np.concatenate((hull, -1j * hull), axis=1),
        np.concatenate((rows.real, rows.imag), axis=1),
        tolerance=tolerance,
        inside=inside,
        outside=outside,
        start=start,
    )
    index = np.where(real.index < count, real.index, ~(real.index - count))
    dual = real.dual[:, :dimension] - 1j * real.dual[:, dimension:]
    return Norms(real.lower, real.upper, index, real.coefficients, dual)


def _solve(frame: Frame, points: Array, goal: Goal, start: Array | None) -> Norms:
    count, rank = points.shape
    result = Norms.blank(count, rank, rank, frame.vertices.dtype)
    size = max(1, _BATCH_ENTRIES // rank**2)
    for first in range(0, count, size):
        rows = slice(first, first + size)
        hints = None if start is None else start[rows]
        result.put(rows, solve_batch(frame, points[rows], goal.part(rows), hints))
    # HiGHS works to 1e-10, so it cannot improve on bounds that are closer than that.
    close = result.upper <= result.lower * (1 + 1e-10)
    failed = np.isnan(result.upper) | ~(close | goal.met(result.lower, result.upper))
    for row in np.flatnonzero(failed):
        from certell.numeric.highs import highs_norm

        rows = slice(row, row + 1)
        other = highs_norm(frame, points[row], goal.part(rows))
        if not other.lower[0] <= result.lower[row]:
            result.lower[rows], result.dual[rows] = other.lower, other.dual
        if not other.upper[0] >= result.upper[row]:
            result.upper[rows], result.index[rows] = other.upper, other.index
            result.coefficients[rows] = other.coefficients
    return result
