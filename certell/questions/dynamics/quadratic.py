"""A Lyapunov function made of quadratic forms."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import acb, arb, arb_mat, fmpq

from certell.errors import InputError
from certell.questions.dynamics.coordinates import Linear, Parts
from certell.questions.dynamics.forms import BallForms
from certell.questions.dynamics.states import read_point
from certell.questions.dynamics.values import NormValue
from certell.search.kernel.norms import Array
from certell.search.statement import to_float
from certell.trusted.numbers.precision import working_precision
from certell.trusted.numbers.rationals import (
    lower_end,
    to_fraction,
    to_rational,
    upper_end,
)
from certell.trusted.problems.family import Family

Exact = tuple[tuple[Fraction, ...], ...]


@dataclass(frozen=True, repr=False, eq=False)
class QuadraticForms:
    """The matrices Q of a Lyapunov function V, in the user's coordinates.

    Let z be the vector that `variables` lists: the state, or its monomials of degree `degree`.
    At node p, V(x)^(2·degree) is the largest zᵀQz over the Q in `matrices[p]`. If `is_hull`,
    V(x)^degree is the norm of z whose unit ball is the convex hull of the ellipsoids Q^(1/2)·B,
    where B is the Euclidean unit ball.

    `approx_matrices` has the same in floats, which may be far from a Lyapunov function if Q is
    nearly singular.
    """

    approx_matrices: dict[int, Array]
    variables: tuple[str, ...]
    degree: int
    is_hull: bool
    _balls: BallForms

    @cached_property
    def matrices(self) -> dict[int, tuple[Exact, ...]] | None:
        """The matrices as rows of Fractions; None if some entry is not known to be rational."""
        if (own := self._balls.own_exactly()) is None:
            return None
        return {
            node: tuple(tuple(tuple(map(to_fraction, row)) for row in q.tolist()) for q in forms)
            for node, forms in own.items()
        }

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "matrices": self.matrices, "_balls": None}

    def __repr__(self) -> str:
        count, size = sum(map(len, self.approx_matrices.values())), len(self.variables)
        shape = "hull of ellipsoids" if self.is_hull else f"degree {2 * self.degree}"
        return f"<QuadraticForms: {count} of size {size}×{size}, {shape}>"


def _floats(matrix: Any) -> Array:
    return np.array(matrix.tolist(), float if isinstance(matrix, arb_mat) else complex)


def _factor(form: Array) -> Array:
    """A G with G·Gᵀ = form. Scaling the axes first keeps the small ones accurate."""
    axes = np.sqrt(np.where(form.diagonal() > 0, form.diagonal(), 1))
    values, vectors = np.linalg.eigh(form / np.outer(axes, axes))
    factor: Array = axes[:, None] * vectors * np.sqrt(np.maximum(values, 0))
    return factor


def _root(square: arb, degree: int) -> tuple[fmpq, fmpq]:
    """Bounds for the root of order 2·degree of a number ≥ 0."""
    low, high = (
        end.root(2 * degree) if end > 0 else arb(0) for end in (square.lower(), square.upper())
    )
    return lower_end(low), upper_end(high)


class QuadraticFunction:
    def __init__(self, family: Family, balls: BallForms, precision: int) -> None:
        self.family, self.balls, self.precision = family, balls, precision
        self.nodes = tuple(balls.forms)
        self._known_factors: dict[int, list[Array]] = {}

    def _factors(self, node: int) -> list[Array]:
        if node not in self._known_factors:
            self._known_factors[node] = [_factor(_floats(q)) for q in self.balls.forms[node]]
        return self._known_factors[node]

    @cached_property
    def forms(self) -> QuadraticForms:
        with working_precision(self.precision):
            own = {p: np.array([*map(_floats, forms)]) for p, forms in self.balls.own().items()}
        balls = self.balls
        return QuadraticForms(own, tuple(balls.variables), balls.degree, balls.is_hull, balls)

    def _approx_vectors(self, rows: Array) -> Array:
        for step in self.balls.steps:
            if isinstance(step, Linear):
                rows = rows @ _floats(step.matrix).T
            elif isinstance(step, Parts):
                rows = np.hstack((rows.real, step.sign * rows.imag))
            else:
                rows = rows[:, step.terms].prod(axis=2) * np.array(step.weights, float)
        return rows.real

    def approx_norms(self, states: Array, node: int) -> Array:
        with np.errstate(all="ignore"):
            values = self._float_norms(states, node)
        # In badly scaled coordinates, floats overflow or vanish on the way.
        is_lost = ~((values > 0) & (values < np.inf)) & states.any(axis=1)
        for k in np.flatnonzero(is_lost):
            values[k] = to_float(to_rational(self.norm(states[k], node, None).upper))
        return values

    def _float_norms(self, states: Array, node: int) -> Array:
        # Monomials and squares of a state that has long decayed would vanish.
        sizes = np.abs(states).max(axis=1)
        rows = self._approx_vectors(states / np.where(sizes > 0, sizes, 1)[:, None])
        if self.balls.is_hull:
            from certell.questions.dynamics.hulls import hull_norm

            norms = np.array([hull_norm(self._factors(node), row)[0] for row in rows])
        else:
            norms = np.max([np.linalg.norm(rows @ g, axis=1) for g in self._factors(node)], axis=0)
        values: Array = sizes * norms ** (1 / self.balls.degree)
        return values

    def norm(self, x: Any, node: int, tolerance: Any) -> NormValue:
        """As narrow as the balls allow, or about 1e-7 wide for a hull, whatever the tolerance."""
        with working_precision(self.precision):
            state, forms = read_point(x, self.family), self.balls.forms[node]
            if self.family.is_real and not all(entry.imag.is_zero() for entry in state):
                square = self._largest_on_ellipse(state, forms)
            elif self.balls.is_hull:
                square = self._in_hull(self.balls.vector(state), node)
            else:
                y, square = self.balls.vector(state), arb(0)
                for form in forms:
                    square = square.max(_value(form, y, y))
            return NormValue(*_root(square, self.balls.degree))

    def _largest_on_ellipse(self, state: list[acb], forms: list[arb_mat]) -> arb:
        if self.balls.is_hull or self.balls.degree > 1:
            raise InputError("this Lyapunov function takes real states, and no ellipses")
        a = self.balls.vector([acb(entry.real) for entry in state])
        b, square = self.balls.vector([acb(entry.imag) for entry in state]), arb(0)
        for form in forms:
            p, q, r = _value(form, a, a), _value(form, b, b), _value(form, a, b)
            square = square.max((p + q + abs(acb(p - q, 2 * r))) / 2)
        return square

    def _in_hull(self, y: arb_mat, node: int) -> arb:
        """Any direction gives a lower bound of the squared norm, and any shares an upper one."""
        from certell.questions.dynamics.hulls import hull_norm

        forms, size = self.balls.forms[node], max(x.abs_upper() for x in y.entries())
        if size.is_zero():
            return size
        _, direction, shares = hull_norm(self._factors(node), _floats(y / size)[:, 0])
        weights = [arb(float(w)) for w in np.maximum(shares, 1e-13 * (shares.max() or 1))]
        total = sum(map(arb_mat.__mul__, forms, weights), arb_mat(y.nrows(), y.nrows()))
        upper = sum(weights) * (y.transpose() * total.solve(y))[0, 0]
        v = arb_mat(y.nrows(), 1, direction.tolist())
        reach = max(_value(form, v, v).upper() for form in forms)
        height = (v.transpose() * y)[0, 0]
        return upper.union(height * height / reach if reach > 0 else 0)


def _value(form: arb_mat, left: arb_mat, right: arb_mat) -> arb:
    return (left.transpose() * form * right)[0, 0]
