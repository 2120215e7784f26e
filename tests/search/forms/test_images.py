"""Covers against linear programs, and image forms against their own inequalities."""

import numpy as np
import pytest
from scipy.optimize import linprog

from certell.search.forms.covers import covers
from certell.search.forms.images import ImageForms


@pytest.mark.parametrize("seed", range(4))
def test_covers_of_forms_that_commute_are_those_of_a_linear_program(seed):
    dice = np.random.default_rng(seed)
    turn = np.linalg.qr(dice.standard_normal((4, 4)))[0]
    own, wanted = dice.uniform(0, 3, (30, 4)), dice.uniform(0, 3, (40, 4))
    own[0] = 1
    forms, images = (turn * rows[:, None] @ turn.T for rows in (own, wanted))
    found = covers(images, np.zeros(40, int), forms, np.zeros(30, int))
    best = np.array([linprog(np.ones(30), -own.T, -row).fun for row in wanted])
    sums = found.weights.sum(axis=1)
    assert (found.least <= best + 1e-9).all() and (best <= sums + 1e-9).all()
    assert ((sums <= 1) == (best <= 1)).all() and 0 < (best <= 1).sum() < 40
    slack = np.einsum("ck,ckij->cij", found.weights, forms[found.columns]) - images
    assert np.linalg.eigvalsh(slack).min() > -1e-12


def test_a_cover_keeps_to_the_forms_of_its_node():
    forms, nodes = np.eye(2) * np.array([1, 1, 9, 3])[:, None, None], np.array([0, 1, 0, 1])
    found = covers(np.array([5 * np.eye(2)] * 2), np.array([0, 1]), forms, nodes)
    assert (nodes[found.columns] == [[0], [1]]).all()
    assert (found.weights.sum(axis=1) <= 1).tolist() == [True, False]


def test_the_forms_stay_invariant_as_the_scale_moves_either_way():
    golden = np.array([[[1.0, 2], [0, 1]], [[1, 0], [0.5, 1]]])
    loops, ratio = np.zeros(2, int), (1 + 5**0.5) / 2
    search = ImageForms(golden, loops, loops, 3)
    for excess in (0.1, 1e-3, 1e-2, 1e-7):
        search.rescale(ratio * (1 + excess))
        while not search.is_closed:
            search.advance()
        assert search.found().rates(golden).max() <= ratio * (1 + excess)
    product = np.linalg.multi_dot([np.eye(2), *golden[list(search.word_to(3))[::-1]]])
    assert np.allclose(
        search.forms[3], product.T @ product / search.scale ** (2 * search.depths[3])
    )
