"""Evidence by norms: every long word splits into words of a complete prefix code (Gripenberg)."""

from collections.abc import Callable, Container, Iterator, Mapping
from functools import lru_cache
from typing import Any

from flint import arb, ctx, fmpq

from certell.trusted.check.balls import LEAST_SIZE, BallMatrix, largest, spectral_norm
from certell.trusted.check.integers import SHORT_BITS, IntegerMatrix
from certell.trusted.check.jsr.costs import require_room
from certell.trusted.check.jsr.lower.witnesses import conclude, read_squarings
from certell.trusted.check.jsr.system import Bounds, System
from certell.trusted.check.reading import field, require
from certell.trusted.check.sealing import step
from certell.trusted.numbers.limits import MAX_WORD_LENGTH
from certell.trusted.numbers.work import spend, spend_on_products
from certell.trusted.problems.word import Word

# Errors grow with the bounds of the letters' norms, so those get so many squarings.
_LETTER_SQUARINGS = 7
# In longer words the error of short integers is too large.
LONGEST_SCREENED = 200
# The letters of a block, and the entries of all the products that are kept for reuse.
_BLOCK, _KEPT_ENTRIES = 4, 2**22
# Lowers a rate by more than its last digits can depend on the order of the leaves.
_JUST_BELOW = 1 - fmpq(1, 2**30)


def read_tree(system: System, evidence: Mapping[str, Any]) -> Iterator[tuple[int, int, bool, bool]]:
    """Each word's last edge and length, and whether it is a leaf and a last child.

    The text lists the words from each node in preorder: 1 for an inner word, 0 for a leaf.
    """
    shape, leaving = field(evidence, "tree"), system.leaving
    require(isinstance(shape, str) and set(shape) <= {"0", "1"}, "the tree must be text of 0 and 1")
    # For each word on the way down: the edges that may follow it, and how many have.
    waiting = [(edges, 0, 1) for edges in reversed(leaving) if edges]
    for mark in shape:
        require(len(waiting) > 0, "the tree goes on after its last word")
        edges, done, length = waiting.pop()
        if done + 1 < len(edges):
            waiting.append((edges, done + 1, length))
        if mark == "1" and (following := leaving[system.ends[edges[done]][1]]):
            waiting.append((following, 0, length + 1))
        yield edges[done], length, mark == "0", done + 1 == len(edges)
    require(len(waiting) == 0, "the tree's words are not a complete code")


def check_tree(system: System, evidence: Mapping[str, Any]) -> Bounds:
    """The rate is at least ‖product‖^(1/length) for every leaf."""
    _charge_tree(system, evidence)
    if may_screen(system) and len(evidence["tree"]) >= 8 * system.count:
        rate = _screened_rate(system, evidence)
    else:
        rate = _rate_in_balls(system, evidence, arb(0), range(len(evidence["tree"])))
    own = step("tree", leaves=evidence["tree"].count("0"), nodes=system.nodes)
    return conclude(system, evidence, rate, own)


def may_screen(system: System) -> bool:
    """Whether integers bound the leaves of a large tree first, which is quicker."""
    # Error bars widen balls more than integers, and the bound must be the one that balls give.
    return system.dimension >= LEAST_SIZE and system.is_real and not system.is_uncertain


def _screened_rate(system: System, evidence: Mapping[str, Any]) -> arb:
    """The rate of all leaves. The worst one most often settles the others."""
    least, doubtful = _screen(system, evidence)
    worst = [place for _, place in doubtful[:1]]
    rate = _rate_in_balls(system, evidence, least, _with_prefixes(system, evidence, worst))
    if all(bound <= rate for bound, _ in doubtful[1:]):
        return rate
    # Among ties the last digit depends on the order, so they start again in that of the text.
    # The leaves that are not doubtful are only known to keep to `least`.
    rate = largest([least, rate * _JUST_BELOW])
    leaves = [place for bound, place in doubtful if not bound <= rate]
    return _rate_in_balls(system, evidence, rate, _with_prefixes(system, evidence, leaves))


