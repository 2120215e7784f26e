"""Small hulls in one compiled call, with every vertex priced at every pivot."""

from __future__ import annotations

import numpy as np

from certell.search.floats import SAFE_LEAST, SAFE_MOST
from certell.search.kernel import costs, tuning
from certell.search.kernel.compiled.layout import (
    INSIDE,
    LIST_OVERHANG,
    LOWER,
    PIVOTS,
    ROW_OVERHANG,
    UPPER,
    whole_space,
)
from certell.search.kernel.compiled.machine_code import call
from certell.search.kernel.compiled.packed import aligned, rounded_up
from certell.search.kernel.meter import charge
from certell.search.kernel.norms import COMPLEX, CONJUGATES, REAL, Array, Norms, StopRule


def solve_whole(vertices: Array, points: Array, kind: int, rule: StopRule) -> Norms | None:
    """None if the hull is too flat. Where the method fails for a point, the rule is not met."""
    (length, dimension), count = vertices.shape, len(points)
    if kind >= COMPLEX:
        points = np.concatenate((points.real, points.imag), axis=1)
    unit, reach = np.abs(vertices).max(), np.abs(points).max(axis=1)
    if not (SAFE_LEAST < unit < SAFE_MOST and reach.max() < tuning.WIDEST_POINT_RATIO * unit):
        return None
    is_zero = reach == 0
    if has_zeros := not reach.min() > unit / tuning.WIDEST_POINT_RATIO:
        if not (reach[~is_zero] > unit / tuning.WIDEST_POINT_RATIO).all():
            return None
        points = np.where(is_zero[:, None], unit, points)
    size = points.shape[1]
    width = rounded_up(size, 8)
    memory = aligned((whole_space(dimension, kind, width, length),), float)
    index, bounds = np.empty((count + 1, size), np.intp), np.zeros((count, 4))
    bounds[:, LOWER], bounds[:, INSIDE] = rule.outside, rule.inside
    witnesses = np.empty((count, 3, size))
    rows = np.empty((length + ROW_OVERHANG, dimension), float if kind == REAL else complex)
    np.divide(vertices, unit, out=rows[:length])
    shape = count, length, dimension, kind, size, width
    shortlist = np.empty(length + LIST_OVERHANG, np.int64)
    problem = rows.view(float), shortlist, np.divide(points, unit, order="C")
    if not call("solve_whole", *shape, rule.tolerance, *problem, index, bounds, witnesses, memory):
        return None
    columns = rounded_up(length * (2 if kind == CONJUGATES else 1), 16) * (1 if kind == REAL else 2)
    charge(costs.whole_seconds(float(bounds[:, PIVOTS].sum()), size, columns))
    if has_zeros:
        bounds[is_zero] = witnesses[is_zero] = 0
    coefficients, dual = witnesses[:, 0], witnesses[:, 2] / unit
    if kind != REAL:
        coefficients = coefficients + 1j * witnesses[:, 1]
    if kind >= COMPLEX:
        dual = dual[:, :dimension] - 1j * dual[:, dimension:]
    lower, upper = bounds[:, LOWER], bounds[:, UPPER]
    return Norms(np.fmin(lower, upper), upper, index[:-1], coefficients, dual)
