"""The projection method, and the mixed method that tries the complex polytope first."""

import math

from flint import fmpq

from certell.containment.bracket import Bracket
from certell.containment.complex_polytope import complex_polytope
from certell.containment.hull import to_float
from certell.containment.points import PointSolver
from certell.containment.segment import outline
from certell.containment.ties import finest_accuracy
from certell.exact.rationals import to_rational

# HiGHS cannot tell a finer polygon from the ellipse.
_HIGHEST_USEFUL_LEVEL = 16
_LEVEL_FOR_A_VERDICT = 10


def _loss(level: int) -> float:
    """1/q − 1, for the factor q = cos(π/2^level) of the inscribed polygons."""
    return 2 * math.sin(math.pi / 2 ** (level + 1)) ** 2 / math.cos(math.pi / 2**level)


def _level_for(tolerance: fmpq | None) -> int:
    if tolerance is None:
        return _LEVEL_FOR_A_VERDICT
    levels = range(3, _HIGHEST_USEFUL_LEVEL)
    return next((n for n in levels if 32 * _loss(n) <= to_float(tolerance)), _HIGHEST_USEFUL_LEVEL)


def projection(bracket: Bracket, level: int | None = None) -> None:
    """Cut corners, with each ellipse of the polytope replaced by a lifted 2^level-gon.

    With a level, the search ends at its factor. Without one, it goes on at a higher precision.
    """
    from certell.numeric.projection import ProjectionProgram

    hull, chosen = bracket.hull, level or _level_for(bracket.goal.tolerance)
    program = ProjectionProgram(hull.vertices, chosen, hull.spanning)
    finest = to_rational(max(_loss(chosen), _loss(_HIGHEST_USEFUL_LEVEL)))
    solver = PointSolver(hull, lambda points, *_: program.norms(points), finest, level is None)
    outline(bracket, solver).refine(finest if level else finest_accuracy(bracket))


def mixed(
    bracket: Bracket, bound: tuple[fmpq, fmpq] | None = None, level: int | None = None
) -> None:
    """The complex polytope method; then projection, unless the goal is met or `bound` is settled.

    `bound` is the range of norms of interest. It is settled when the enclosure lies in it or
    misses it.
    """
    complex_polytope(bracket)
    lower, upper = bracket.lower, bracket.upper
    if bound is not None and upper is not None:
        low, high = bound
        if upper < low or lower > high or (low <= lower and upper <= high):
            return
    if not bracket.is_done:
        projection(bracket, level)
