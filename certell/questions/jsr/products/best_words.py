"""The best words known so far."""

from collections.abc import Callable, Iterable
from itertools import islice
from math import ceil

import numpy as np
from flint import arb

from certell.questions.jsr.problem import Problem
from certell.questions.jsr.products.beam import ProductSearch, canonical, rates
from certell.questions.jsr.products.shortlist import ShortlistSearch
from certell.questions.jsr.products.vector_search import VectorSearch
from certell.questions.jsr.tuning import products as tuning
from certell.search import floats
from certell.search.kernel.norms import Array
from certell.trusted.problems.word import Word


class BestWords:
    """The words of the best rate, shortest first. `rate` is in the units of the float matrices."""

    def __init__(self, problem: Problem, words: Iterable[Word] | None = None) -> None:
        """Start from these words, or else from the quickest search."""
        self.problem = problem
        self.rate = 0.0
        self.words: list[Word] = []
        self.search, deadline = _search_for(problem), problem.run.deadline
        if words is not None:
            self.offer(words)
        elif not problem.is_large:
            self.deepen()
        elif (
            self.by_vectors
            or tuning.FIRST_SEARCH_EIGENPROBLEMS * problem.cubic_seconds
            < deadline.seconds_to_check()
        ):
            self.deepen(deadline.portion(tuning.FIRST_SEARCH_SHARE).passed)
        else:
            self._guess()

    @property
    def by_vectors(self) -> bool:
        """Whether products are only applied to vectors, and never formed."""
        return isinstance(self.search, VectorSearch)

    @property
    def true_rate(self) -> arb:
        return self.rate * self.problem.unit

    def moved_to(self, problem: Problem) -> "BestWords":
        """The same words, rated afresh for the same family in another basis."""
        if problem is self.problem:
            return self
        moved = BestWords(problem, self.words)
        moved.search.level = self.search.level
        return moved

    def deepen(self, stop: Callable[[], bool] | None = None) -> bool:
        """Whether the next level of the search finds a better word."""
        self.problem.run.report("searching for products")
        found = self.search.deepen(stop or self.problem.run.deadline.passed)
        return self._admit([(candidate.word, candidate.rate) for candidate in found])

    def offer(self, words: Iterable[Word]) -> bool:
        """Whether one of the words, read in either direction, is a closed walk that beats these."""
        ways = (way for word in words if word for way in (word, word[::-1]))
        names = sorted({canonical(way) for way in ways if self.problem.edges.is_closed(way)})
        if isinstance(self.search, VectorSearch):
            found = self.search.rates(sorted(names, key=len), self.problem.run.deadline.passed)
            return self._admit([(candidate.word, candidate.rate) for candidate in found])
        values = rates(self.problem.matrices, names, least=self.rate).tolist()
        return self._admit(list(zip(names, values, strict=True)))

    def offer_parts(self, walk: Word) -> bool:
        """The same for parts of a walk whose product is large, as many as are cheap to rate."""
        affordable = 1 + tuning.WALK_PART_BUDGET / self.problem.system.dimension**3
        count = int(min(len(walk), tuning.WALK_PARTS, affordable))
        if self.by_vectors:
            count = max(count, min(len(walk), tuning.VECTOR_WALK_PARTS))
        if (edges := self.problem.edges).nodes > 1:
            ways = (walk, walk[::-1])
            return self.offer(
                x
                for way in ways
                for x in islice(
                    edges.closed_parts(way, tuning.CLOSED_PARTS_PER_END), tuning.CLOSED_PARTS
                )
            )
        lengths = {*range(1, count + 1), *np.linspace(1, len(walk), count).astype(int).tolist()}
        return self.offer(part for n in lengths for part in (walk[:n], walk[-n:]))

    def rivals(self) -> list[Word]:
        """Other words that may be best somewhere in a box of uncertain entries."""
        floor = self.rate - self.problem.rate_error
        search = ProductSearch(self.problem.matrices, self.problem.edges)
        search.deepen()
        near = [x.word for x in search.deepen() if x.rate >= floor and x.word not in self.words]
        # A long word that is near only because it repeats a best word has no cycle of its own.
        longest = 2 * max(map(len, self.words))
        return [word for word in near if len(word) <= longest][: tuning.RIVALS]

    def _guess(self) -> None:
        """With no time for eigenvalues: some short cycles, by how they stretch one vector."""
        edges, rated = self.problem.edges, []
        for first in edges.leaving[0][: tuning.GUESSED_CYCLES]:
            walk = [first]
            while len(walk) < edges.nodes:
                walk.append(edges.leaving[edges.ends[walk[-1]][1]][0])
            word = next(edges.closed_parts(tuple(walk), 1))
            vector, logs = np.sin(np.arange(1.0, self.problem.system.dimension + 1) ** 2), []
            for letter in word * ceil(tuning.GUESS_STEPS / len(word)):
                vector = self.problem.matrices[letter] @ vector
                logs.append(np.log(size := np.linalg.norm(vector)))
                vector /= size or 1
            rated.append((canonical(word), float(np.exp(np.mean(logs[1:])))))
        self._admit(rated)

    def _admit(self, rated: list[tuple[Word, float]]) -> bool:
        best = max((rate for _, rate in rated), default=0.0)
        is_better = best > self.rate * (1 + floats.NOISE)
        if is_better:
            self.rate, self.words = best, []
            self.problem.run.report("searching for products", lower=float(self.true_rate))
        tied = {
            *self.words,
            *(word for word, rate in rated if rate >= self.rate * (1 - floats.NOISE)),
        }
        self.words = sorted(tied, key=lambda word: (len(word), word))[: tuning.MOST_TIED_WORDS]
        return is_better


def _search_for(problem: Problem) -> ProductSearch | VectorSearch | ShortlistSearch:
    system = problem.system
    is_large = system.dimension > tuning.LARGEST_FORMED
    if is_large and system.nodes <= tuning.VECTOR_BEAM_NODES and problem.is_nonnegative:
        return VectorSearch(problem.matrices, problem.edges)
    if system.nodes == 1 and system.count > tuning.SHORTLIST_FROM:
        return ShortlistSearch(problem.matrices)
    return ProductSearch(problem.matrices, problem.edges)


def float_product(matrices: Array, word: Word) -> Array:
    product: Array = matrices[word[0]]
    for letter in word[1:]:
        product = matrices[letter] @ product
    return product
