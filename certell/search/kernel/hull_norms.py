"""Norms of many points in one real, elliptic or complex polytope."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from certell.errors import InputError
from certell.search.kernel import costs, tuning
from certell.search.kernel.compiled.machine_code import is_ready
from certell.search.kernel.compiled.packed import PackedHull, pack
from certell.search.kernel.compiled.rounds import solve_in_rounds
from certell.search.kernel.compiled.whole import solve_whole
from certell.search.kernel.frame import Frame, find_frame
from certell.search.kernel.meter import charge
from certell.search.kernel.norms import (
    COMPLEX,
    CONJUGATES,
    ELLIPSES,
    REAL,
    Array,
    Norms,
    StopRule,
    as_rows,
)
from certell.search.kernel.simplex import solve_batch

# An empty place in `start`. Any other index that is out of range does as well.
NO_VERTEX = 2**31 - 1


def point_norms(
    vertices: ArrayLike,
    points: ArrayLike,
    *,
    tolerance: float = tuning.DEFAULT_TOLERANCE,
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
    rule, hints = StopRule.of(len(rows), tolerance, inside, outside), _as_hints(start, len(rows))
    return _norms(hull, rows, _real_kind(hull), rule, hints)


def complex_norms(
    vertices: ArrayLike,
    points: ArrayLike,
    *,
    conjugates: bool = True,
    tolerance: float = tuning.DEFAULT_TOLERANCE,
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
    rule, hints = StopRule.of(len(rows), tolerance, inside, outside), _as_hints(start, len(rows))
    return _norms(hull, rows, CONJUGATES if conjugates else COMPLEX, rule, hints)


class GrowingHull:
    """A large hull that only gains vertices. It stays packed from one call to the next."""

    def __init__(self, kind: int) -> None:
        self._kind = kind
        self._packed: PackedHull | None = None

    @np.errstate(all="ignore")
    def norms(self, vertices: Array, points: Array, rule: StopRule, hints: Array) -> Norms:
        """As `point_norms` or `complex_norms`. `vertices` starts with those of the last call."""
        hull, result = self._packed, None
        if is_ready():
            if hull is None or not hull.extend(vertices[hull.count :]):
                spare = int(tuning.SPARE_ROOM * len(vertices))
                hull = self._packed = pack(vertices, self._kind, spare)
            result = None if hull is None else solve_in_rounds(hull, points, rule, hints)
        return _completed(result, vertices, points, self._kind, rule, hints)


def _real_kind(vertices: Array) -> int:
    return ELLIPSES if vertices.dtype.kind == "c" else REAL


def _as_hints(start: ArrayLike | None, count: int) -> Array:
    hints = np.zeros((count, 0), np.intp) if start is None else np.asarray(start, np.intp)
    if hints.ndim != 2 or len(hints) != count:
        raise InputError(f"start has shape {hints.shape}; give one row of indices for each point")
    return hints


@np.errstate(all="ignore")
def _norms(vertices: Array, points: Array, kind: int, rule: StopRule, hints: Array) -> Norms:
    result = _compiled(vertices, points, kind, rule, hints)
    return _completed(result, vertices, points, kind, rule, hints)


def _completed(
    result: Norms | None, vertices: Array, points: Array, kind: int, rule: StopRule, hints: Array
) -> Norms:
    """Frame the hull for the points that the compiled kernel has left, and solve those."""
    framed = partial(_doubled, conjugates=kind == CONJUGATES) if kind >= COMPLEX else _framed
    if result is None:
        return framed(vertices, points, rule, hints)
    if len(rows := rule.missed(result)):
        result.improve(rows, framed(vertices, points[rows], rule.part(rows), hints[rows]))
    return result


def _compiled(
    vertices: Array, points: Array, kind: int, rule: StopRule, hints: Array
) -> Norms | None:
    """None where compiled code is not at hand or does not apply. Only sizes decide that."""
    count, dimension = vertices.shape
    can_span = len(points) > 0 and count * (1 if kind in (REAL, COMPLEX) else 2) >= dimension > 0
    if not (can_span and is_ready()):
        return None
    is_small = vertices.size * (1 if kind == REAL else 4) <= tuning.WHOLE_ENTRIES
    if is_small and (result := solve_whole(vertices, points, kind, rule)) is not None:
        return result
    # Curved bodies take more pivots, so they count as larger than they are.
    is_large = len(points) * vertices.size * (1 if kind == REAL else 8) >= tuning.COMPILED_PRODUCTS
    if not (is_large or (len(points) >= tuning.FEWEST_PACKED_POINTS and count > dimension)):
        return None
    hull = pack(vertices, kind)
    return None if hull is None else solve_in_rounds(hull, points, rule, hints)


def _doubled(
    vertices: Array, points: Array, rule: StopRule, hints: Array, conjugates: bool
) -> Norms:
    """The multiples c·u with |c| ≤ 1 fill an ellipse in the real space of twice the dimension."""
    count, dimension = vertices.shape
    if conjugates:
        vertices = np.concatenate((vertices, vertices.conj()))
    real = _framed(
        np.concatenate((vertices, -1j * vertices), axis=1),
        np.concatenate((points.real, points.imag), axis=1),
        rule,
        np.where(hints >= count, -1, np.where(hints < 0, count + ~hints, hints)),
    )
    index = np.where(real.index < count, real.index, ~(real.index - count))
    dual = real.dual[:, :dimension] - 1j * real.dual[:, dimension:]
    return Norms(real.lower, real.upper, index, real.coefficients, dual)


def _framed(vertices: Array, points: Array, rule: StopRule, hints: Array) -> Norms:
    """Real points in any hull, however flat or badly scaled."""
    count, dimension = points.shape
    result = Norms.blank(count, dimension if len(vertices) else 0, dimension, vertices.dtype)
    if not points.any():
        return result
    charge(costs.frame_seconds(vertices))
    frame = find_frame(vertices if len(vertices) else np.zeros((1, dimension)), points)
    unit = np.abs(frame.points).max(axis=1, initial=0)
    escaped = frame.escape.any(axis=1) | ~np.isfinite(unit)
    result.lower[escaped] = result.upper[escaped] = np.inf
    result.dual[:] = frame.escape
    todo = np.flatnonzero(~escaped & (unit > 0))
    if len(todo):
        unit = unit[todo]
        part = _solve(frame, frame.points[todo] / unit[:, None], rule.part(todo, unit), hints[todo])
        result.put(todo, replace(part.times(unit), dual=part.dual @ frame.pullback))
    return result


def _solve(frame: Frame, points: Array, rule: StopRule, hints: Array) -> Norms:
    """Each method takes the points that the faster one before it left."""
    count, rank = points.shape
    result = _compiled(frame.vertices, points, _real_kind(frame.vertices), rule, hints)
    left = np.arange(count) if result is None else rule.missed(result)
    if result is None:
        result = Norms.blank(count, rank, rank, frame.vertices.dtype)
        result.upper[:] = np.nan
    size = max(1, tuning.BATCH_ENTRIES // rank**2)
    for first in range(0, len(left), size):
        rows = left[first : first + size]
        result.improve(rows, solve_batch(frame, points[rows], rule.part(rows), hints[rows]))
    for rows in rule.missed(result)[:, None]:
        from certell.search.kernel.highs import highs_norm

        charge(costs.highs_seconds(frame.vertices))
        result.improve(rows, highs_norm(frame, points[rows[0]], rule.part(rows)))
    return result
