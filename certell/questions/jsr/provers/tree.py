"""Bounds from the norms of products (Gripenberg), in the best basis known."""

from collections.abc import Iterator
from functools import partial
from math import ceil, inf, log, log2

import numpy as np

from certell.questions.jsr import costs
from certell.questions.jsr.ledger import Check, JsrLedger
from certell.questions.jsr.prepare.conditioning import widening
from certell.questions.jsr.problem import Problem, Proof
from certell.questions.jsr.products.witnesses import witnesses
from certell.questions.jsr.prover import JsrProver
from certell.questions.jsr.tuning import norms as tuning
from certell.search import floats
from certell.search.kernel.norms import Array
from certell.search.ledger import Need
from certell.trusted.check.jsr.tree import LONGEST_SCREENED, may_screen
from certell.trusted.problems.word import Word


class Tree:
    """Words in the order of their making. Each leaf has the rate ‖product‖^(1/length)."""

    def __init__(self, problem: Problem, unit: float) -> None:
        self.problem, self.unit = problem, unit
        self.steps = problem.matrices / unit
        self.count, self.widening = 0, widening(self.steps)
        self.products = np.empty((64, *self.steps.shape[1:]), self.steps.dtype)
        nothing: Array = np.empty(0, np.intp)
        self.parents = self.letters = self.lengths = nothing
        self.rates: Array = np.empty(0)
        # For each word, log (‖product‖_F/‖product‖₂)².
        self.spreads: Array = np.empty(0)
        letters = np.arange(len(self.steps))
        self._add(self.steps, np.full(len(letters), -1), letters, np.ones_like(letters))

    def split(self, leaves: Array) -> None:
        edges = self.problem.edges
        places, letters = edges.continuations(edges.targets[self.letters[leaves]])
        parents = leaves[places]
        self.rates[leaves] = -1
        products = self.steps[letters] @ self.products[parents]
        self._add(products, parents, letters, self.lengths[parents] + 1)

    def _add(self, products: Array, parents: Array, letters: Array, lengths: Array) -> None:
        while self.count + len(products) > len(self.products):
            self.products = np.concatenate((self.products, np.empty_like(self.products)))
        self.products[self.count : self.count + len(products)] = products
        self.count += len(products)
        sizes = np.abs(products).max(axis=(1, 2)) + floats.TINY
        scaled = products / sizes[:, None, None]
        squares = np.abs(np.linalg.eigvalsh(scaled.conj().mT @ scaled)) + floats.TINY
        norms = sizes * np.sqrt(squares[:, -1])
        # A product that has underflowed is still not zero.
        norms = np.where(
            (norms < tuning.UNDERFLOWED_NORM) & (lengths > tuning.UNDERFLOW_LENGTH),
            tuning.UNDERFLOWED_NORM,
            norms,
        )
        self.parents, self.letters, self.lengths, self.rates, self.spreads = (
            np.concatenate(pair)
            for pair in (
                (self.parents, parents),
                (self.letters, letters),
                (self.lengths, lengths),
                (self.rates, self.unit * norms ** (1 / lengths)),
                (self.spreads, np.log(squares.sum(axis=1) / squares[:, -1])),
            )
        )

    def products_to_check(self, most_squarings: int) -> float:
        """For each word on average. A leaf is squared until its trace is below the worst rate."""
        sample = slice(None, None, 1 + self.count // tuning.SAMPLED_WORDS)
        rates, is_leaf = self.rates[sample], self.rates[sample] > 0
        room = 2 * self.lengths[sample][is_leaf] * np.log(self.rates.max() / rates[is_leaf])
        powers = np.maximum(self.spreads[sample][is_leaf] / (room + floats.NOISE), 1)
        return 1 + float(np.minimum(1 + np.log2(powers), 1 + most_squarings).sum()) / len(rates)

    def word(self, place: int) -> Word:
        letters = []
        while place >= 0:
            letters.append(int(self.letters[place]))
            place = self.parents[place]
        return tuple(letters[::-1])

    def preorder(self, count: int) -> str:
        """The tree of the first `count` words, as evidence states it."""
        children: dict[int, list[int]] = {}
        for place, parent in enumerate(self.parents[:count].tolist()):
            children.setdefault(parent, []).append(place)
        waiting = [edge for leaving in self.problem.edges.leaving for edge in leaving][::-1]
        marks = []
        while waiting:
            below = children.get(waiting.pop(), [])
            marks.append("1" if below else "0")
            waiting += below[::-1]
        return "".join(marks)


class NormTree(JsrProver):
    """Split every leaf whose rate is above a target; when none is, lower the target."""

    name = "norm tree"
    needs = (Need.ROOM, Need.ANY_EVIDENCE)
    eigenproblems = 100

    def __init__(self, ledger: JsrLedger) -> None:
        super().__init__(ledger)
        self.work, self.words, self.bases = 0.0, 0.0, 0
        self.is_timed = False
        system = ledger.problem.system
        self.word_seconds = costs.tree_word(system.dimension, system.is_real)
        self._is_screened = may_screen(system)
        self._check_work = costs.checking_tree_word(
            system.dimension, system.is_real, self._is_screened
        )
        self.check_seconds = self._check_work

    def applies(self) -> bool:
        return self.may_book(self.words * self.check_seconds)

    def premise(self) -> int:
        if self.bases != self.ledger.bases:
            self.bases, self.words = self.ledger.bases, 0
        return self.bases

    def entry_cost(self) -> float:
        return 0.0 if self._is_quickest() else tuning.TREE_ENTRY_COST

    def is_closing(self) -> bool:
        head_start = tuning.HEAD_START + tuning.HEAD_START_WORDS * self.word_seconds
        return self._is_quickest() and self.work < head_start

    def _is_quickest(self) -> bool:
        is_large = self.ledger.problem.system.dimension > tuning.SLOW_POLYTOPE_DIMENSION
        return is_large and self.ledger.slack > tuning.LOOSE_SLACK

    def slices(self) -> Iterator[float]:
        best, problem = self.ledger.best, self.ledger.round_problem
        shift = float(self.ledger.problem.unit / problem.unit)
        tree = Tree(problem, best.rate * shift or float(np.abs(problem.matrices).max()) or 1.0)
        most = min(tuning.MOST_WORDS, tuning.MOST_ENTRIES / problem.matrices[0].size)
        degree = problem.system.count / problem.system.nodes
        batch = int(
            1
            + min(
                tuning.BATCH_WORK / self.word_seconds,
                tuning.BATCH_CHECK_SECONDS / self.check_seconds,
            )
            / degree
        )
        bound, target, ratio, stage_size, words_paid = inf, inf, tuning.FIRST_RATIO, tree.count, 0
        while True:
            top = int(tree.rates.argmax())
            depth_factor = self._depth_factor(tree, min(bound, target))
            words = depth_factor * tree.count
            if (rate := float(tree.rates[top]) / shift) < bound:
                bound = rate
                check = partial(self._prove, tree, tree.count, bound)
                self._time(check, words)
                self.ledger.offer_bound(bound, check, words * self.check_seconds)
            if bound <= target:
                ratio = next_ratio(ratio, tree.count, stage_size)
                excess = max(ratio * (bound - best.rate), self.ledger.least_gap * best.rate)
                target, stage_size = best.rate + excess, tree.count
            # Each time the tree doubles, its worst leaf is searched for a better word.
            if tree.count > tuning.FIRST_LOOK and tree.count.bit_length() > words_paid.bit_length():
                best.offer_parts(tree.word(top))
            cost = costs.tree_round(tree.count, tree.count - words_paid, self.word_seconds)
            # Uncharged, its check would book all the time before others find it a better basis.
            cost += max(0.0, self._dear_check(words) - self._dear_check(self.words))
            self.work, self.words, words_paid = self.work + cost, words, tree.count
            yield cost
            above = np.flatnonzero(tree.rates > max(target, best.rate) * shift)
            above = above[np.argsort(-tree.rates[above], kind="stable")[:batch]]
            is_full = not len(above) or tree.count > most or tree.lengths[top] >= tuning.DEEPEST
            has_vanished = bound < tuning.VANISHED_BOUND * tree.unit
            if is_full or has_vanished or np.abs(tree.products[top]).max() > floats.SAFE_MOST:
                return
            next_words = words + depth_factor * degree * len(above)
            if not self.ledger.can_afford(next_words * self.check_seconds):
                return
            tree.split(above)

    def _depth_factor(self, tree: Tree, bound: float) -> float:
        """The cost of checking a word, as a multiple of that in a shallow tree."""
        squarings, bits = self._plan(tree, tree.count, bound)
        in_integers = self._is_screened and tree.lengths.max() <= LONGEST_SCREENED
        return costs.deep_tree_factor(tree.products_to_check(squarings), 0 if in_integers else bits)

    def _dear_check(self, words: float) -> float:
        """The work of checking so many words, beyond the free seconds."""
        return max(0.0, words * self._check_work - tuning.FREE_CHECK_SECONDS)

    def _time(self, check: Check, words: float) -> None:
        """Time one check, so that the tree can grow just as far as the time limit allows."""
        run = self.ledger.problem.run
        if self.is_timed or self.ledger.is_closing or run.deadline.end == inf:
            return
        is_due = tuning.SHORTEST_TIMED < words * self.check_seconds < tuning.LONGEST_TIMED
        if is_due and self.ledger.lead_of(self.name) > tuning.TIMED_LEAD:
            self.is_timed, before = True, run.check_seconds
            check()
            self.check_seconds = tuning.TIMING_MARGIN * (run.check_seconds - before) / words

    def last_resort(self) -> None:
        if self.ledger.goal.needs_body:
            return
        if self.ledger.gap > tuning.LAST_RESORT_GAP or self.ledger.problem.uncertainty:
            words = min(
                tuning.LAST_RESORT_CHECK / self.check_seconds,
                10 * self.ledger.problem.system.dimension**2,
            )
            budget = self.work + words * self.word_seconds + tuning.LAST_RESORT_WORK
            for _ in self.slices():
                if self.work > budget:
                    break

    def _plan(self, tree: Tree, count: int, bound: float) -> tuple[int, int]:
        """The squarings and the bits of precision that it takes to prove about this bound."""
        rate, size = self.ledger.best.rate, tree.problem.system.dimension
        # After k squarings a trace overstates a norm by a factor of at most size^(2^−(k+1)).
        # In a bad basis floats may put the rate far above the bound. That gap is not a narrow one.
        gap = min(max(abs(bound / rate - 1), floats.NOISE), 1.0) if rate > 0 else 1.0
        squarings = max(3, ceil(log2(log(size + 1) / gap)) + 4)
        if size > tuning.FEW_SQUARINGS_DIMENSION:
            squarings = 2
        lost = int(tree.lengths[:count].max()) * tree.widening + squarings * log2(size) / 2
        return squarings, ceil(24 + lost - log2(gap))

    def _prove(self, tree: Tree, count: int, bound: float) -> Proof | None:
        problem, best = tree.problem, self.ledger.best
        problem.run.report("checking")
        squarings, bits = self._plan(tree, count, bound)
        stated, precision = witnesses(best.moved_to(problem), problem.witness_seconds)
        evidence = {
            "kind": "tree",
            "tree": tree.preorder(count),
            "squarings": squarings,
            "witnesses": stated,
        }
        needed = max(64, precision - tuning.EXACT_BITS, bits)
        is_rough = count * self.check_seconds > tuning.ROUGH_CHECK_SECONDS
        if not is_rough:
            needed += tuning.EXACT_BITS
        return problem.prove(evidence, needed, tries=3, is_rough=is_rough)


def next_ratio(ratio: float, words: int, words_before: int) -> float:
    """The share of the gap that the next target keeps, from the words that the last one took."""
    growth = tuning.SMALL_TREE_GROWTH if words < tuning.LARGE_TREE else tuning.LARGE_TREE_GROWTH
    ratio **= tuning.BOLDER_POWER if words < growth * words_before else tuning.SAFER_POWER
    return min(max(ratio, tuning.LEAST_RATIO), tuning.MOST_RATIO)
