"""The matrices that a piece of evidence speaks of, and what is known of their JSR."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as default
from functools import cached_property, partial
from itertools import pairwise
from operator import mul
from typing import TYPE_CHECKING, Any

from flint import acb_mat, arb, arb_mat, ctx, fmpq

from certell.errors import InvalidCertificate
from certell.trusted.check.balls import BallMatrix
from certell.trusted.check.reading import integer, items, number, numbers, require
from certell.trusted.check.sealing import Step
from certell.trusted.numbers import linear
from certell.trusted.numbers.entries import Expression
from certell.trusted.numbers.fields import Field, Number, enclose, spend_exactly
from certell.trusted.numbers.limits import MAX_BALL_BITS, MAX_WORD_LENGTH
from certell.trusted.numbers.linear import Matrix
from certell.trusted.numbers.work import spend, spend_on_products
from certell.trusted.problems.family import Family
from certell.trusted.problems.word import Word, multiplications, product

if TYPE_CHECKING:
    from certell.trusted.problems.packed import Packed

Ends = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Bounds:
    """For every family of the system, lower ≤ JSR ≤ upper, and a word has a rate ≥ lower.

    `words` maps each word to a ball round a rate that it has at least. If `attained`, the
    largest of those rates is the JSR. If `bounded`, so are all products. `constant` computes a C
    with ‖A_w‖₂ ≤ C·upper^n for all words w of all lengths n.
    """

    lower: fmpq
    upper: fmpq
    attained: bool
    words: dict[Word, arb]
    steps: tuple[Step, ...]
    vertices: int = 0
    bounded: bool = False
    constant: Callable[[], arb] | None = None
    is_strict: bool = False  # Each image that is only enclosed lies strictly inside the polytope.

    def __copy__(self) -> "Bounds":
        """A copy that shares nothing that can be changed. `constant` holds the evidence."""
        return replace(self, words=dict(self.words), constant=None)


class _Floats(Sequence[Matrix]):
    """Packed matrices: as balls when it is called, and as rationals when it is indexed."""

    def __init__(self, matrices: Sequence["Packed"], is_real: bool) -> None:
        self.matrices, self.is_real = matrices, is_real

    @cached_property
    def _balls(self) -> list[BallMatrix]:
        return each(lambda m: m.balls()[0] if self.is_real else m.complex_balls(), self.matrices)

    @cached_property
    def _exact(self) -> list[Matrix]:
        spend(200 * len(self) * len(self.matrices[0]) ** 2, 0)
        return each(lambda matrix: [*map(list, matrix)], self.matrices)

    def __call__(self) -> list[BallMatrix]:
        return self._balls

    def __len__(self) -> int:
        return len(self.matrices)

    def __getitem__(self, letter: Any) -> Any:
        return self._exact[letter]


@dataclass(frozen=True)
class System:
    """A graph with a matrix, or a box of matrices, on each edge: as balls and, if known, exactly.

    A letter is the index of an edge, which leads from node `ends[letter][0]` to `ends[letter][1]`.
    `exact` holds the real parts, and `imaginary` the imaginary parts unless `is_real`.
    """

    ends: Ends
    dimension: int
    is_real: bool
    enclose: Callable[[], list[BallMatrix]]
    exact: Sequence[Matrix] | None = None
    imaginary: Sequence[Matrix] | None = None
    field: Field | None = None
    # The entries as written: letters with equal labels are the same matrix.
    labels: Sequence[linear.Rows] | None = None
    is_uncertain: bool = False
    _balls: dict[int, list[BallMatrix]] = default(default_factory=dict, init=False)

    @property
    def count(self) -> int:
        return len(self.ends)

    @property
    def packed(self) -> Sequence["Packed"] | None:
        """The matrices, if they are packed. A change that replaces `enclose` drops them too."""
        return self.enclose.matrices if isinstance(self.enclose, _Floats) else None

    def with_packed(self, matrices: Sequence["Packed"], ends: Ends) -> "System":
        """The system with these matrices, known exactly if the present ones are."""
        floats = _Floats(matrices, self.is_real)
        exact = floats if self.exact else None
        return System(ends, len(matrices[0]), self.is_real, floats, exact, labels=matrices)

    @cached_property
    def nodes(self) -> int:
        return 1 + max(map(max, self.ends))

    @cached_property
    def leaving(self) -> list[list[int]]:
        """For each node, the edges that leave it."""
        edges: list[list[int]] = [[] for _ in range(self.nodes)]
        for edge, (source, _) in enumerate(self.ends):
            edges[source].append(edge)
        return edges

    def components(self) -> list[tuple["System", list[int]]]:
        """The strongly connected components with a cycle, numbered anew, each with its edges."""
        from certell.trusted.problems.graph import components

        found = []
        for nodes in components(self.nodes, self.ends):
            new = {node: k for k, node in enumerate(nodes)}
            leaving = (edge for node in nodes for edge in self.leaving[node])
            edges = sorted(edge for edge in leaving if self.ends[edge][1] in new)
            ends = tuple((new[self.ends[e][0]], new[self.ends[e][1]]) for e in edges)
            found.append((self.chosen(edges, ends), edges))
        return found

    def balls(self) -> list[BallMatrix]:
        """The matrices at the working precision."""
        if ctx.prec not in self._balls:
            entries = self.count * self.dimension**2
            require(entries * ctx.prec <= MAX_BALL_BITS, "the precision is past the memory limit")
            spend(50 * entries, ctx.prec)
            self._balls[ctx.prec] = self.enclose()
        return self._balls[ctx.prec]

    def is_nonnegative(self) -> bool:
        """True only if every entry is real and at least 0."""
        if self.packed:
            return self.is_real and all(matrix.is_nonnegative for matrix in self.packed)
        return self.is_real and all(
            each(lambda m: all(map(arb(0).__le__, m.entries())), self.balls())
        )

    def product(self, word: Word) -> BallMatrix:
        spend_on_products(multiplications(word), self.dimension)
        return product(self.balls(), word, mul)

    def exactly(self) -> Sequence[Matrix]:
        if self.exact is None or not self.is_real:
            raise InvalidCertificate("this evidence needs real matrices with exact entries")
        return self.exact

    def exact_product(self, word: Word) -> Matrix:
        spend_exactly(self.dimension**3, len(word), *(self.exactly()[k] for k in set(word)))
        return product(self.exactly(), word, linear.multiply)

    def with_exact(self, matrices: Sequence[Matrix], field: Field | None) -> "System":
        """The same graph with these real matrices."""
        balls = partial(each, to_balls, matrices)
        return System(self.ends, len(matrices[0]), True, balls, matrices, field=field)

    def mapped(self, size: int, function: Callable[[Any], Any]) -> "System":
        """The system after a function of each matrix's rows, which must treat both parts alike."""
        return replace(
            self,
            dimension=size,
            enclose=lambda: each(lambda m: type(m)(function(m.tolist())), self.balls()),
            exact=self.exact and each(function, self.exact),
            imaginary=self.imaginary and each(function, self.imaginary),
        )

    def chosen(self, letters: Sequence[int], ends: Ends) -> "System":
        """The system with the matrices of these letters on those edges."""

        def pick(values: Sequence[Any] | None) -> Any:
            return values and [values[letter] for letter in letters]

        if self.packed:
            return self.with_packed(pick(self.packed), ends)
        return replace(
            self,
            ends=ends,
            enclose=lambda: pick(self.balls()),
            exact=pick(self.exact),
            imaginary=pick(self.imaginary),
            labels=pick(self.labels),
        )

    def word(self, value: Any) -> Word:
        """A closed walk."""
        word = read_word(value, self.count)
        joints = (self.ends[e][1] == self.ends[f][0] for e, f in pairwise(word + word[:1]))
        require(self.nodes == 1 or all(joints), "a word is not a closed walk of the graph")
        return word

    def number(self, value: Any, what: str) -> Number:
        return number(value, what, self.field)

    def vector(self, value: Any, what: str) -> linear.Vector:
        return numbers(value, what, self.dimension, self.field)

    def matrix(self, value: Any, what: str) -> Matrix:
        return [self.vector(row, what) for row in items(value, what, self.dimension)]


