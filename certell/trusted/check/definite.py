"""Whether a matrix of balls is positive definite."""

from operator import mul

from flint import arb, arb_mat

from certell.trusted.check.balls import unit_matrix
from certell.trusted.numbers.work import spend_on_products

# For smaller matrices, the test in balls is as fast as that in integers.
LEAST_SIZE = 7


def is_definite(matrix: arb_mat) -> bool | None:
    """True if xᵀMx > 0 for all x ≠ 0 and all M in the ball; False if some x makes it negative.

    None if the ball does not tell.

    >>> [is_definite(arb_mat([[1, 1], [1, corner]])) for corner in (2, 1, 0)]
    [True, None, False]
    """
    size = matrix.nrows()
    spend_on_products(2, size + 4)
    if size >= LEAST_SIZE:
        from certell.trusted.check.clearly_definite import is_clearly_definite

        if is_clearly_definite(matrix):
            return True
    spend_on_products(4, size + 4)
    return _by_congruence(matrix)


def _by_congruence(matrix: arb_mat) -> bool | None:
    """For any X, ‖XMXᵀ − I‖ < 1 makes XMXᵀ definite, and so M."""
    size = matrix.nrows()
    try:
        change = _cholesky(matrix).solve(unit_matrix(size), algorithm="approx").mid()
    except ZeroDivisionError:
        return None
    changed = change * matrix * change.transpose()
    defect = arb_mat([(changed - unit_matrix(size)).entries()])
    if (defect * defect.transpose())[0, 0] < 1:
        return True
    return False if any(changed[k, k] < 0 for k in range(size)) else None


def _cholesky(matrix: arb_mat) -> arb_mat:
    """A triangular L with LLᵀ near the matrix, if that is definite. Nothing rests on it."""
    rows: list[list[arb]] = []
    for entries in matrix.mid().tolist():
        row: list[arb] = []
        for entry, above in zip(entries, rows, strict=False):
            row.append(((entry - sum(map(mul, row, above))) / above[-1]).mid())
        pivot = abs((entries[len(row)] - sum(map(mul, row, row))).mid())
        rows.append([*row, pivot.sqrt().mid() if pivot > 0 else arb(1)])
    return arb_mat([row + [0] * (len(rows) - len(row)) for row in rows])
