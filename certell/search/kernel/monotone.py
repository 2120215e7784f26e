"""Norms in the monotone hull of non-negative vertices: all that lies below their convex hull."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from certell.errors import InputError
from certell.search.kernel import costs, tuning
from certell.search.kernel.meter import charge
from certell.search.kernel.norms import Array, Norms, StopRule, as_rows


def monotone_norms(
    vertices: ArrayLike,
    points: ArrayLike,
    *,
    tolerance: float = tuning.DEFAULT_TOLERANCE,
    inside: ArrayLike | None = None,
    outside: ArrayLike | None = None,
) -> Norms:
    """Bound min Σ c_k subject to Σ c_k·v_k ≥ w and c ≥ 0, for each row w of `points`.

    The dual is non-negative. The stopping rules are those of `point_norms`.

    >>> monotone_norms([[2, 1, 0], [1, 2, 0]], [[3, 3, 0], [1, 0, 0], [0, 0, 1]]).upper.round(9)
    array([2. , 0.5, inf])
    """
    hull, rows = as_rows(vertices, points)
    if any(a.dtype.kind == "c" or a.min(initial=0) < 0 for a in (hull, rows)):
        raise InputError("a monotone hull needs non-negative data; use point_norms for any other")
    count, dimension = rows.shape
    charge(costs.monotone_seconds(count, hull))
    result = Norms.blank(count, min(len(hull), dimension), dimension, float)
    reach = hull.max(axis=0, initial=0)
    covered = reach > 0
    result.dual[:] = (rows > 0) & ~covered
    escaped = result.dual.any(axis=1)
    result.lower[escaped] = result.upper[escaped] = np.inf
    with np.errstate(all="ignore"):
        reach[~covered] = 1
        rows = rows / reach
        unit = rows.max(axis=1, initial=0)
        todo = np.flatnonzero(~escaped & (unit > 0))
        if len(todo):
            unit = unit[todo]
            rule = StopRule.of(count, tolerance, inside, outside).part(todo, unit)
            part = _solve(hull / reach, rows[todo] / unit[:, None], rule)
            lower, upper = np.minimum(part.lower, part.upper) * unit, part.upper * unit
            weights = part.coefficients * unit[:, None]
            result.put(todo, Norms(lower, upper, part.index, weights, part.dual / reach))
    return result


def _solve(vertices: Array, points: Array, rule: StopRule) -> Norms:
    """Each coordinate that a point uses has the maximum 1 on the vertices; so has each point."""
    count, dimension = points.shape
    best = Norms.blank(count, min(vertices.shape), dimension, float)
    best.lower[:] = 1
    best.dual[np.arange(count), points.argmax(axis=1)] = 1
    best.upper[:] = np.inf
    size = max(
        1,
        tuning.MONOTONE_BATCH_ENTRIES // max(len(vertices), 4 * tuning.FIRST_SHORTLIST * dimension),
    )
    for first in range(0, count, size):
        rows = np.arange(first, min(count, first + size))
        _generate_columns(vertices, points, rule, best, rows)
    for row in np.flatnonzero(
        ~rule.met(best.lower * (1 + tuning.SOLVER_TOLERANCE), best.upper)
    ).tolist():
        _rescue(vertices, points, best, row)
    return best


def _generate_columns(
    vertices: Array, points: Array, rule: StopRule, best: Norms, rows: Array
) -> None:
    """Solve on a shortlist of vertices, and extend it by those that the dual rates highest."""
    total, dimension = vertices.shape
    scores = _dominate(vertices, points, best, rows)
    length = tuning.FIRST_SHORTLIST
    for _ in range(tuning.SHORTLIST_ROUNDS):
        going = ~rule.part(rows).met(best.lower[rows], best.upper[rows])
        rows, scores = rows[going], scores[going]
        if not len(rows):
            return
        if total <= 2 * length:
            shortlist = np.arange(total)[None].repeat(len(rows), axis=0)
        else:
            shortlist = np.argpartition(-scores, length, axis=1)[:, :length]
        charge(costs.monotone_seconds(len(rows), vertices))
        size = max(1, tuning.MONOTONE_BATCH_ENTRIES // (shortlist.shape[1] * dimension))
        for first in range(0, len(rows), size):
            part = slice(first, first + size)
            weights, dual = _tableau(vertices[shortlist[part]], points[rows[part]])
            _offer_weights(vertices, points, best, rows[part], shortlist[part], weights)
            scores[part] = _offer_dual(vertices, points, best, rows[part], dual)
        if shortlist.shape[1] == total:
            return
        scores[np.arange(len(rows))[:, None], shortlist] = np.inf
        length += max(tuning.FIRST_SHORTLIST, length // 2)


def _dominate(vertices: Array, points: Array, best: Norms, rows: Array) -> Array:
    """Try to cover each point by one vertex. Returns a score of each vertex for each point."""
    part = points[rows]
    if part.size * len(vertices) <= tuning.MONOTONE_BATCH_ENTRIES:
        scores: Array = np.fmin.reduce(vertices / part[:, None, :], axis=2)
    else:
        # Rank by a few coordinates that are hard to cover, then test the leaders in full.
        hard = np.argsort(-part, axis=1)[:, : tuning.HARD_COORDINATES]
        scores = np.full((len(rows), len(vertices)), np.inf)
        for column in hard.T:
            sizes = part[np.arange(len(rows)), column]
            np.fmin(scores, vertices[:, column].T / sizes[:, None], out=scores)
    leader = scores.argmax(axis=1)
    factor = np.fmax.reduce(part / vertices[leader], axis=1)
    best.index[rows, 0], best.coefficients[rows, 0], best.upper[rows] = leader, factor, factor
    return scores


def _tableau(vertices: Array, points: Array) -> tuple[Array, Array]:
    """Maximise w·y over y ≥ 0 with V·y ≤ 1 by the simplex method, each w with its own V.

    Returns the multipliers of the rows of V, and y. Where V leaves a coordinate of w uncovered,
    y is huge there.
    """
    count, length, dimension = vertices.shape
    table = np.zeros((count, length + 2, dimension + 1))
    table[:, :length, :-1] = vertices
    table[:, :length, -1] = 1 + tuning.PERTURBATION * np.sin(np.arange(length) ** 2)
    table[:, length, :-1], table[:, length, -1] = tuning.FAR_WALL, 1
    table[:, -1, :-1] = points
    free = np.arange(dimension)[None].repeat(count, axis=0)
    basic = np.arange(dimension, dimension + length + 1)[None].repeat(count, axis=0)
    live, work = np.arange(count), table
    for _ in range(50 + 10 * (length + dimension)):
        gain = work[:, -1, :-1]
        going = gain.max(axis=1) > tuning.LEAST_GAIN
        if not going.all():
            table[live] = work
            live, work = live[going], work[going]
            if not len(live):
                break
            gain = work[:, -1, :-1]
        charge(costs.tableau_seconds(work.size))
        each = np.arange(len(live))
        enter = gain.argmax(axis=1)
        column = work[each, :, enter]
        room = np.maximum(work[:, :-1, -1], 0) / column[:, :-1]
        leave = np.where(column[:, :-1] > tuning.LEAST_PIVOT, room, np.inf).argmin(axis=1)
        pivot = column[each, leave]
        work[each, :, enter] = 0
        work[each, leave, enter] = 1
        pivot_row = work[each, leave] / pivot[:, None]
        work -= column[:, :, None] * pivot_row[:, None, :]
        work[each, leave] = pivot_row
        free[live, enter], basic[live, leave] = basic[live, leave], free[live, enter]
    each = np.arange(count)[:, None]
    values = np.zeros((count, dimension + length + 1))
    values[each, free], values[each, basic] = -table[:, -1, :-1], 0
    weights = np.fmax(values[:, dimension:-1], 0)
    values[each, free], values[each, basic] = 0, table[:, :-1, -1]
    return weights, np.fmax(values[:, :dimension], 0)


def _offer_weights(
    vertices: Array, points: Array, best: Norms, rows: Array, index: Array, weights: Array
) -> None:
    """Scale the weights until they cover their points, and keep those that are an improvement."""
    each = np.arange(len(rows))[:, None]
    width = min(best.index.shape[1], max(1, (weights > 0).sum(axis=1).max()))
    used = np.argsort(-weights, axis=1)[:, :width]
    index, weights = index[each, used], weights[each, used]
    cover = (weights[:, None, :] @ vertices[index])[:, 0]
    weights = weights * np.fmax.reduce(points[rows] / cover, axis=1)[:, None]
    upper = weights.sum(axis=1)
    better = upper < best.upper[rows]
    rows = rows[better]
    best.upper[rows], best.index[rows, :width] = upper[better], index[better]
    best.coefficients[rows, :width], best.coefficients[rows, width:] = weights[better], 0


def _offer_dual(vertices: Array, points: Array, best: Norms, rows: Array, dual: Array) -> Array:
    """Keep the functionals that are an improvement, and return their values at the vertices."""
    values: Array = dual @ vertices.T
    dual = dual / values.max(axis=1)[:, None]
    lower = (dual * points[rows]).sum(axis=1)
    better = lower > best.lower[rows]
    best.lower[rows[better]], best.dual[rows[better]] = lower[better], dual[better]
    return values


def _rescue(vertices: Array, points: Array, best: Norms, row: int) -> None:
    """Ask HiGHS, and make up any shortfall of its answer with each coordinate's best vertex."""
    from certell.search.kernel.highs import highs_monotone_norm

    rows, point = np.array([row]), points[row]
    weights, dual = highs_monotone_norm(vertices, point) or (np.zeros(len(vertices)), point)
    weights = np.fmax(weights, 0)
    shortfall = np.fmax(point - weights @ vertices, 0)
    np.add.at(
        weights,
        vertices.argmax(axis=0),
        np.where(shortfall > tuning.LEAST_SHORTFALL * point, shortfall, 0),
    )
    _offer_weights(vertices, points, best, rows, np.arange(len(vertices))[None], weights[None])
    _offer_dual(vertices, points, best, rows, np.fmax(dual, 0)[None])
    if np.isinf(best.upper[row]):
        weights = np.bincount(vertices.argmax(axis=0), point, len(vertices))
        _offer_weights(vertices, points, best, rows, np.arange(len(vertices))[None], weights[None])
