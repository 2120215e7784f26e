"""Growing a small polytope in compiled code, where the interpreter would take most of the time."""

from dataclasses import dataclass

import numpy as np

from certell.search.kernel import costs, tuning
from certell.search.kernel.compiled import layout
from certell.search.kernel.compiled.machine_code import call, is_ready
from certell.search.kernel.compiled.packed import aligned, rounded_up
from certell.search.kernel.norms import CONJUGATES, REAL, Array


@dataclass(frozen=True)
class Sprint:
    """What some rounds did. Images are rows (vertex, letter)."""

    # The new vertices, the images that they are, and the first that the last round added.
    points: Array
    origins: Array
    newest: int
    # The images that are inside, with their combinations and the sums of their weights.
    settled: Array
    index: Array
    coefficients: Array
    upper: Array
    # The other images, with their last norms; ∞ if they were never measured.
    waiting: Array
    norms: Array
    has_touched: bool
    is_stuck: bool
    seconds: float


def most_vertices(steps: Array, is_elliptic: bool) -> int:
    """The size up to which a polytope can sprint; 0 if it cannot at all."""
    is_small = len(steps) <= tuning.SPRINT_LETTERS and steps.shape[1] <= tuning.SPRINT_DIMENSION
    if not (is_small and steps.dtype.kind == "f" and is_ready()):
        return 0
    return tuning.SPRINT_COORDINATES // (len(steps[0]) * (3 if is_elliptic else 1))


def sprint(
    steps: Array,
    vertices: Array,
    depths: list[int],
    waiting: Array,
    norms: Array,
    *,
    margin: float,
    until: tuple[int, int, float],
) -> Sprint:
    """Add the waiting images that are not inside, the largest first, and treat theirs alike.

    That ends once all are inside, one is on the boundary, or the vertices, their depth or the
    nominal seconds reach those of `until`.
    """
    (count, dimension), letters = vertices.shape, len(steps)
    kind, size = (CONJUGATES, 2 * dimension) if vertices.dtype.kind == "c" else (REAL, dimension)
    most, depth, seconds = until
    room = most + most // tuning.SPRINT_SHARE + tuning.SPRINT_FEW + dimension + count
    images, width = room * letters + 1, rounded_up(size, 8)
    points = np.empty((room + layout.ROW_OVERHANG, dimension), vertices.dtype)
    points[:count] = vertices
    counters = np.array([count, len(waiting), 0, count, 0])
    queue, origins, all_depths, settled = np.empty((4, images), np.int64)
    index, all_norms = np.empty((images, size), np.int64), np.empty(images)
    bounds, witnesses = np.empty((images, 4)), np.empty((images, 3, size))
    order = np.argsort(norms, kind="stable")
    queue[: len(order)], all_norms[: len(order)] = (waiting @ (letters, 1))[order], norms[order]
    all_depths[:count] = depths
    space = aligned((layout.whole_space(dimension, kind, width, room),), float)
    status = call(
        "grow",
        *(letters, dimension, kind, size, width),
        *(
            most,
            depth,
            int(seconds / (costs.SPRINT_PRICING * size)),
            tuning.SPRINT_FEW,
            tuning.SPRINT_SHARE,
            margin,
        ),
        *(np.ascontiguousarray(steps), points.view(float), all_norms, np.empty((images, size))),
        *(bounds, witnesses, counters, queue, origins, all_depths, settled, index),
        *(np.empty(room + layout.LIST_OVERHANG, np.int64), space),
    )
    total, left, rows, newest, effort = counters.tolist()
    names = np.concatenate((origins[count:total], settled[:rows], queue[:left]))
    pairs, added = np.stack(np.divmod(names, letters), axis=1), total - count
    # The caller keeps the rows, and a view would keep all the room that is unused.
    coefficients = witnesses[:rows, 0].copy()
    return Sprint(
        points[count:total],
        pairs[:added],
        newest,
        pairs[added : added + rows],
        index[:rows].copy(),
        coefficients if kind == REAL else coefficients + 1j * witnesses[:rows, 1],
        bounds[:rows, layout.UPPER].copy(),
        pairs[added + rows :],
        all_norms[:left],
        status == layout.TOUCHED,
        status == layout.STUCK,
        costs.sprint_seconds(added, size, effort),
    )
