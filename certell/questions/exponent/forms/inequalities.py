"""The matrix inequalities of `quadratics` evidence, in floats.

Monomials are scaled so that ‖m(x)‖ = ‖x‖^degree, and symmetric matrices are packed so that lengths
are kept.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from flint import arb_mat
from scipy.linalg import expm

from certell.questions.exponent.problem import Problem
from certell.search.kernel.norms import Array
from certell.trusted.check.exponent import lift
from certell.trusted.numbers.monomials import monomials


class Packing:
    """Symmetric matrices in the monomials of one degree, as vectors."""

    def __init__(self, dimension: int, degree: int) -> None:
        self.degree, self.monomials = degree, monomials(dimension, degree)
        self.size = len(self.monomials)
        self.scaling = np.sqrt([float(lift.multiplicity(m)) for m in self.monomials])
        self.rows, self.columns = np.triu_indices(self.size)
        self.factors = np.where(self.rows == self.columns, 1, np.sqrt(2))
        self.length = len(self.rows)
        # The places in a form that multiply the same monomial.
        classes = defaultdict(list)
        for place, (i, j) in enumerate(zip(self.rows, self.columns, strict=True)):
            classes[tuple(sorted(self.monomials[i] + self.monomials[j]))].append(place)
        self.classes = list(classes.values())
        pairs = [(places[0], other) for places in self.classes for other in places[1:]]
        sizes = self.factors * self.scaling[self.rows] * self.scaling[self.columns]
        self.nulls = np.zeros((self.length, len(pairs)))
        for k, (first, other) in enumerate(pairs):
            self.nulls[[first, other], k] = np.array([sizes[other], -sizes[first]]) / np.hypot(
                sizes[first], sizes[other]
            )

    def pack(self, matrices: Array) -> Array:
        packed: Array = matrices[..., self.rows, self.columns] * self.factors
        return packed

    def unpack(self, packed: Array) -> Array:
        matrices = np.empty((*packed.shape[:-1], self.size, self.size))
        matrices[..., self.rows, self.columns] = packed / self.factors
        matrices[..., self.columns, self.rows] = packed / self.factors
        return matrices

    def product(self, left: Array, right: Array | None = None) -> Array:
        """For each pair, the matrix of Q ↦ (left·Q·rightᵀ + right·Q·leftᵀ)/2 on packed forms.

        By default `right` is `left`.
        """
        i, j = self.rows, self.columns
        pairs = [(left, left)] if right is None else [(left, right), (right, left)]
        vectors = np.stack([m[:, k] for a, b in pairs for m, k in ((a, i), (b, j))], axis=2)
        # A row is a sum of outer products, in which each vector meets its partner.
        partners = vectors[:, :, np.arange(2 * len(pairs)) ^ 1]
        outer = vectors.mT @ (partners * (self.factors / (2 * len(pairs)))[:, None, None])
        packed: Array = outer.reshape(len(left), self.length, -1).take(i * self.size + j, axis=2)
        packed *= self.factors
        return packed

    def generator(self, matrix: Array) -> Array:
        if self.degree == 1:
            return matrix
        lifted = lift.generator(arb_mat(matrix.tolist()), self.degree)
        plain = np.array([*map(float, lifted.entries())]).reshape(self.size, self.size)
        return np.asarray(plain * self.scaling[:, None] / self.scaling)


@dataclass(frozen=True)
class Point:
    """The unknowns. Each inequality has a row of `weights`, one for each form, and of `nulls`.

    An inequality is *tied* to the forms whose weights are not 0.
    """

    rate: float
    forms: Array
    weights: Array
    nulls: Array


class Inequalities:
    """Those of one form for each of `functions` modes, or of one function with `count` forms.

    The flows come first, mode by mode, and then the switches. Each is about its `own` form Q:

        flow:    2·degree·rate·Q − Q·L − Lᵀ·Q + Σ μ_l·(Q_l − Q) + null ≻ 0
        switch:  Q_source − discount·Eᵀ·Q·E + null ≻ 0
    """

    def __init__(self, problem: Problem, packing: Packing, functions: int, count: int = 1) -> None:
        self.problem, self.packing, self.functions, self.count = problem, packing, functions, count
        self._floor = float(problem.abscissas.max())
        generators = np.array([*map(packing.generator, problem.matrices)])
        modes, places = np.divmod(np.arange(problem.count * count), count)
        sources, targets = np.nonzero(1 - np.eye(functions))
        self.own = np.concatenate([places + modes % functions, targets])
        self.is_switch = np.arange(len(self.own)) >= len(modes)
        self._matrices = generators[modes]
        if functions > 1:
            discounted = generators - packing.degree * self._floor * np.eye(packing.size)
            self._matrices = np.concatenate([generators, expm(discounted * problem.dwell)[targets]])
        self._sources = np.zeros((len(self.own), functions * count))
        self._sources[self.is_switch, sources] = 1

    def untied(self, rate: float, forms: Array) -> Point:
        nulls = np.zeros((len(self.own), self.packing.nulls.shape[1]))
        return Point(rate, (forms + forms.mT) / 2, np.zeros_like(self._sources), nulls)

    def mixtures(self, weights: Array) -> Array:
        """The multiple of each form that each inequality adds to the motion of its own."""
        mixtures: Array = self._sources + weights
        mixtures[np.arange(len(self.own)), self.own] -= weights.sum(axis=1)
        return mixtures

    def motions(self, rate: float) -> tuple[Array, Array]:
        """Matrices with which the motion of Q is the symmetric part of leftᵀ·Q·right."""
        identity, switch = np.eye(self.packing.size), self.is_switch[:, None, None]
        left = 2 * (self.packing.degree * rate * identity - self._matrices)
        if self.functions > 1:
            discount = np.exp(self.switch_speed * (self._floor - rate))
            left = np.where(switch, -discount * self._matrices, left)
        return left, np.where(switch, self._matrices, identity)

    @property
    def switch_speed(self) -> float:
        """How fast the logarithm of the discount falls as the rate rises."""
        return 2 * self.packing.degree * self.problem.dwell

    def slacks(self, point: Point) -> Array:
        """The left sides."""
        left, right = self.motions(point.rate)
        moved = left.mT @ point.forms[self.own] @ right
        mixed = self.mixtures(point.weights) @ point.forms.reshape(len(point.forms), -1)
        slacks: Array = (moved + moved.mT) / 2 + mixed.reshape(moved.shape)
        if self.packing.degree > 1:
            slacks += self.packing.unpack(point.nulls @ self.packing.nulls.T)
        return slacks
