"""Column generation on a packed hull, with its points shared among threads."""

from __future__ import annotations

import numpy as np

from certell.search.kernel import costs, tuning
from certell.search.kernel.compiled import layout
from certell.search.kernel.compiled.machine_code import call
from certell.search.kernel.compiled.packed import PackedHull, aligned, rounded_up
from certell.search.kernel.meter import charge
from certell.search.kernel.norms import COMPLEX, REAL, Array, Norms, StopRule
from certell.search.kernel.settings import thread_count


def solve_in_rounds(hull: PackedHull, points: Array, rule: StopRule, hints: Array) -> Norms:
    """Bound the norms of points. Where the method fails, the rule is not met."""
    size = len(hull.index)
    moved = points @ hull.transform
    if hull.kind >= COMPLEX:
        moved = np.concatenate((moved.real, moved.imag), axis=1)
    unit = np.abs(moved).max(axis=1)
    todo = np.flatnonzero((unit > 0) & (unit < np.inf))
    found = Norms.blank(len(points), size, size, hull.rows.dtype)
    found.upper[points.any(axis=1)] = np.nan
    unit, hints = unit[todo], np.ascontiguousarray(hints[todo], np.int64)
    part = _solve(
        hull, np.divide(moved[todo], unit[:, None], order="C"), rule.part(todo, unit), hints
    )
    found.put(todo, part.times(unit))
    dual = hull.functionals(found.dual) @ hull.transform.T
    return Norms(found.lower, found.upper, found.index, found.coefficients, dual)


def _solve(hull: PackedHull, points: Array, rule: StopRule, hints: Array) -> Norms:
    """The same for points in the hull's coordinates, whose entries are of size about 1."""
    (count, size), dimension = points.shape, len(hull.transform)
    shape = layout.Shape(dimension, hull.kind, size, rounded_up(size, 8), tuning.REMEMBERED * size)
    wanted = (
        tuning.LEADERS * dimension * (2 if hull.count > tuning.DEAR_SCAN_RATIO * size**2 else 1)
    )
    buckets = rounded_up(min(wanted, hull.count), 16)
    is_decision = np.isfinite(rule.outside).any() or rule.inside.any()
    patience = tuning.DECISION_PATIENCE if is_decision else tuning.SCAN_PATIENCE
    bounds = np.zeros((count, 4))
    bounds[:, layout.UPPER], bounds[:, layout.INSIDE] = np.inf, rule.inside
    witnesses, index = np.zeros((count, 3, size)), np.zeros((count, size), np.intp)
    first_block, counter = _first_block(hull, rule.tolerance), np.zeros(1, np.int64)
    doubles, singles, integers = layout.thread_space(shape, hull.count, buckets, hints.shape[1])

    def solve(_: int) -> int:
        return call(
            "solve_columns",
            *(count, hull.count, *shape, buckets, hints.shape[1], tuning.SCAN_ROUNDS),
            *(rule.tolerance, patience, tuning.SCAN_PATIENCE, hull.radius),
            *(hull.rows.view(float), first_block, points, rule.outside, bounds, witnesses),
            aligned((doubles,), float),
            *(hull.single_rows, hull.tiles, aligned((singles,), np.float32)),
            *(hull.index, hints, index, counter, np.zeros(integers, np.int64)),
        )

    products = hull.count * size * (1 if hull.kind == REAL else 2)
    least_seconds = costs.rounds_seconds(2 * count, count * size, size, products)
    threads = min(
        thread_count(), int(least_seconds / tuning.THREAD_SECONDS), 1 + count // layout.SEATS
    )
    if threads <= 1:
        scans = solve(0)
    else:
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(threads - 1) as pool:
            others = pool.map(solve, range(threads - 1))
            scans = solve(0) + sum(others)
    pivots = float(bounds[:, layout.PIVOTS].sum())
    charge(costs.rounds_seconds(scans, pivots, size, products))
    coefficients = witnesses[:, 0] if hull.kind == REAL else witnesses[:, 0] + 1j * witnesses[:, 1]
    return Norms(
        bounds[:, layout.LOWER], bounds[:, layout.UPPER], index, coefficients, witnesses[:, 2]
    )


def _first_block(hull: PackedHull, tolerance: float) -> Array:
    """The block of the zero point."""
    basis, size = hull.basis(), len(hull.index)
    width = rounded_up(size, 8)
    block = np.zeros((layout.INVERSE + width, width))
    vectors = block[: layout.INVERSE + size, :size]
    nudge = min(tuning.LARGEST_COMPILED_NUDGE, tolerance / (300 * size))
    vectors[layout.NUDGED] = nudge * (2 + np.sin(np.arange(1, size + 1) ** 2)) @ basis
    vectors[layout.COSINE], vectors[layout.SINE] = hull.phase.real, hull.phase.imag
    vectors[layout.INVERSE :] = np.linalg.inv(basis)
    return block
