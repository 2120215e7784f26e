"""Rows: bounds on the norm of an image, from approximate coefficients, in integers.

Vectors are written in a frame in which the polytope's norm has a simple bound, and rounded to
multiples of 2^−bits with a proved error.
"""

from collections.abc import Sequence
from itertools import islice
from math import isqrt
from operator import mul
from typing import Any, NamedTuple

from flint import acb_mat, arb, arb_mat, fmpq, fmpz_mat

from certell.check.polygon import corners_round_disc
from certell.check.reading import field, integer, items, require
from certell.check.system import BallMatrix
from certell.check.vertices import Vertices
from certell.errors import InvalidCertificate
from certell.exact.limits import MAX_COORDINATE_BITS, MAX_CORNERS

_TIMES_I = fmpz_mat([[0, -1], [1, 0]])
_CONJUGATE = fmpz_mat([[1, 0], [0, -1]])
_REAL_PART = fmpz_mat([[1, 0]])
_LARGEST_SQUARE = arb((1, 2 * MAX_COORDINATE_BITS))


class Point(NamedTuple):
    """2^bits times a vector, in the frame, is within `error` of `centre` in the 1-norm."""

    centre: fmpz_mat  # the real part and, in a complex polytope, the imaginary part, as rows
    error: int


def _to_point(ball: BallMatrix) -> Point:
    entries = ball.real.entries() + ball.imag.entries() if type(ball) is acb_mat else ball.entries()
    spread = arb_mat(1, len(entries), entries)
    size = (spread * spread.transpose())[0, 0]
    require(size < _LARGEST_SQUARE, "a vertex is too large or too wide: the precision is too low")
    error = sum(map(arb.rad, entries), arb(0)).upper().ceil().unique_fmpz()
    floors = [*map(arb.unique_fmpz, map(arb.floor, spread.mid().entries()))]
    require(error is not None and None not in floors, "a vertex is too large for the precision")
    rows = len(entries) // ball.ncols()
    return Point(fmpz_mat(rows, ball.ncols(), floors), int(error) + len(entries))


def _symmetric_frame(vertices: Vertices, basis: list[Any]) -> BallMatrix:
    """B⁻¹, for rows B in the polytope. That it exists proves full dimension."""
    size = vertices.system.dimension
    chosen = [items(part, "a basis vector", 2) for part in items(basis, "the basis", size)]
    balls = _chosen_balls(vertices, [index for index, _ in chosen])
    # Real and imaginary parts are points of the polytope only where it is a set of real vectors.
    use_parts = vertices.is_complex and vertices.system.is_real
    rows = []
    for index, part in chosen:
        ball, part = balls[index], integer(part, "a basis part", 0, 2 if use_parts else 1)
        rows.append(((ball.real, ball.imag)[part] if use_parts else ball).entries())
    try:
        return (arb_mat if vertices.system.is_real else acb_mat)(rows).inv()
    except ZeroDivisionError:
        raise InvalidCertificate("the polytope is not proved to have full dimension") from None


def _monotone_frame(vertices: Vertices, basis: list[Any]) -> BallMatrix:
    """Division by p, the mean of some vertices, which must be strictly positive."""
    size = vertices.system.dimension
    balls = list(_chosen_balls(vertices, basis).values())
    total = sum(balls, arb_mat(1, size)).entries()
    require(all(x > 0 for x in total), "the monotone hull has no strictly positive point")
    frame = arb_mat(size, size)
    for k, x in enumerate(total):
        frame[k, k] = len(balls) / x
    return frame


def _chosen_balls(vertices: Vertices, indices: list[Any]) -> dict[int, BallMatrix]:
    wanted = set(map(vertices.read_index, indices))
    balls = islice(vertices.balls(), max(wanted, default=0) + 1)
    return {k: ball for k, ball in enumerate(balls) if k in wanted}


