"""What the provers of a JSR know together: the best words, the best basis and the best bounds."""

from collections.abc import Callable
from functools import cached_property
from math import inf

from flint import arb, fmpq

from certell.questions.jsr.prepare.conditioning import in_basis, largest_norm, rounded
from certell.questions.jsr.problem import Problem, Proof
from certell.questions.jsr.products.best_words import BestWords
from certell.questions.jsr.tuning import common
from certell.questions.jsr.tuning import setup as tuning
from certell.questions.jsr.view import View
from certell.search.goal import Goal
from certell.search.kernel.norms import Array
from certell.search.ledger import Ledger, Need
from certell.search.offers import Side
from certell.search.slices import Search

Check = Callable[[], Proof | None]


class JsrLedger(Ledger[Proof]):
    """Rates and estimates are in the units of `problem.matrices`.

    A proof holds both bounds: its check takes the best words of that moment as the lower one.
    `plan`, if given, makes the search for another form of the problem.
    """

    def __init__(
        self,
        problem: Problem,
        goal: Goal,
        best: BestWords,
        plan: Callable[[Problem], Search[Proof]] | None = None,
    ) -> None:
        above = Side(lambda proof: float(arb(proof.bounds.upper) / problem.unit), Proof.rank)
        super().__init__(problem.run, goal, above, checks=problem.checks)
        self.problem, self.best, self.plan = problem, best, plan
        # The least rate of one ellipsoid that has been seen.
        self.round_rate = inf
        self._round_view: View | None = None
        self._round_problem: Problem | None = None
        self._basis: Array | None = None
        self._basis_norm = inf
        # The slack, after the rate that it was computed for.
        self._slack = (-1.0, 0.0)
        self._tied_rate = self._checked_rate = 0.0

    @property
    def lower(self) -> float:
        return self.best.rate

    def gap_of(self, estimate: float) -> float:
        """By what fraction the estimate exceeds the best rate."""
        return estimate / self.best.rate - 1 if self.best.rate > 0 else inf

    def has(self, need: Need) -> bool:
        match need:
            case Need.WORD:
                return self.best.rate > 0
            case Need.BASIS:
                return self._round_view is not None
            case Need.TIE:
                return self._tied_rate == self.best.rate
            case Need.ROOM:
                return self.gap > tuning.ROOM_FACTOR * self.least_gap
        return super().has(need)

    @property
    def is_done(self) -> bool:
        return self.main.proof is not None and self.main.proof.meets(self.goal)

    @property
    def seems_done(self) -> bool:
        if self.best.rate == 0 and self.goal.upper_below is not None:
            return bool(self.upper * self.problem.unit < self.goal.upper_below)
        return self.slack > 0 and self.gap <= self.slack

    @property
    def least_gap(self) -> float:
        """The gap below which rounding, or the uncertainty of the entries, hides any gain."""
        return max(
            common.LEAST_GAP,
            self.problem.uncertainty / (self.best.rate or inf) / tuning.UNCERTAIN_GAP_DIVISOR,
        )

    @property
    def slack(self) -> float:
        """The gap that would meet the goal: 0 if only an exact answer does."""
        if self._slack[0] != self.best.rate:
            self._slack = self.best.rate, _slack(self.goal, self.best.true_rate)
        return self._slack[1]

    @property
    def seems_attained(self) -> bool:
        """Whether the gap is so small, and the best word so short, that it can hope for `exact`."""
        length = len(self.best.words[0])
        return length <= tuning.ATTAINED_LENGTH and self.gap * length**2 < tuning.ATTAINED_GAP

    @property
    def is_sampled(self) -> bool:
        """Whether the matrices seem to be short steps of a flow: their eigenvalues are near 1."""
        return self._least_mean_eigenvalue > tuning.SAMPLED_EIGENVALUE * self.best.rate

    @cached_property
    def _least_mean_eigenvalue(self) -> float:
        return float(self.problem.matrices.diagonal(axis1=1, axis2=2).real.mean(axis=1).min())

    @property
    def allows_monotone(self) -> bool:
        """Whether polytopes should be monotone: all that lies below the hull of their vertices."""
        system = self.problem.system
        has_many_small_nodes = (
            system.nodes > tuning.MONOTONE_MOST_NODES
            and system.dimension <= tuning.MONOTONE_TINY_DIMENSION
        )
        return self.problem.is_nonnegative and not self.goal.needs_body and not has_many_small_nodes

    def note_tie(self, rate: float) -> None:
        """A body touches its own image at this rate. `Need.TIE` holds while it is best."""
        self._tied_rate = rate

    @property
    def round_view(self) -> View:
        """The problem as its best ellipsoids see it; before they are known, as it stands."""
        return self._round_view or View.plain(self.problem)

    @round_view.setter
    def round_view(self, view: View) -> None:
        self._round_view = view

    def offer_basis(self, basis: Array, is_tuned: bool = False) -> None:
        """Columns in which the matrices have small 2-norms. They are kept if clearly better.

        A basis that is tuned for long products is always kept, until another such one comes.
        """
        norm = -inf if is_tuned else largest_norm(self.problem.matrices, basis)
        if is_tuned or norm - self.best.rate < tuning.BASIS_GAIN * (
            self._basis_norm - self.best.rate
        ):
            self._basis, self._basis_norm, self._round_problem = basis, norm, None
            self.bases += 1

    @property
    def is_basis_tuned(self) -> bool:
        return self._basis_norm == -inf

    @property
    def round_problem(self) -> Problem:
        """The problem in the best basis known, whose unit ball is nearly invariant."""
        if self._round_problem is None:
            if self._basis is None:
                self._round_problem = rounded(self.problem, self.best)[0]
            else:
                self._round_problem = in_basis(self.problem, self._basis)
        return self._round_problem

    def offer_bound(self, estimate: float, check: Check, seconds: float) -> None:
        self.offer(self.main, estimate, check, seconds)
        self.run.report("tightening", upper=float(self.upper * self.problem.unit))

    def record(self, proof: Proof | None) -> None:
        """Take a proof that is checked already."""
        self.main.record(proof)

    def review(self) -> None:
        if self._checked_rate != self.best.rate:
            # With a better word, the same body proves closer bounds.
            self._checked_rate = self.best.rate
            self.main.reopen()
        super().review()


def _slack(goal: Goal, rate: arb) -> float:
    """By what fraction of the best known rate an upper bound may exceed it."""
    slacks = [] if goal.tolerance is None else [float(arb(goal.tolerance))]
    if goal.lower_above is not None and rate > goal.lower_above * (1 + fmpq(1, 10**12)):
        slacks.append(inf)
    elif goal.upper_below is not None:
        slacks.append(max(0.0, float(goal.upper_below / rate) - 1) if rate > 0 else 0.0)
    return min(slacks, default=0.0)
