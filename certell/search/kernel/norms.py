"""What the kernels return, and when they stop."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from certell.errors import InputError
from certell.search.kernel import tuning

Array: TypeAlias = NDArray[Any]

# The kinds of hull. The first two hold real points; the last has its vertices' conjugates too.
REAL, ELLIPSES, COMPLEX, CONJUGATES = range(4)


@dataclass(frozen=True)
class Norms:
    """Bounds on the norms of n points, true up to rounding, with a witness for each bound.

    Point i is the combination of the vertices `index[i]` with `coefficients[i]`, whose moduli sum
    to `upper[i]`. An index may repeat and a coefficient may be zero. The functional `dual[i]` is
    at most 1 on the body and has the value `lower[i]` at the point.

    Where no multiple of the body holds the point, both bounds are infinite, the coefficients are
    zero, and the functional vanishes on the body and is positive at the point.
    """

    lower: Array
    upper: Array
    index: Array
    coefficients: Array
    dual: Array

    @classmethod
    def blank(cls, count: int, width: int, dimension: int, dtype: Any) -> Norms:
        """Zeros, which are the right answer for zero points."""
        return cls(
            np.zeros(count),
            np.zeros(count),
            np.zeros((count, width), np.intp),
            np.zeros((count, width), dtype),
            np.zeros((count, dimension)),
        )

    def times(self, factors: Array) -> Norms:
        """The result for these positive multiples of the points."""
        lower, upper = np.fmin(self.lower, self.upper) * factors, self.upper * factors
        return Norms(lower, upper, self.index, self.coefficients * factors[:, None], self.dual)

    def put(self, rows: Array | slice, part: Norms) -> None:
        """Overwrite the given rows with those of `part`, which may list fewer vertices."""
        width = part.index.shape[1]
        self.lower[rows], self.upper[rows] = part.lower, part.upper
        if self.dual.size:
            self.dual[rows] = part.dual
        self.index[rows, :width] = part.index
        self.coefficients[rows, :width] = part.coefficients
        self.coefficients[rows, width:] = 0

    def improve(self, rows: Array, other: Norms) -> None:
        """Take each bound of `other`, a result for the given rows, unless it is worse."""
        higher, lesser = ~(other.lower < self.lower[rows]), ~(other.upper > self.upper[rows])
        lesser &= ~np.isnan(other.upper)
        # A point that escapes the span has no upper bound at all.
        lesser |= np.isinf(other.lower)
        self.lower[rows[higher]], self.dual[rows[higher]] = other.lower[higher], other.dual[higher]
        rows = rows[lesser]
        self.upper[rows], self.index[rows] = other.upper[lesser], other.index[lesser]
        self.coefficients[rows] = other.coefficients[lesser]


@dataclass(frozen=True)
class StopRule:
    """For each point, the bounds that end the work on it."""

    tolerance: float
    inside: Array
    outside: Array

    @classmethod
    def of(
        cls, count: int, tolerance: float, inside: ArrayLike | None, outside: ArrayLike | None
    ) -> StopRule:
        return cls(
            max(float(tolerance), tuning.FINEST_TOLERANCE),
            np.full(count, 0.0 if inside is None else inside, float),
            np.full(count, np.inf if outside is None else outside, float),
        )

    def part(self, rows: Array | slice, unit: Array | float = 1.0) -> StopRule:
        """The rule for some of the points, after they are divided by `unit`."""
        return StopRule(self.tolerance, self.inside[rows] / unit, self.outside[rows] / unit)

    def met(self, lower: Array, upper: Array) -> Array:
        tight = upper <= lower * (1 + self.tolerance)
        met: Array = tight | (upper <= self.inside) | (lower >= self.outside)
        return met

    def missed(self, norms: Norms) -> Array:
        """The rows that another method should try."""
        close = norms.upper <= norms.lower * (1 + tuning.SOLVER_TOLERANCE)
        return np.flatnonzero(np.isnan(norms.upper) | ~(close | self.met(norms.lower, norms.upper)))


def as_rows(vertices: ArrayLike, points: ArrayLike) -> tuple[Array, Array]:
    """Both as finite double-precision matrices of one width."""
    hull, rows = (
        np.asarray(a, complex if np.iscomplexobj(a) else float) for a in (vertices, points)
    )
    if hull.ndim == 2 and rows.shape == (0,):
        rows = rows.reshape(0, hull.shape[1])
    if hull.ndim != 2 or rows.ndim != 2 or hull.shape[1] != rows.shape[1]:
        raise InputError(
            f"the vertices have shape {hull.shape} and the points {rows.shape}; "
            "give each as rows of the same length"
        )
    for name, array in (("vertex", hull), ("point", rows)):
        if not np.isfinite(array).all():
            row = np.isfinite(array).all(axis=1).argmin()
            raise InputError(f"{name} {row} has a nan or infinite entry; give finite numbers")
    return hull, rows
