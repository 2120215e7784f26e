"""The lifted polygon, the length-two pair and the reduction. proofs/ tests their theorems."""

import numpy as np
import pytest
from scipy.optimize import linprog

from certell import InputError
from certell.constructions import length_two_pair, lifted_polygon, reduce_to_containment

AXES = [[1, 0], [0, 1]]


@pytest.mark.parametrize("n", [2, 3, 5])
def test_highs_finds_each_vertex_of_the_lifted_polygon(n):
    lifted = lifted_polygon(n)
    rows, bounds = (np.array(part, float) for part in lifted.inequalities)
    for k in range(2**n):
        vertex = np.array(lifted.vertex(k), float)
        cost = np.r_[np.zeros(2 * n), -vertex[-2:]]
        best = linprog(cost, rows, bounds, np.array(lifted.equations, float), [0] * n, (None, None))
        assert best.x == pytest.approx(vertex, abs=1e-7)


def test_the_pair_keeps_an_irrational_cosine_exact():
    family = length_two_pair("1/2", "-3/5")
    assert family.is_real and not family.is_rational and not family.is_uncertain
    assert family[0][2][0] == "sqrt(3)/2"
    assert [str(x) for x in family[1][0]] == ["0", "3/5", "4/5"]


def test_an_unbounded_form_gives_an_infinite_norm():
    problem = reduce_to_containment([[1, 0]], AXES)
    assert problem.polytope.norm(problem.ellipse).claim.lower is None


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (lifted_polygon, [1], "at least 2"),
        (lifted_polygon, [1000], "limit"),
        (lifted_polygon(2).vertex, [4], "limit"),
        (length_two_pair, [1, 0], "sin_alpha must lie"),
        (length_two_pair, [0, "x"], "sin_beta: "),
        (reduce_to_containment, [[], AXES], "at least one"),
        (reduce_to_containment, [AXES, [[1, 0]]], "pair of vectors"),
        (reduce_to_containment, [[[1, 0, 0]], AXES], "normal 0 must have 2"),
        (reduce_to_containment, [AXES, AXES, [1]], "must list 2"),
        (reduce_to_containment, [AXES, AXES, [1, 0]], "bound 1 must be positive"),
    ],
)
def test_bad_arguments(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)
