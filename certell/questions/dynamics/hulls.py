"""The norm whose unit ball is the convex hull of ellipsoids G_k·B."""

from collections.abc import Sequence

import clarabel
import numpy as np
from scipy import sparse

from certell.search.floats import NOISE
from certell.search.kernel.norms import Array

# A hull may have hundreds of ellipsoids, of which few matter. They are taken so many at a time.
_FIRST_TAKEN, _TAKEN = 8, 4


def hull_norm(factors: Sequence[Array], point: Array) -> tuple[float, Array, Array]:
    """The largest v·point with all ‖G_kᵀv‖ ≤ 1; that v; and each ellipsoid's share in the point.

    The first few ellipsoids must span the space.

    >>> round(hull_norm([np.diag([1.0, 0]), np.diag([0, 2.0])], np.array([3.0, 2]))[0], 6)
    4.0
    """
    scale, stack = float(np.abs(point).max()), np.asarray(factors)
    if scale == 0:
        return 0.0, point, np.ones(len(stack))
    taken, shares = np.arange(min(len(stack), _FIRST_TAKEN)), np.zeros(len(stack))
    while True:
        direction, shares[taken] = _best_direction(stack[taken], point / scale)
        reaches = np.linalg.norm(direction @ stack, axis=1)
        beyond = np.flatnonzero(reaches > reaches[taken].max() * (1 + NOISE))
        if not len(beyond):
            direction /= reaches.max() or 1
            return float(direction @ point), direction, shares
        taken = np.concatenate([taken, beyond[np.argsort(-reaches[beyond])[:_TAKEN]]])


def _best_direction(factors: Array, point: Array) -> tuple[Array, Array]:
    size = len(point)
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-12
    rows = np.vstack([np.vstack((np.zeros(size), factor.T)) for factor in factors])
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((size, size)),
        -point,
        sparse.csc_matrix(rows),
        np.tile(np.eye(size + 1)[0], len(factors)),
        [clarabel.SecondOrderConeT(size + 1)] * len(factors),
        settings,
    ).solve()
    return np.nan_to_num(solution.x), np.nan_to_num(solution.z[:: size + 1])