def _rate_in_balls(
    system: System, evidence: Mapping[str, Any], rate: arb, places: Container[int]
) -> arb:
    """The rate, raised to that of each leaf at these places of the text."""
    squarings, matrices = read_squarings(evidence), system.balls()
    prefixes: dict[int, BallMatrix] = {}
    for place, (edge, length, is_leaf, is_last) in enumerate(read_tree(system, evidence)):
        before = prefixes.pop(length - 1, None) if is_last else prefixes.get(length - 1)
        if place not in places:
            continue
        product = matrices[edge] * before if length > 1 else matrices[edge]
        if not is_leaf:
            prefixes[length] = product
        elif not (norm := spectral_norm(product, squarings, rate**length)).is_zero():
            rate = largest([rate, norm.root(length)])
    return rate


def _with_prefixes(system: System, evidence: Mapping[str, Any], leaves: list[int]) -> set[int]:
    """These places of the text, and those of the words that they begin with."""
    path, parents = [-1], []
    for place, (_, length, _, _) in enumerate(read_tree(system, evidence)):
        path[length:] = [place]
        parents.append(path[-2])
    places = {-1}
    for place in leaves:
        while place not in places:
            places.add(place)
            place = parents[place]
    return places


def _screen(system: System, evidence: Mapping[str, Any]) -> tuple[arb, list[tuple[arb, int]]]:
    """A rate, and the leaves that may exceed it: a bound of each and its place, the worst first.

    Any rate is sound. This one is just below the final one, so that balls decide the last digits.
    """
    squarings, size = read_squarings(evidence), system.dimension
    product, rate = _products_in_integers(system), arb(0)
    # The traces may magnify the errors of rounding by this factor.
    looseness = arb(size) ** fmpq(1, 2 << squarings)
    word: list[int] = []
    doubtful = []
    for place, (edge, length, is_leaf, _) in enumerate(read_tree(system, evidence)):
        word[length - 1 :] = [edge]
        if is_leaf and length > LONGEST_SCREENED:
            doubtful.append((arb.pos_inf(), place))
        elif is_leaf:
            matrix, allowed = product(tuple(word)), rate**length
            if not (norm := matrix.norm(squarings, allowed)) <= allowed:
                doubtful.append((largest([norm.root(length)]), place))
                below = norm - 2 * looseness * (matrix.error + size * norm / 2 ** (SHORT_BITS - 2))
                rate = largest([rate, below.root(length)]) if below > 0 else rate
    return rate, sorted(doubtful, reverse=True)


def _products_in_integers(system: System) -> Callable[[Word], IntegerMatrix]:
    """Shortening costs more than multiplying, so a word is cut into blocks that many share."""
    matrices = system.balls()

    @lru_cache(max(32, _KEPT_ENTRIES // system.dimension**2))
    def factor(word: Word) -> IntegerMatrix:
        if len(word) == 1:
            return IntegerMatrix.enclosing(matrices[word[0]]).tightened(_LETTER_SQUARINGS)
        short = product(word).shortened()
        return short.tightened() if len(word) <= _BLOCK else short

    def product(word: Word) -> IntegerMatrix:
        cut = (len(word) - 1) // _BLOCK * _BLOCK or len(word) - 1
        return factor(word[cut:]) * factor(word[:cut]) if cut else factor(word)

    return product


def _charge_tree(system: System, evidence: Mapping[str, Any]) -> None:
    """Charge for the balls in advance."""
    # `held` counts the inner words whose product a child is still waiting for.
    products = held = most = 0
    # The norm of a large matrix, without squarings, takes no product.
    is_summed = read_squarings(evidence) == 0 and system.dimension > 150
    for _, length, is_leaf, is_last in read_tree(system, evidence):
        require(length <= MAX_WORD_LENGTH, f"a word has 1 to {MAX_WORD_LENGTH} letters")
        held += (not is_leaf) - (is_last and length > 1)
        products += (length > 1) if is_summed else 1 + is_leaf
        most = max(most, held)
    spend_on_products(products + read_squarings(evidence), system.dimension)
    spend(50 * is_summed * len(evidence["tree"]) * system.dimension**2, ctx.prec)
    require_room(system, most, "the depth of the tree")
