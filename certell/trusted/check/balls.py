"""Bounds on matrices of balls."""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any

from flint import acb_mat, arb, arb_mat

from certell.errors import InvalidCertificate
from certell.trusted.numbers.work import spend_on_products

BallMatrix = Any  # arb_mat or acb_mat
# For smaller matrices, balls are as fast as the integers of integers.py.
LEAST_SIZE = 16


def unit_matrix(size: int) -> arb_mat:
    # flint's own constructor converts each of the zeros too.
    matrix = arb_mat(size, size)
    for k in range(size):
        matrix[k, k] = 1
    return matrix


def inverted(matrix: BallMatrix, refusal: str) -> BallMatrix:
    """Balls round the inverse, which prove that it exists."""
    try:
        return matrix.inv()
    except ZeroDivisionError:
        raise InvalidCertificate(refusal) from None


def largest(values: Iterable[Any]) -> arb:
    """An exact ball ≥ the modulus of every value; not finite if any of them is not."""
    return reduce(arb.max, [x.abs_upper() for x in values], arb(0)).upper()


def row_norm(matrix: BallMatrix) -> arb:
    """An upper bound of the norm that ‖·‖∞ induces."""
    return largest([sum(map(abs, row)) for row in matrix.tolist()])


def length(entries: Iterable[Any]) -> arb:
    """An upper bound of the Euclidean length of a vector."""
    return sum((x.abs_upper() ** 2 for x in entries), arb(0)).upper().sqrt().upper()


def traces(matrix: BallMatrix, squarings: int) -> Iterator[tuple[int, Any]]:
    """k and the trace of M^k, for k = 1, 2, 4, …, 2^squarings."""
    yield 1, matrix.trace()
    for step in range(squarings):
        spend_on_products(1, matrix.nrows())
        matrix = matrix * matrix
        yield 2 << step, matrix.trace()


def spectral_norm(matrix: BallMatrix, squarings: int = 8, enough: Any = 0) -> arb:
    """An upper bound of ‖M‖₂, as ‖M‖₂^(2k) ≤ trace (M*M)^k; or 0 if ‖M‖₂ ≤ enough."""
    adjoint = (matrix.conjugate() if type(matrix) is acb_mat else matrix).transpose()
    found = []
    for k, trace in traces(adjoint * matrix, squarings):
        enough *= enough
        found.append((k, trace.abs_upper()))
        if found[-1][1] <= enough:
            return arb(0)
    return min((t.sqrt() if k == 1 else (t.log() / (2 * k)).exp()).upper() for k, t in found)
