"""Integer matrices against exact rationals, and the tests that use them against balls alone."""

from math import isqrt
from random import Random

import numpy as np
import pytest
from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz_mat

import certell
from certell.trusted.check import clearly_definite, definite
from certell.trusted.check.integers import IntegerMatrix
from certell.trusted.check.jsr import tree
from certell.trusted.check.jsr.claim import read_problem
from certell.trusted.numbers.linear import is_semidefinite
from certell.trusted.numbers.precision import working_precision
from certell.trusted.numbers.rationals import upper_end
from tests.trusted.check.forging import traces


@pytest.fixture(autouse=True)
def precision():
    with working_precision(96):
        yield


def has_norm_at_most(matrix, bound):
    gram, size = matrix.transpose() * matrix, matrix.nrows()
    square = upper_end(bound) ** 2
    slack = [[square * (i == j) - gram[i, j] for j in range(size)] for i in range(size)]
    return is_semidefinite(slack)


def assert_guarantee(held, true):
    centre = fmpq_mat(held.integers) * fmpq(2) ** held.exponent
    assert has_norm_at_most(true - centre, held.error)
    assert has_norm_at_most(centre, held.reach)
    assert all(has_norm_at_most(true, held.norm(squarings)) for squarings in (0, 1, 6))


def random_pair(random, size):
    """An integer matrix, and a corner of its balls. With equal entries, errors add up fully."""
    scale = fmpq(2) ** random.choice([0, 0, 900, -900])
    radius = random.choice([0, 0, fmpq(1, 2**20), 3]) * scale
    count = random.choice([1, size**2])
    middle = [fmpq(random.randint(-99, 99), 7) * scale for _ in range(count)] * (size**2 // count)
    signs = [random.choice([1, -1]) for _ in range(count)] * (size**2 // count)
    balls = arb_mat(size, size, [arb(x) + arb(0, arb(radius)) for x in middle])
    true = fmpq_mat(size, size, [x + sign * radius for x, sign in zip(middle, signs, strict=True)])
    return IntegerMatrix.enclosing(balls, random.choice([2, 28, 60])), true


@pytest.mark.parametrize("seed", range(60))
def test_every_operation_keeps_the_guarantee(seed):
    random = Random(seed)
    size = random.randint(1, 4)
    held, true = random_pair(random, size)
    for _ in range(4):
        assert_guarantee(held, true)
        other, exact = random_pair(random, size)
        held, true = random.choice(
            [
                (held * other, true * exact),
                ((other * held).shortened(), exact * true),
                (held.tightened(random.choice([0, 1, 7])), true),
            ]
        )
    assert_guarantee(held, true)


@pytest.mark.parametrize("entry", [2**200 - 1, -(2**199) - 1, -(2**200), 0])
def test_shortening_covers_entries_that_all_move_as_far_as_they_can(entry):
    integers = fmpz_mat(5, 5, [entry] * 25)
    assert_guarantee(IntegerMatrix.exact(integers, 0).tightened().shortened(), fmpq_mat(integers))


def test_a_product_covers_the_product_of_the_errors():
    wide = IntegerMatrix.enclosing(arb_mat([[arb(0, 3)]]))
    assert_guarantee(wide * wide, fmpq_mat([[9]]))


@pytest.mark.parametrize("entry", [arb.nan(), arb.pos_inf(), arb(0, arb.pos_inf())])
def test_a_ball_that_is_not_finite_proves_nothing(entry):
    balls = arb_mat(16, 16, 1)
    balls[3, 3] = entry
    held, zero = IntegerMatrix.enclosing(balls), IntegerMatrix.exact(fmpz_mat(16, 16), 0)
    assert not any(m.norm(2).is_finite() for m in (held, held.tightened() * held, zero * held))
    assert definite.is_definite(balls) is None


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("power", [0, 901, -900])
def test_only_definite_matrices_are_clearly_so(seed, power):
    thin = fmpz_mat(np.random.default_rng(seed).integers(-9, 10, (16, 15)).tolist())
    singular, unit = arb_mat(thin * thin.transpose()), arb_mat(16, 16, 1)

    def verdicts(nudge):
        balls = (singular + unit * nudge) * arb((1, power))
        clear = clearly_definite.is_clearly_definite(balls)
        return clear, definite.is_definite(balls)

    assert verdicts(arb("1e-11")) == (True, True)
    assert verdicts(arb("1e-20")) == (False, True)
    assert verdicts(0) == verdicts(arb("1e-9 +/- 2e-9")) == (False, None)
    assert verdicts(arb("-1e-20")) == verdicts(-1) == (False, False)


def test_a_wrong_factor_proves_nothing(monkeypatch):
    identity = fmpz_mat((np.eye(16, dtype=int) * 2**59).tolist())
    monkeypatch.setattr(clearly_definite, "_rounded_cholesky", lambda _: identity)
    balls = arb_mat(16, 16, 1)
    balls[15, 15] = -1
    assert definite.is_definite(balls) is False


def test_a_residual_is_held_against_its_norm_and_not_its_entries(monkeypatch):
    """Each entry is within rounding of the factor's square, but the small block is indefinite."""
    factor = fmpz_mat(np.diag([2**59] + [0] * 15).tolist())
    monkeypatch.setattr(clearly_definite, "_rounded_cholesky", lambda _: factor)
    for diagonal in range(1, 14):
        balls = (arb_mat(16, 16, diagonal + 1) - arb_mat(16, 16, [1] * 256)) * arb((1, -57)) * 0.9
        balls[0, 0] = 1
        assert not clearly_definite.is_clearly_definite(balls)


@pytest.mark.parametrize("place", [(3, 0), (0, 3)])
def test_both_triangles_count_in_a_form(place):
    balls = arb_mat(16, 16, 1)
    balls[place] = 3
    assert not clearly_definite.is_clearly_definite(balls)


@pytest.fixture
def diagonal_factor(monkeypatch):
    """A factor that leaves all but the diagonal in the residual."""

    def factor(matrix):
        diagonal = [max(0, matrix[k, k].floor().unique_fmpz()) for k in range(matrix.nrows())]
        return fmpz_mat(np.diag([isqrt(int(x)) for x in diagonal]).tolist())

    monkeypatch.setattr(clearly_definite, "_rounded_cholesky", factor)


def test_the_entries_of_a_residual_do_not_cancel(diagonal_factor):
    rows = [[1, 4, 0, -4], [4, 1, -4, 0], [0, -4, 1, 4], [-4, 0, 4, 1]]
    assert clearly_definite.is_clearly_definite(arb_mat(4, 4, 1))
    assert not clearly_definite.is_clearly_definite(arb_mat(rows))


def test_the_columns_of_a_residual_count_as_its_rows_do(diagonal_factor):
    """Each row is small beside the diagonal, but one column is not."""
    balls = arb_mat(40, 40, arb((165, -59)))
    balls[0, 0] = 1
    assert clearly_definite.is_clearly_definite(balls)
    for k in range(2, 40):
        balls[k, 1] = arb((70, -59))
    assert not clearly_definite.is_clearly_definite(balls)


def test_the_zero_matrix_is_not_definite():
    assert not clearly_definite.is_clearly_definite(arb_mat(16, 16))


def test_a_small_pivot_leaves_the_factor_short():
    factor = clearly_definite._rounded_cholesky(arb_mat([[1, 2**118], [2**118, 1]]))
    assert max(map(abs, factor.entries())) < 2**62


def test_a_huge_entry_is_never_written_out():
    balls = arb_mat(16, 16, 1)
    balls[3, 0] = balls[0, 3] = arb((1, 2**62))
    assert not clearly_definite.is_clearly_definite(balls)


def random_tree(random, depth):
    if depth == 0 or (depth < 7 and random.random() < 0.4):
        return "0"
    return "1" + random_tree(random, depth - 1) + random_tree(random, depth - 1)


def families():
    first, second = np.random.default_rng(1).integers(-9, 10, (2, 4, 4))
    scaling = 10.0 ** np.arange(0, 40, 10)
    return {
        "plain": [first, second],
        "tied": [first, first.T],
        "tiny": [first * 1e-200, second * 1e-200],
        "badly scaled": [m * scaling / scaling[:, None] for m in (first, second)],
        "nilpotent": [np.triu(first, 1), np.triu(second, 1)],
        "uncertain": [[[f"{x} +/- 0.01" for x in row] for row in m] for m in (first, second)],
        "complex": [first + 1j * second, second],
    }


@pytest.mark.parametrize("name", families())
@pytest.mark.parametrize("squarings", [0, 3, 12])
def test_screening_a_tree_leaves_its_bound_as_it_is(name, squarings, monkeypatch):
    """Stored certificates state that bound to 25 digits."""
    random = Random(name)
    system = read_problem(certell.Family(families()[name]).problem_json())[1]
    shape = random_tree(random, 9) + random_tree(random, 9)
    evidence = {"kind": "tree", "tree": shape, "squarings": squarings, "witnesses": [traces(0)]}
    in_balls = tree.check_tree(system, evidence).upper
    monkeypatch.setattr(tree, "LEAST_SIZE", 1)
    for longest in (200, 5, 0):
        monkeypatch.setattr(tree, "LONGEST_SCREENED", longest)
        assert tree.check_tree(system, evidence).upper == in_balls


@pytest.mark.parametrize("shape", [random_tree(Random(0), 9) * 2, "1" * 90 + "0" * 92])
def test_screening_leaves_only_the_worst_leaf_to_balls(shape, monkeypatch):
    """The letters are nearly rotations, where crude bounds of their norms would blow errors up."""
    dice = np.random.default_rng(0)
    turns = np.linalg.qr(dice.standard_normal((2, 16, 16)))[0] * dice.uniform(0.99, 1, 16)
    system = read_problem(certell.Family(turns).problem_json())[1]
    in_balls, norm = [], tree.spectral_norm
    monkeypatch.setattr(tree, "spectral_norm", lambda *given: in_balls.append(0) or norm(*given))
    tree.check_tree(system, {"tree": shape, "squarings": 12, "witnesses": [traces(0)]})
    assert len(in_balls) == 1


def bounds_with_and_without_screening(matrices, shape, monkeypatch):
    system = read_problem(certell.Family(matrices).problem_json())[1]
    evidence = {"tree": shape, "squarings": 5, "witnesses": [traces(0)]}
    for least_size in (1, 100):
        monkeypatch.setattr(tree, "LEAST_SIZE", least_size)
        yield tree.check_tree(system, evidence).upper


@pytest.mark.parametrize("seed", [1, 12, 15, 47, 48])
def test_screening_keeps_the_last_digit_where_leaves_are_tied(seed, monkeypatch):
    first = np.random.default_rng(seed).integers(-9, 10, (3, 3))
    pair = [[[f"{x}/7" for x in row] for row in m] for m in (first, first.T)]
    with working_precision(64):
        screened, plain = bounds_with_and_without_screening(
            pair, "111001001100100" * 2, monkeypatch
        )
    assert screened == plain


def test_error_bars_get_the_bound_that_balls_give(monkeypatch):
    """Integers would clear the deep leaves, and older checkers refuse the bound that results."""
    turns = np.linalg.qr(np.random.default_rng(0).standard_normal((2, 8, 8)))[0]
    turns[0] *= 0.99
    pair = [[[f"{x:.8f} +/- 1e-6" for x in row] for row in m] for m in turns]
    screened, plain = bounds_with_and_without_screening(pair, "1" * 20 + "0" * 22, monkeypatch)
    assert screened == plain


def test_the_rate_never_falls_below_that_at_which_leaves_were_cleared(monkeypatch):
    """The screen may choose any rate, even the exact one of a leaf that it then clears."""
    system = read_problem(certell.Family([[[2]], [[1]], [[1]]]).problem_json())[1]
    doubtful = [(arb.pos_inf(), 2), (arb.pos_inf(), 1)]
    monkeypatch.setattr(tree, "_screen", lambda *_: (arb(2), doubtful))
    assert tree._screened_rate(system, {"tree": "000", "squarings": 3}) >= 2
