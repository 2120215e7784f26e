"""Splitting a family into the parts that need a search, and joining their proofs."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from flint import fmpq

from certell.questions.jsr.ledger import JsrLedger
from certell.questions.jsr.prepare.conditioning import conditioned
from certell.questions.jsr.prepare.redundancy import without_redundant
from certell.questions.jsr.prepare.simulation import without_simulated
from certell.questions.jsr.prepare.subspaces import components, triangular_basis, without_repeats
from certell.questions.jsr.problem import REAL_FORM, Evidence, Problem, Proof
from certell.questions.jsr.products.best_words import BestWords
from certell.questions.jsr.provers.registry import PROVERS
from certell.questions.jsr.tuning import setup as tuning
from certell.search.goal import Goal
from certell.search.kernel.settings import one_blas_thread
from certell.search.portfolio import Portfolio
from certell.search.slices import Search, Settled
from certell.trusted.check.jsr.parts import diagonal_blocks
from certell.trusted.check.jsr.system import System
from certell.trusted.check.jsr.trivial import is_nilpotent, pattern
from certell.trusted.numbers.precision import working_precision
from certell.trusted.numbers.rationals import to_rational


def prove(problem: Problem, goal: Goal) -> Proof | None:
    """The best proof that the time limit allows."""
    is_medium = problem.system.dimension > tuning.THREADED_DIMENSION and not problem.is_large
    with one_blas_thread() if is_medium else nullcontext():
        return plan(problem, goal).run(problem.run.deadline)


def plan(problem: Problem, goal: Goal, bases: int = 0) -> Search[Proof]:
    """The search for a problem. `bases` counts the changes of basis that led here."""
    system = problem.system
    if system.nodes > 1:
        parts = [part for part, _ in system.components()]
        if [part.nodes for part in parts] != [system.nodes]:
            return Parts(problem, goal, parts, {"kind": "components"}, bases)
        if (fewer := without_simulated(problem)) is not problem:
            return plan(fewer, goal, bases)
    elif system.dimension == 1:
        return Settled(problem.prove({"kind": "scalars"}, tries=3))
    problem = without_repeats(problem)
    if _is_traceless(problem) and (settled := _nilpotent(problem)):
        return settled
    if len(groups := components(problem)) > 1:
        order, sizes = [k for group in groups for k in group], [*map(len, groups)]
        with working_precision(problem.precision):
            blocks = diagonal_blocks(problem.system, order, sizes)
        return Parts(
            problem, goal, blocks, {"kind": "blocks", "order": order, "sizes": sizes}, bases
        )
    problem, can_split = conditioned(problem), bases < tuning.MOST_BASIS_CHANGES
    # A triangular basis would spoil a non-negative family, which has a bounded polytope anyway.
    if can_split and not problem.is_nonnegative and (split := triangular_basis(problem)):
        return plan(split, goal, bases + 1)

    problem = without_redundant(problem)
    best = _first_words(problem, goal)
    is_vanishing = best.rate <= tuning.VANISHING_RATE * abs(problem.matrices).max()
    if is_vanishing and (settled := _nilpotent(problem)):
        return settled
    again = partial(plan, goal=goal, bases=bases + 1) if can_split else None
    return Portfolio(JsrLedger(problem, goal, best, again), PROVERS)


def _first_words(problem: Problem, goal: Goal) -> BestWords:
    """A verdict on large matrices often needs no product, so their search can wait its turn."""
    system, seconds = problem.system, tuning.LATE_SEARCH_EIGENPROBLEMS * problem.cubic_seconds
    wants_verdict = goal.upper_below is not None and goal.tolerance is None
    is_dense = problem.is_large and system.nodes == 1 and not problem.is_nonnegative
    if wants_verdict and is_dense and not problem.run.deadline.passed(system.count * seconds):
        return BestWords(problem, [(letter,) for letter in range(system.count)])
    return BestWords(problem)


def _is_traceless(problem: Problem) -> bool:
    if not problem.is_exact or problem.system.nodes > 1 or problem.is_large:
        return False
    indices = range(problem.system.dimension)
    return all(sum((m[k][k] for k in indices), fmpq(0)) == 0 for m in problem.system.exactly())


def _nilpotent(problem: Problem) -> Search[Proof] | None:
    """A proof that the radius is 0: from the exact entries, or else from where the zeros are."""
    if problem.system.dimension > tuning.LARGEST_NILPOTENT:
        return None
    if problem.system.exact and not problem.system.is_real:
        problem = problem.changed(REAL_FORM)
    with working_precision(problem.precision):
        if not is_nilpotent(problem.system if problem.is_exact else pattern(problem.system)):
            return None
    return Settled(problem.prove({"kind": "nilpotent" if problem.is_exact else "zero-pattern"}))


class Parts(Search[Proof]):
    """Diagonal blocks, or components of the graph. The radius is the largest of theirs.

    A part that is slower than the fastest needs only a bound below the fastest one's rate.
    """

    def __init__(
        self, problem: Problem, goal: Goal, systems: list[System], joint: Evidence, bases: int
    ) -> None:
        self.problem, self.joint = problem, joint
        parts = [*map(problem.part, systems)]
        rates = [*map(_estimated_rate, parts)]
        fastest = max(rates, default=fmpq(0)) * tuning.NEARLY_FASTEST
        ceiling = fastest
        if goal.tolerance is not None:
            ceiling = ceiling * (1 + goal.tolerance / 2)
        if goal.upper_below is not None and goal.tolerance is None:
            ceiling = max(ceiling, goal.upper_below)
        slower_goal = replace(goal, tolerance=None, upper_below=ceiling, lower_above=None)
        self.searches = [
            plan(part, slower_goal if rate < fastest else goal, bases)
            for part, rate in zip(parts, rates, strict=True)
        ]

    def slices(self) -> Iterator[float]:
        """The part that has had the least work goes next."""
        waiting = {k: (0.0, search.slices()) for k, search in enumerate(self.searches)}
        while waiting:
            k = min(waiting, key=lambda place: waiting[place][0])
            spent, slices = waiting.pop(k)
            if (work := next(slices, None)) is not None:
                waiting[k] = spent + work, slices
                yield work

    def finish(self) -> Proof | None:
        proofs = [proof for search in self.searches if (proof := search.finish())]
        if len(proofs) < len(self.searches):
            return None
        evidence = {**self.joint, self.joint["kind"]: [proof.evidence for proof in proofs]}
        return self.problem.prove(evidence, max((p.precision for p in proofs), default=0), tries=2)


def _estimated_rate(part: Problem) -> fmpq:
    """A rate that the part has, up to rounding."""
    if part.system.dimension == part.system.nodes == 1:
        return max(to_rational(matrix[0, 0].abs_lower()) for matrix in part.balls)
    return to_rational(BestWords(conditioned(part)).true_rate.lower())
