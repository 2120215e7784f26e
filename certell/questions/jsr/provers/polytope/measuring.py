"""Measuring images, each in the polytope of the node that it arrives at."""

import numpy as np

from certell.questions.jsr.provers.polytope.hulls import HullKind
from certell.questions.jsr.tuning import polytopes as tuning
from certell.search.kernel.many_hulls import norms_among
from certell.search.kernel.norms import Array, Norms, StopRule


def stop_rule(count: int, margin: float) -> StopRule:
    """Images are measured until they are inside or outside by the margin, or on the boundary."""
    return StopRule.of(count, min(tuning.NORM_TOLERANCE, margin / 4), 1 - margin, 1 + margin)


def norms_at_nodes(
    hull: HullKind,
    vertices: Array,
    members: list[list[int]],
    axes: Array | None,
    points: Array,
    nodes: Array,
    margin: float,
) -> Norms:
    """`members[p]` lists the vertices of node p, and `axes[p]`, if given, a real basis of them."""
    inside, outside, size = 1 - margin, 1 + margin, points.shape[1]
    width = size * (2 if hull.dtype is complex else 1)
    result = Norms.blank(len(points), width, 0, hull.dtype)
    is_unmeasured = np.ones(len(points), bool)
    is_many_small = len(members) > tuning.BATCHED_NODES and size <= tuning.BATCHED_DIMENSION
    if axes is not None and is_many_small and hull is not HullKind.MONOTONE:
        # Polytopes of like size share a batch.
        classes = np.log2([*map(len, members)]).astype(int)[nodes] // 2
        for rows in (np.flatnonzero(classes == each) for each in np.unique(classes)):
            lists = [members[node] for node in nodes[rows].tolist()]
            longest = max(map(len, lists))
            table = np.array([each + each[:1] * (longest - len(each)) for each in lists])
            goal = stop_rule(len(rows), margin)
            conjugates = hull is HullKind.ELLIPTIC
            part = norms_among(vertices, table, axes[nodes[rows]], points[rows], goal, conjugates)
            _put(result, rows, part, part.index)
            is_unmeasured[rows] = False
            is_unmeasured[rows[goal.missed(part)]] = True
    for node in np.unique(nodes[is_unmeasured]).tolist():
        rows, own = np.flatnonzero(is_unmeasured & (nodes == node)), np.array(members[node])
        part = hull.norms(vertices[own], points[rows], inside, outside)
        _put(result, rows, part, renumbered(part.index, own))
    return result


def renumbered(index: Array, numbers: Array) -> Array:
    """Indices among some vertices as indices among all. The index ~k is the conjugate of k."""
    return np.where(index >= 0, numbers[np.maximum(index, 0)], ~numbers[~np.minimum(index, -1)])


def _put(result: Norms, rows: Array, part: Norms, index: Array) -> None:
    result.put(rows, Norms(part.lower, part.upper, index, part.coefficients, result.dual[rows]))
