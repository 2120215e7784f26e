"""The search for products of fastest growth.

A beam search follows the products of largest norm. Its best words are then bred: spliced into each
other and edited, which reaches long words that no beam of a practical width holds on to.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from certell.errors import InputError
from certell.questions.jsr import costs
from certell.questions.jsr.products.compiled_beam import fastest_words
from certell.questions.jsr.products.on_graphs import fast_cycles
from certell.questions.jsr.products.radii import (
    Scaled,
    balanced,
    least_form,
    log_rates,
    word_products,
)
from certell.questions.jsr.tuning import products as tuning
from certell.questions.jsr.walks import Edges
from certell.search import floats
from certell.search.kernel.norms import Array

__all__ = ["Candidate", "ProductSearch", "best_products", "canonical", "rates"]

# Rates that differ by no more than this in their binary logarithms are tied.
_TIE = floats.NOISE / np.log(2)


@dataclass(frozen=True)
class Candidate:
    """A word, with letters in the order applied, and an estimate of ρ(product)^(1/length)."""

    word: tuple[int, ...]
    rate: float


def canonical(word: Iterable[int]) -> tuple[int, ...]:
    """The least rotation of the primitive root: one name for all words of the same cycle.

    >>> canonical((1, 0, 0, 1, 0, 0))
    (0, 0, 1)
    """
    return tuple(map(ord, least_form("".join(map(chr, word)))))


def rates(matrices: ArrayLike, words: Iterable[Iterable[int]], least: float = 0.0) -> Array:
    """Estimate ρ(product)^(1/length) for each word, however long.

    A word that is surely slower than `least` may get 0, which saves finding its eigenvalues.

    >>> rates([[[2.0]], [[8.0]]], [(0,), (0, 1) * 5000]).round(9).tolist()
    [2.0, 4.0]
    >>> rates([[[2.0]], [[8.0]]], [(0,), (0, 1), (1,)], least=4).round(9).tolist()
    [0.0, 4.0, 8.0]
    """
    stack = _as_stack(matrices)
    texts = ["".join(map(chr, word)) for word in words]
    if not all(text and ord(max(text)) < len(stack) for text in texts):
        raise InputError(f"each word needs at least one letter, from 0 to {len(stack) - 1}")
    with np.errstate(all="ignore"):
        family, top = _normalised(stack)
        return _unlog(log_rates(family, texts, np.log2(least) - top), top)


def best_products(
    matrices: ArrayLike, effort: int, stop: Callable[[], bool] = lambda: False
) -> list[Candidate]:
    """The best canonical words found, best first, and the shortest first among ties.

    Each level of `effort`, from 0, costs several times the one before and includes it. Once
    `stop()` is true the search returns what it has, which is never nothing.

    >>> best = best_products([[[1, 1], [0, 1]], [[1, 0], [1, 1]]], effort=0)[0]
    >>> best.word, round(best.rate, 9)
    ((0, 1), 1.618033989)
    """
    search = ProductSearch(matrices)
    found = search.deepen(stop)
    while search.level <= effort and not stop():
        found = search.deepen(stop)
    return found


class ProductSearch:
    """The same search, one level at a time, and among the closed walks of a graph."""

    def __init__(self, matrices: ArrayLike, edges: Edges | None = None) -> None:
        self.stack = _as_stack(matrices)
        self.edges, self.level = edges or Edges.free(len(self.stack)), 0
        self._pool: _Pool | None = None

    @property
    def next_cost(self) -> float:
        """The nominal seconds of the next level."""
        return costs.beam_level(self.level, len(self.stack), len(self.stack[0]), self.edges.nodes)

    def deepen(self, stop: Callable[[], bool] = lambda: False) -> list[Candidate]:
        with np.errstate(all="ignore"):
            if self._pool is None:
                self._pool = _Pool(*_normalised(self.stack))
            pool, family = self._pool, self._pool.family
            pool.stop, plan = stop, _Plan.of(family, self.level, self.edges.nodes)
            # Runners-up serve only as parents, and the first level breeds none.
            pool.kept = tuning.KEPT_WORDS if self.level else 1
            if self.edges.nodes > 1:
                cycles = fast_cycles(family, self.edges, plan.width, plan.depth, stop)
                pool.offer_words(
                    {least_form("".join(map(chr, x))) for x in cycles}, plan.eigenproblems
                )
            else:
                seconds = tuning.COMPILED_OVERRUN * self.next_cost
                found = fastest_words(family, self.level, seconds, stop) or {}
                pool.logs.update(found)
                # Later levels need runners-up to breed from.
                if self.level or not found:
                    _beam_search(pool, plan, _round_frame(family) if self.level % 2 else None)
            if plan.generations:
                _breed(pool, plan, self.edges, random.Random(self.level))
            self.level += 1
            words = pool.ranking(tuning.KEPT_WORDS if self.level > 1 else tuning.FIRST_KEPT_WORDS)
            values = _unlog(np.array([pool.logs[word] for word in words]), pool.top).tolist()
        return [Candidate(tuple(map(ord, w)), rate) for w, rate in zip(words, values, strict=True)]


def _as_stack(matrices: ArrayLike) -> Array:
    stack = np.ascontiguousarray(matrices, complex if np.iscomplexobj(matrices) else float)
    square = stack.ndim == 3 and stack.size and stack.shape[1] == stack.shape[2]
    if not (square and np.isfinite(stack).all()):
        raise InputError("give one or more square matrices of one size, with finite entries")
    return stack


def _normalised(stack: Array) -> tuple[Scaled, int]:
    """The family divided by 2^top, so that logarithms of rates are small and keep their digits."""
    family = balanced(stack)
    top = int(family.exponent.max()) if stack.any() else 0
    return Scaled(family.mantissa, family.exponent - top), top


def _unlog(logs: Array, top: int) -> Array:
    values: Array = np.ldexp(np.exp2(logs), top)
    return values


@dataclass(frozen=True)
class _Plan:
    """How much one level of effort does. It counts work, not time, so results repeat."""

    width: int
    depth: int
    # The words that are rated in full.
    eigenproblems: int
    generations: int
    # The children in each generation.
    brood: int
    # The beam is cut back to its width once it is this many times wider.
    overflow: int = 1

    @classmethod
    def of(cls, family: Scaled, level: int, nodes: int) -> _Plan:
        """Sizes grow by a fixed factor with each level, and shrink where products are dear."""
        count, dimension = len(family.exponent) / nodes, family.mantissa.shape[1]
        cost = dimension**3 * (4 if family.mantissa.dtype.kind == "c" else 1)
        wanted = tuning.PRODUCTS + tuning.PRODUCTS_PER_DIMENSION * max(0, dimension - 4)
        products = min(wanted, tuning.MOST_PRODUCTS, 30 + tuning.PRODUCT_BUDGET / cost) * 5**level
        first_depth = min(tuning.DEPTH, tuning.DEPTH_PER_ROOT * products**0.5 / 5 ** (level / 2))
        depth = int(first_depth * 2**level) + 1
        width = min(products / (depth * count), tuning.BEAM_ENTRIES * nodes / family.mantissa.size)
        eigenproblems = int(min(tuning.RATINGS, 4 + tuning.RATING_BUDGET / cost) * 3**level)
        brood = int(min(tuning.BROOD, 1 + tuning.BROOD_BUDGET / cost) * tuning.BROOD_GROWTH**level)
        if len(family.exponent) == 1:
            return cls(1, 1, 1, 0, 0)
        # A small polytope soon reveals a word that was missed, so the first look may be hasty.
        if level == 0 and dimension <= tuning.QUICK_DIMENSION:
            return cls(
                max(1, int(min(width, tuning.QUICK_WIDTH / count))),
                depth,
                tuning.QUICK_RATINGS,
                0,
                brood,
                overflow=2,
            )
        return cls(max(1, int(width)), depth, eigenproblems, 3 * (2**level - 1), brood)


class _Pool:
    """The canonical words whose rates are known, with the binary logarithms of those rates."""

    def __init__(self, family: Scaled, top: int) -> None:
        self.family, self.top, self.kept = family, top, tuning.KEPT_WORDS
        self.stop: Callable[[], bool] = lambda: False
        self.logs: dict[str, float] = {}

    def ranking(self, count: int) -> list[str]:
        """The best words; the shortest first among those that are tied."""
        keys: list[tuple[float, int, str]] = []
        leader = np.inf
        for word, log in sorted(self.logs.items(), key=lambda item: -item[1]):
            if log < leader - _TIE:
                if len(keys) >= count:
                    break
                leader = log
            keys.append((-leader, len(word), word))
        return [word for _, _, word in sorted(keys)[:count]]

    def offer(self, products: Scaled, words: Sequence[str], budget: int) -> None:
        """Find the rates of the words with the best bounds, while these can still make the list."""
        lengths = np.array([*map(len, words)])
        bounds = products.log_radius_bounds() / lengths
        most = tuning.RATED_ENTRIES // self.family.mantissa[0].size
        batch = max(1, min(2 * self.kept + 2, most))
        fresh: dict[str, int] = {}

        def evaluate() -> None:
            places = np.array([*fresh.values()], np.intp)
            self.logs.update(zip(fresh, products[places].log_rates(lengths[places]), strict=True))
            fresh.clear()

        bar = self._bar()
        # Rounding the bounds leaves tied words in their order, which is shortest first.
        order = np.argsort(-bounds.round(tuning.COMPARED_DECIMALS), kind="stable")[
            : tuning.CANDIDATES_PER_RATING * budget
        ]
        for place, bound in zip(order.tolist(), bounds[order].tolist(), strict=True):
            if bound < bar or not budget:
                break
            word = least_form(words[place])
            if word not in self.logs and word not in fresh:
                fresh[word] = place
                budget -= 1
            if len(fresh) == batch:
                evaluate()
                bar, batch = self._bar(), max(batch, min(tuning.RATED_WORDS, most))
                if self.stop():
                    break
        if fresh:
            evaluate()

    def offer_words(self, words: set[str], budget: int) -> None:
        fresh = sorted(words - self.logs.keys(), key=lambda word: (len(word), word))
        for products, lengths in word_products(self.family, fresh):
            self.offer(products, fresh[: len(lengths)], budget)
            fresh = fresh[len(lengths) :]

    def _bar(self) -> float:
        """What a word's logarithm must reach, to be among those that are kept."""
        if len(self.logs) < self.kept:
            return -np.inf
        return float(sorted(self.logs.values())[-self.kept] - _TIE)