class Rows:
    """The vertices, and the images that need a row, as points in the frame."""

    def __init__(self, vertices: Vertices, basis: list[Any], bits: int, is_monotone: bool) -> None:
        self.unit, self.is_monotone = 1 << bits, is_monotone
        self.has_conjugates = vertices.is_complex and vertices.system.is_real
        self.is_complex = vertices.is_complex
        vertices.system.spend_on_products(2 + vertices.system.count)
        frame = (_monotone_frame if is_monotone else _symmetric_frame)(vertices, basis)
        frame = (acb_mat(frame) if self.is_complex else frame) * self.unit
        steps = [step * frame for step in vertices.steps]
        self.centres: list[fmpz_mat] = []
        self.images: dict[tuple[int, int], Point] = {}
        self.error = 0
        for k, ball in enumerate(vertices.balls()):
            centre, error = _to_point(ball * frame)
            self.centres.append(centre)
            self.error = max(self.error, error)
            for letter, step in enumerate(steps):
                if (k, letter) not in vertices.covered:
                    self.images[k, letter] = _to_point(ball * step)
        self.zero = self.centres[0] * 0

    def _integers(self, value: Any, length: int | None = None) -> list[int]:
        numbers = items(value, "a row", length)
        require(set(map(type, numbers)) <= {int}, "a row holds something other than integers")
        return numbers

    def _sum(self, indices: Sequence[int], factors: Sequence[int]) -> fmpz_mat:
        return sum(map(mul, map(self.centres.__getitem__, indices), factors), self.zero)

    def _combination(self, terms: Any) -> tuple[fmpz_mat, int]:
        """Σ z_k·v_k in units of 4^−bits, and a bound of Σ |z_k| in units of 2^−bits."""
        indices, *parts = items(terms, "a combination", 3 if self.is_complex else 2)
        indices = self._integers(indices)
        parts = [self._integers(part, len(indices)) for part in parts]
        # A negative index ~k = −1 − k stands for the conjugate of vertex k.
        first, stop = -len(self.centres) if self.has_conjugates else 0, len(self.centres)
        require(
            first <= min(indices, default=0) and max(indices, default=0) < stop,
            "a vertex index in a row is out of range",
        )
        if not self.is_complex:
            if self.is_monotone:
                require(min(parts[0], default=0) >= 0, "a monotone row has a negative coefficient")
            return self._sum(indices, parts[0]), sum(map(abs, parts[0]))
        plain = [(k, x, y) for k, x, y in zip(indices, *parts, strict=True) if k >= 0]
        mirrored = [(~k, x, -y) for k, x, y in zip(indices, *parts, strict=True) if k < 0]
        total = self._complex_sum(plain) + _CONJUGATE * self._complex_sum(mirrored)
        return total, sum(isqrt(x * x + y * y) + 1 for x, y in zip(*parts, strict=True))

    def _complex_sum(self, terms: list[tuple[int, int, int]]) -> fmpz_mat:
        indices, real, imaginary = zip(*terms, strict=True) if terms else ((), (), ())
        return self._sum(indices, real) + _TIMES_I * self._sum(indices, imaginary)

    def _bound(self, residual: fmpz_mat, weight: int) -> Any:
        """Σ |z_k| + the residual's norm + the vertices' errors, in units of 4^−bits."""
        entries = residual.entries()
        size = max(0, *entries) if self.is_monotone else sum(map(abs, entries))
        # Multiplying by z enlarges a 1-norm by at most |Re z| + |Im z| ≤ 2|z|.
        return weight * (self.unit + self.error * (2 if self.is_complex else 1)) + size

    def combination_bound(self, image: Point, terms: Any) -> fmpq:
        """An upper bound of the image's norm."""
        total, weight = self._combination(terms)
        bound = self._bound(image.centre * self.unit - total, weight) + image.error * self.unit
        return fmpq(bound, self.unit**2)

    def polygon_bound(self, image: Point, row: Any) -> fmpq:
        """An upper bound of the norm of the image's ellipse, from a polygon round it."""
        require(self.has_conjugates, "a polygon row needs an elliptic polytope")
        stated = items(field(row, "corners"), "corners")
        require(len(stated) <= MAX_CORNERS, f"a polygon is past the limit, {MAX_CORNERS} corners")
        corners = corners_round_disc(stated)
        combinations = items(field(row, "combinations"), "the combinations", len(corners))
        bound = fmpq(0)
        for (p, q), terms in zip(corners, combinations, strict=True):
            p, q = p * self.unit, q * self.unit
            require(p.q == 1 and q.q == 1, "a corner is not a multiple of 2^−bits")
            total, weight = self._combination(terms)
            residual = fmpz_mat([[p.p, q.p]]) * image.centre - _REAL_PART * total
            bound = max(bound, self._bound(residual, weight) + image.error * max(abs(p), abs(q)))
        return bound / self.unit**2
