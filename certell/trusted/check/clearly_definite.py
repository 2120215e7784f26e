"""A fast test, in integers, that a large matrix of balls is positive definite by a margin."""

from flint import arb, arb_mat, fmpz_mat, fmpz_poly

from certell.trusted.check.balls import largest, unit_matrix

# The entries of the factor have at most about so many bits, and so fit in a machine word.
_BITS = 59


def is_clearly_definite(balls: arb_mat) -> bool:
    """For any L, and c and t > 0, |xᵀ(tM − cI − LLᵀ)x| < c·xᵀx gives t·xᵀMx > ‖Lᵀx‖² ≥ 0."""
    size = balls.nrows()
    diagonal = [balls[k, k] for k in range(size)]
    if not 0 < (top := largest(diagonal)) < arb.pos_inf():
        return False
    t = (4**_BITS / top).mid()
    # Each entry of the residual may hold the radius of a ball, and the rounding of L.
    allowed = arb(0, (4 * (size + 1) * (t * largest(map(arb.rad, diagonal)) + 2**_BITS)).upper())
    c, box = allowed.rad(), arb_mat(size, 1, [allowed] * size)
    rest = balls * t - unit_matrix(size) * c
    # No entry of a definite matrix exceeds its diagonal, and a huge one would fill the memory.
    if not (box * 2**_BITS).contains(_row_sums(rest)):
        return False
    factor = _rounded_cholesky(rest.mid())
    return bool(box.contains(_row_sums(rest - arb_mat(factor * factor.transpose()))))


def _row_sums(matrix: arb_mat) -> arb_mat:
    """Balls that hold each row's sum of moduli in R + Rᵀ. The largest is at least 2·|xᵀRx|/xᵀx."""
    signs = arb_mat(matrix.nrows(), 1, [arb(0, 1)] * matrix.nrows())
    return (matrix + matrix.transpose()) * signs


def _rounded_cholesky(matrix: arb_mat) -> fmpz_mat:
    """A triangular L with LLᵀ near the matrix, if that is definite. Nothing rests on it."""
    size = matrix.nrows()
    factor, rows = fmpz_mat(size, size), [fmpz_mat(size, 1) for _ in range(size)]
    for j, row in enumerate(rows):
        known = factor * row
        rest = [matrix[i, j].floor().unique_fmpz() - known[i, 0] for i in range(j, size)]
        if rest[0] <= 0:
            break
        pivot = rest[0].isqrt()
        if fmpz_poly(rest).height_bits() > pivot.bit_length() + _BITS + 1:
            break
        for i, entry in enumerate(rest, j):
            factor[i, j] = rows[i][j, 0] = entry // pivot
    return factor
