"""Column generation on a packed hull, with its points shared among threads."""

from __future__ import annotations

from collections.abc import Callable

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
    is_decision = bool(np.isfinite(rule.outside).any() or rule.inside.any())
    calls = 1 + int(_least_seconds(hull, len(todo)) / tuning.CALL_SECONDS)
    for rows in np.array_split(todo, calls):
        scaled = np.divide(moved[rows], unit[rows, None], order="C")
        own_hints = np.ascontiguousarray(hints[rows], np.int64)
        part = _solve(hull, scaled, rule.part(rows, unit[rows]), own_hints, is_decision)
        found.put(rows, part.times(unit[rows]))
    dual = hull.functionals(found.dual) @ hull.transform.T
    return Norms(found.lower, found.upper, found.index, found.coefficients, dual)


def _solve(
    hull: PackedHull, points: Array, rule: StopRule, hints: Array, is_decision: bool
) -> Norms:
    """One call for each thread. The points are in the hull's coordinates, and of size about 1."""
    (count, size), dimension = points.shape, len(hull.transform)
    shape = layout.Shape(dimension, hull.kind, size, rounded_up(size, 8), tuning.REMEMBERED * size)
    is_dear = hull.count > tuning.DEAR_SCAN_RATIO * size**2
    buckets = rounded_up(min(tuning.LEADERS * dimension * (2 if is_dear else 1), hull.count), 16)
    first_patience = tuning.DECISION_PATIENCE if is_decision else tuning.SCAN_PATIENCE
    bounds = np.zeros((count, 4))
    bounds[:, layout.UPPER], bounds[:, layout.INSIDE] = np.inf, rule.inside
    witnesses, index = np.zeros((count, 3, size)), np.zeros((count, size), np.intp)
    first_block, tickets = _first_block(hull, rule.tolerance), np.zeros(1, np.int64)
    doubles, singles, integers = layout.thread_space(shape, hull.count, buckets, hints.shape[1])

    def solve() -> int:
        return call(
            "solve_columns",
            *(count, hull.count, *shape, buckets, hints.shape[1], tuning.SCAN_ROUNDS),
            *(rule.tolerance, first_patience, tuning.SCAN_PATIENCE, hull.radius),
            *(hull.rows.view(float), first_block, points, rule.outside, bounds, witnesses),
            aligned((doubles,), float),
            *(hull.single_rows, hull.tiles, aligned((singles,), np.float32)),
            *(hull.index, hints, index, tickets, np.zeros(integers, np.int64)),
        )

    worthwhile = int(_least_seconds(hull, count) / tuning.THREAD_SECONDS)
    scans = _summed(solve, min(thread_count(), worthwhile, 1 + count // layout.SEATS))
    charge(costs.rounds_seconds(scans, bounds[:, layout.PIVOTS].sum(), size, hull.products))
    real, imag, dual = witnesses.transpose(1, 0, 2)
    coefficients = real if hull.kind == REAL else real + 1j * imag
    return Norms(bounds[:, layout.LOWER], bounds[:, layout.UPPER], index, coefficients, dual)


def _least_seconds(hull: PackedHull, points: int) -> float:
    """A point takes at least about two scans, and a pivot for each slot."""
    size = len(hull.index)
    return costs.rounds_seconds(2 * points, points * size, size, hull.products)


def _summed(work: Callable[[], int], threads: int) -> int:
    """The results of one run in each thread, of which this is the first."""
    if threads <= 1:
        return work()
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads - 1) as pool:
        others = [pool.submit(work) for _ in range(threads - 1)]
        return work() + sum(other.result() for other in others)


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
