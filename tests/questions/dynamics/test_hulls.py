"""The norm of a hull of many ellipsoids, which takes in only those that matter."""

import numpy as np
from scipy.optimize import linprog

from certell.questions.dynamics.hulls import hull_norm


def test_a_hull_of_many_segments_has_the_norm_of_their_polytope():
    dice = np.random.default_rng(0)
    ends = dice.standard_normal((80, 3))
    factors = [np.outer(end, [1, 0, 0]) for end in ends]
    for point in dice.standard_normal((5, 3)):
        norm, direction, shares = hull_norm(factors, point)
        best = linprog(np.ones(160), A_eq=np.vstack([ends, -ends]).T, b_eq=point)
        assert np.isclose(norm, best.fun) and np.abs(ends @ direction).max() <= 1 + 1e-12
        assert np.allclose(shares * np.abs(point).max(), best.x[:80] + best.x[80:], atol=1e-6)