def _round_frame(family: Scaled) -> tuple[Array, Array]:
    """L and R such that ‖L·P·R‖ tells how large P is between typical long products."""
    matrices = family.mantissa * np.exp2(family.exponent)[:, None, None]
    identity = np.eye(matrices.shape[1])
    factors = []
    for stack in (matrices.conj().transpose(0, 2, 1), matrices):
        form = identity
        for _ in range(tuning.FRAME_STEPS):
            form = (stack @ form @ stack.conj().transpose(0, 2, 1)).sum(axis=0)
            trace = max(np.trace(form).real, tuning.LEAST_FRAME_TRACE)
            form = form / trace + tuning.FRAME_FLOOR * identity
        factors.append(np.linalg.cholesky(form))
    return factors[0].conj().T, factors[1]


def _beam_search(pool: _Pool, plan: _Plan, frame: tuple[Array, Array] | None) -> None:
    family = level = pool.family
    letters = [chr(letter) for letter in range(len(family.exponent))]
    words, spelled, shape = letters, list(letters), family.mantissa.shape[1:]
    waiting = [level]
    for depth in range(2, plan.depth + 1):
        if level.mantissa.size * len(waiting) > tuning.WAITING_ENTRIES:
            pool.offer(Scaled.joined(waiting), spelled, plan.eigenproblems // 2 + 1)
            waiting, spelled = [], []
        if pool.stop():
            break
        if len(words) > plan.width * plan.overflow:
            seen = level
            if frame is not None:
                seen = Scaled(frame[0] @ level.mantissa @ frame[1], level.exponent)
            kept = _largest(seen, plan.width)
            level, words = level[kept], [words[place] for place in kept.tolist()]
        products = (family.mantissa @ level.mantissa[:, None]).reshape(-1, *shape)
        exponents = (family.exponent + level.exponent[:, None]).ravel()
        # A few factors cannot leave the range of floats, so only every fourth step rescales.
        level = Scaled(products, exponents) if depth % 4 else Scaled.of(products, exponents)
        words = [word + letter for word in words for letter in letters]
        spelled += words
        waiting.append(level)
    if waiting:
        pool.offer(Scaled.joined(waiting), spelled, plan.eigenproblems)


def _largest(level: Scaled, count: int) -> Array:
    """Places of the largest products. Equal ones would fill the beam, so repeats come last."""
    norms = level.log_norms()
    flat = level.mantissa.reshape(len(norms), -1)
    marks = np.abs(flat @ np.sqrt(np.arange(2.0, flat.shape[1] + 2))).round(
        tuning.COMPARED_DECIMALS
    )
    order = np.lexsort((marks, -norms.round(tuning.COMPARED_DECIMALS)))
    marks = marks[order] + norms[order]
    repeat = np.zeros(len(order), bool)
    repeat[1:] = np.abs(marks[1:] - marks[:-1]) < tuning.SAME_MARK
    return np.concatenate((order[~repeat], order[repeat]))[:count]


def _breed(pool: _Pool, plan: _Plan, edges: Edges, dice: random.Random) -> None:
    for _ in range(plan.generations):
        if pool.stop():
            return
        parents = _parents(pool)
        brood = (_child(parents, len(pool.family.exponent), dice) for _ in range(plan.brood))
        children = {
            least_form(word) for word in brood if 0 < len(word) <= tuning.LONGEST_CHILD * plan.depth
        }
        if edges.nodes > 1:
            children = {word for word in children if edges.is_closed(tuple(map(ord, word)))}
        pool.offer_words(children, plan.brood)


def _parents(pool: _Pool) -> list[str]:
    """The best words, and each word that beats all shorter ones.

    Without the latter, long powers of the leader with one flaw would crowd out everything else.
    """
    records, best = [], -np.inf
    for word, log in sorted(pool.logs.items(), key=lambda item: (len(item[0]), -item[1])):
        if log > best + _TIE:
            records.append(word)
            best = log
    leaders = pool.ranking(1) * tuning.LEADER_COPIES
    return leaders + pool.ranking(tuning.PARENTS) + records[-tuning.PARENTS :]


def _child(parents: Sequence[str], letters: int, dice: random.Random) -> str:
    """A random word made from the parents: two joined, or a part cut, doubled or replaced."""

    def rotation() -> str:
        word = dice.choice(parents)
        cut = dice.randrange(len(word))
        return word[cut:] + word[:cut]

    word, span = rotation(), int(2 ** dice.uniform(0, 4))
    match dice.randrange(6):
        case 0:
            return dice.choice(parents) + dice.choice(parents)
        case 1:
            return word + rotation()
        case 2:
            return word[span:]
        case 3:
            return word[:span] + word
        case 4:
            return word[span:] + rotation()[: dice.randint(1, 2 * span)]
        case _:
            return word[dice.randrange(2) :] + chr(dice.randrange(letters))