def read_word(value: Any, count: int) -> Word:
    letters = items(value, "a word")
    require(0 < len(letters) <= MAX_WORD_LENGTH, f"a word has 1 to {MAX_WORD_LENGTH} letters")
    return tuple([integer(letter, "a letter", 0, count) for letter in letters])


def each(function: Callable[[Any], Any], matrices: Sequence[Any]) -> list[Any]:
    """The function of each matrix, computed once for all edges that share it."""
    results = {key: function(m) for key, m in {id(m): m for m in matrices}.items()}
    return [results[id(matrix)] for matrix in matrices]


def to_balls(matrix: linear.Rows) -> arb_mat:
    is_rational = linear.is_rational(matrix)
    return arb_mat(matrix if is_rational else [[*map(enclose, row)] for row in matrix])


def family_system(family: Family) -> System:
    """The system of a family; exact if its entries are rational."""
    edges = family.switching.edges if family.switching else [(0, 0, k) for k in range(len(family))]
    shape = tuple(edge[:2] for edge in edges), family.dimension
    entries: list[Any] = [family.entries[letter] for _, _, letter in edges]
    if family.packed:
        floats = _Floats(entries, family.is_real)
        known = floats if family.is_real else None
        return System(*shape, family.is_real, floats, known, labels=entries)
    if family.is_rational:
        exact = each(lambda matrix: [*map(list, matrix)], entries)
        return System(*shape, True, lambda: each(arb_mat, exact), exact)

    def balls() -> list[BallMatrix]:
        values = {x: x.enclose() for x in family.expressions}
        matrices = each(lambda m: acb_mat(substituted(m, values)), entries)
        return each(lambda m: m.real, matrices) if family.is_real else matrices

    # Uncertain entries vary independently, so equal text does not make equal matrices.
    labels = None if family.is_uncertain else entries
    return System(*shape, family.is_real, balls, labels=labels, is_uncertain=family.is_uncertain)


def substituted(matrix: linear.Rows, values: Mapping[Expression, Any], factor: int = 1) -> Matrix:
    """The matrix with each expression replaced by its value, and each rational multiplied."""
    return [[values[x] if type(x) is Expression else factor * x for x in row] for row in matrix]
