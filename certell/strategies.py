"""Hypothesis strategies for ellipses, polytopes, containment problems and matrix families.

All of them shrink towards low dimensions and small integers. Wherever one takes a `dimension` or a
`size`, give a number or a strategy for one. Needs the extra `hypothesis`.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, isqrt
from typing import TYPE_CHECKING, Any, TypeAlias

from certell.constructions.arguments import whole_number
from certell.constructions.problem import ContainmentProblem
from certell.containment.polytope import EllipticPolytope
from certell.errors import InputError
from certell.exact.limits import MAX_DIMENSION
from certell.extras import require
from certell.model.ellipse import Ellipse
from certell.model.family import Family

if TYPE_CHECKING:
    from hypothesis import strategies as st
else:
    st = require("hypothesis.strategies", "hypothesis")

__all__ = ["containment_problems", "ellipses", "elliptic_polytopes", "families"]

Count: TypeAlias = "int | st.SearchStrategy[int] | None"
Vector: TypeAlias = Sequence[Any]
Matrix: TypeAlias = list[list[Any]]

_POSITIONS = ("inside", "touching", "outside")
_KINDS = ("general", "nonnegative", "reducible", "nonreal")
_SMALL = st.integers(-9, 9)
_ENTRIES = _SMALL | st.builds(Fraction, _SMALL, st.integers(1, 8))


def _counts(count: Count, name: str, least: int, usual_most: int) -> st.SearchStrategy[int]:
    def checked(value: Any) -> int:
        return whole_number(value, name, least, MAX_DIMENSION)

    if count is None:
        return st.integers(least, usual_most)
    return count.map(checked) if isinstance(count, st.SearchStrategy) else st.just(checked(count))


def _choices(choice: str | None, name: str, known: tuple[str, ...]) -> st.SearchStrategy[str]:
    if choice is not None and choice not in known:
        raise InputError(f"unknown {name} {choice!r}; choose from {', '.join(known)}")
    return st.sampled_from(known if choice is None else [choice])


def _lists(items: st.SearchStrategy[Any], length: int) -> st.SearchStrategy[list[Any]]:
    return st.lists(items, min_size=length, max_size=length)


def _dot(x: Vector, y: Vector) -> Any:
    return sum(p * q for p, q in zip(x, y, strict=True))


def _combined(p: Any, x: Vector, q: Any, y: Vector) -> list[Any]:
    return [p * s + q * t for s, t in zip(x, y, strict=True)]


def _factor_to_exceed(square: Any, other: Any) -> int:
    """The least whole k with k²·square > other."""
    return isqrt(other // square) + 1


def ellipses(dimension: Count = None) -> st.SearchStrategy[Ellipse]:
    """Ellipses with small rational radii, segments and the origin among them.

    >>> from hypothesis import find
    >>> [int(x) for x in find(ellipses(2), lambda e: e.a[1] > 2).a]
    [0, 3]
    """
    return _counts(dimension, "dimension", 1, 4).flatmap(
        lambda d: st.builds(Ellipse, _lists(_ENTRIES, d), _lists(_ENTRIES, d))
    )


def elliptic_polytopes(
    dimension: Count = None, size: Count = None
) -> st.SearchStrategy[EllipticPolytope]:
    """Hulls of `size` ellipses. They may be flat, and some ellipses may be redundant.

    >>> from hypothesis import given
    >>> @given(elliptic_polytopes(dimension=2))
    ... def holds_its_ellipses(P):
    ...     assert P.ellipses[0] in P
    >>> holds_its_ellipses()
    """
    shapes = st.tuples(_counts(dimension, "dimension", 1, 4), _counts(size, "size", 1, 5))
    return shapes.flatmap(lambda s: _lists(ellipses(s[0]), s[1])).map(EllipticPolytope)


def _nonzero(ellipse: Ellipse) -> Ellipse:
    if any(ellipse.a) or any(ellipse.b):
        return ellipse
    return Ellipse([1, *ellipse.a[1:]], ellipse.b)


def _touching(draw: st.DrawFn, target: Ellipse, others: list[Ellipse]) -> list[Ellipse]:
    """Ellipses whose hull holds the target, and reaches no further than it in some direction."""
    a, b = target.a, target.b
    zero = [0] * len(a)
    x = _combined(_dot(b, b), a, -_dot(a, b), b)
    if any(x) and draw(st.booleans()):
        # A parallelogram, one of whose sides touches the target at a.
        cover = [Ellipse(_combined(1, a, sign, b), zero) for sign in (1, -1)]
    else:
        # The same set under other radii.
        x = list(a if any(a) else b)
        c, s = draw(st.sampled_from([(0, 1), (Fraction(3, 5), Fraction(4, 5))]))
        cover = [Ellipse(_combined(c, a, s, b), _combined(s, a, -c, b))]
    reach = target.squared_support(x)
    for other in others:
        excess = other.squared_support(x)
        cover.append(other * Fraction(1, _factor_to_exceed(reach, excess)))
    return cover


def _inside(draw: st.DrawFn, members: list[Ellipse]) -> tuple[Ellipse, list[Ellipse]]:
    """The target is a complex combination of the members, or it lies in a parallelogram."""
    if draw(st.booleans()):
        target = _nonzero(draw(ellipses(len(members[0].a))))
        growth = 1 + Fraction(1, draw(st.integers(1, 100)))
        return target, [e * growth for e in _touching(draw, target, [])] + members[1:]
    a = b = [0] * len(members[0].a)
    total = 0
    for member in members:
        p, q, sign = draw(st.tuples(_SMALL, _SMALL, st.sampled_from([1, -1])))
        a = _combined(1, a, 1, _combined(p, member.a, -q * sign, member.b))
        b = _combined(1, b, 1, _combined(q, member.a, p * sign, member.b))
        total += abs(p) + abs(q)
    # Growing the polytope, not shrinking the target, keeps integers whole.
    return Ellipse(a, b), [member * (total + 1) for member in members]


def _outside(draw: st.DrawFn, target: Ellipse, members: list[Ellipse]) -> Ellipse:
    """The target, grown until it passes every member in some direction."""
    x = draw(_lists(_SMALL, len(target.a)))
    if not target.squared_support(x):
        x = list(target.a if any(target.a) else target.b)
    reach = max(member.squared_support(x) for member in members)
    return target * _factor_to_exceed(target.squared_support(x), reach)


def containment_problems(
    position: str | None = None, dimension: Count = None, size: Count = None
) -> st.SearchStrategy[ContainmentProblem]:
    """Problems whose answer is known by construction, without any solver.

    `position` is "inside" (the norm is below 1), "touching" (exactly 1), "outside", or None for
    all three. The polytope has `size` ellipses, or one more.

    >>> from hypothesis import given
    >>> @given(containment_problems("touching", dimension=2))
    ... def has_no_room(problem):
    ...     assert problem.ellipse in problem.polytope
    ...     assert problem.ellipse * "1.000001" not in problem.polytope
    >>> has_no_room()
    """
    positions = _choices(position, "position", _POSITIONS)
    polytopes = elliptic_polytopes(dimension, size)

    @st.composite
    def problems(draw: st.DrawFn) -> ContainmentProblem:
        where, members = draw(positions), list(draw(polytopes).ellipses)
        if where == "inside":
            target, members = _inside(draw, members)
        elif where == "touching":
            target = _nonzero(members[0])
            members = _touching(draw, target, members[1:])
        else:
            target = _outside(draw, _nonzero(draw(ellipses(len(members[0].a)))), members)
        return ContainmentProblem(target, EllipticPolytope(draw(st.permutations(members))), where)

    return problems()


def _change_basis(draw: st.DrawFn, matrices: list[Matrix]) -> None:
    """Conjugate all the matrices by a few integer shears, which hides their block structure."""
    indices = st.integers(0, len(matrices[0]) - 1)
    for i, j, k in draw(st.lists(st.tuples(indices, indices, st.integers(-2, 2)), max_size=3)):
        for matrix in matrices if i != j else []:
            matrix[i] = _combined(1, matrix[i], k, matrix[j])
            for row in matrix:
                row[j] -= k * row[i]


def _lead_with_rotation(draw: st.DrawFn, matrices: list[Matrix]) -> None:
    """Give the first matrix a rotating block that outgrows the 2-norm of everything else."""
    first = matrices[0]
    for i in range(2):
        for j in range(len(first)):
            first[i][j] = first[j][i] = 0
    rest = max(ceil(sum(_dot(row, row) for row in matrix)) for matrix in matrices)
    p, q = draw(_SMALL), draw(st.integers(1, 9))
    k = _factor_to_exceed(p * p + q * q, rest)
    first[0][:2], first[1][:2] = [k * p, -k * q], [k * q, k * p]


def families(
    kind: str | None = "general", dimension: Count = None, size: Count = None
) -> st.SearchStrategy[Family]:
    """Families of `size` rational matrices.

    `kind` is "general", "nonnegative", "reducible" (the matrices share a proper invariant
    subspace) or "nonreal" (the first matrix attains the joint spectral radius, with a simple pair
    of non-real leading eigenvalues), or None for all. The last two need a dimension of 2 or more.

    >>> from hypothesis import find
    >>> family = find(families("nonreal"), lambda f: True)
    >>> [[int(x) for x in row] for row in family[0]]
    [[0, -1], [1, 0]]
    """
    kinds = _choices(kind, "kind", _KINDS)
    least = 1 if kind in ("general", "nonnegative") else 2
    dimensions, sizes = _counts(dimension, "dimension", least, 4), _counts(size, "size", 1, 3)

    @st.composite
    def build(draw: st.DrawFn) -> Family:
        chosen, d, count = draw(kinds), draw(dimensions), draw(sizes)
        entries = _ENTRIES.map(abs) if chosen == "nonnegative" else _ENTRIES
        matrices = draw(_lists(_lists(_lists(entries, d), d), count))
        if chosen == "reducible":
            split = draw(st.integers(1, d - 1))
            for row in (row for matrix in matrices for row in matrix[split:]):
                row[:split] = [0] * split
        if chosen == "nonreal":
            _lead_with_rotation(draw, matrices)
        if chosen in ("reducible", "nonreal"):
            _change_basis(draw, matrices)
        return Family(matrices)

    return build()
