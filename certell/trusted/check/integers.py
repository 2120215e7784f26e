"""Real matrices as integers with one bound of the error. They multiply far faster than balls."""

from dataclasses import dataclass, replace

from flint import arb, arb_mat, fmpz_mat, fmpz_poly

from certell.trusted.check.balls import largest, length
from certell.trusted.numbers.work import spend

# A sum of 127 products of two such integers fits in a machine word.
SHORT_BITS = 27
# Shortening costs several products, so it waits until the integers are longer than this.
_LONG_BITS = 130


@dataclass(frozen=True)
class IntegerMatrix:
    """A square matrix M, known by its centre C = 2^exponent·integers.

    The guarantee is ‖M − C‖₂ ≤ error and ‖C‖₂ ≤ reach. If each operand keeps it for some matrix,
    then the result keeps it for the same operation on those matrices.

    >>> matrix = IntegerMatrix.enclosing(arb_mat([[0, 2], [3, 0]]))
    >>> 6 < (matrix * matrix).norm(squarings=10) < arb("6.01")
    True
    """

    integers: fmpz_mat
    exponent: int
    error: arb
    reach: arb

    @staticmethod
    def exact(integers: fmpz_mat, exponent: int) -> "IntegerMatrix":
        reach = integers.nrows() * arb((1, _bits(integers) + exponent))
        return IntegerMatrix(integers, exponent, arb(0), reach)

    @staticmethod
    def enclosing(balls: arb_mat, bits: int = SHORT_BITS) -> "IntegerMatrix":
        """Keeps the guarantee for every matrix in the balls, with integers of so many bits."""
        size = balls.nrows()
        if not _spread(balls).is_finite():
            return IntegerMatrix(fmpz_mat(size, size), 0, arb.pos_inf(), arb(0))
        mantissa, power = max(map(abs, balls.mid().entries())).mid().man_exp()
        exponent = int(power) + mantissa.bit_length() - bits
        scaled, unit = balls * arb((1, -exponent)), arb((1, exponent))
        integers = fmpz_mat(size, size, [x.floor().unique_fmpz() for x in scaled.mid().entries()])
        error = (_spread(scaled) + size) * unit
        return replace(IntegerMatrix.exact(integers, exponent), error=error)

    def __mul__(self, other: "IntegerMatrix") -> "IntegerMatrix":
        integers, exponent = self.integers * other.integers, self.exponent + other.exponent
        error = self.reach * other.error + self.error * (other.reach + other.error)
        return IntegerMatrix(integers, exponent, error, self.reach * other.reach)

    def shortened(self) -> "IntegerMatrix":
        """The same matrix with short integers. Each entry moves by less than the new unit."""
        entries, size = self.integers.entries(), self.integers.nrows()
        if (dropped := fmpz_poly(entries).height_bits() - SHORT_BITS) <= 0:
            return self
        integers, exponent = [x >> dropped for x in entries], self.exponent + dropped
        moved = size * arb((1, exponent))
        return IntegerMatrix(
            fmpz_mat(size, size, integers), exponent, self.error + moved, self.reach + moved
        )

    def tightened(self, squarings: int = 1) -> "IntegerMatrix":
        """The same with a reach near ‖C‖₂, so that errors grow slowly in long products."""
        return replace(self, reach=self.reach.min(self.norm(squarings)))

    def norm(self, squarings: int = 0, enough: arb | int = 0) -> arb:
        """An upper bound of ‖M‖₂. Squarings sharpen it, until it is at most `enough`.

        ‖C‖₂² is the norm of CᵀC, which is at most its trace, and can itself be bounded this way.
        """
        size, gram = self.integers.nrows(), self.integers.transpose() * self.integers
        trace = sum(gram[k, k] for k in range(size))
        square, room = trace * arb((1, 2 * self.exponent)), enough - self.error
        wanted = room * room if room > 0 else arb(0)
        if squarings > 0 and not square <= wanted:
            spend(size**3 // 2, 0)
            inner = IntegerMatrix(gram, 2 * self.exponent, arb(0), square)
            inner = inner.shortened() if trace.bit_length() > _LONG_BITS else inner
            square = square.min(inner.norm(squarings - 1, wanted))
        return largest([square.upper().sqrt() + self.error])


def _bits(integers: fmpz_mat) -> int:
    """Every entry's modulus is below 2 to this power."""
    return int(fmpz_poly(integers.entries()).height_bits())


def _spread(balls: arb_mat) -> arb:
    """A bound of ‖M − midpoints‖₂: the length of the vector of each row's sum of radii."""
    ones = arb_mat(balls.nrows(), 1, [1] * balls.nrows())
    return length(((balls - balls.mid()) * ones).entries())
