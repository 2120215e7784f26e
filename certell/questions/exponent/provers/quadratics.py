"""Quadratic Lyapunov functions: the best one, and then richer ones that start from it."""

from collections.abc import Generator, Iterator
from math import comb

import numpy as np

from certell.questions.exponent import costs, tuning
from certell.questions.exponent.forms.barrier import Barrier
from certell.questions.exponent.forms.enriching import Enrichment, Start
from certell.questions.exponent.forms.following import centre
from certell.questions.exponent.forms.inequalities import Inequalities, Packing
from certell.questions.exponent.ledger import ExponentLedger
from certell.questions.exponent.problem import Problem
from certell.questions.exponent.prover import ExponentProver
from certell.questions.exponent.provers.exact_form import prove_exactly
from certell.search.ledger import Need
from certell.search.prover import Pause


class QuadraticFunctions(ExponentProver):
    """Solves matrix inequalities by Newton's method. Its first form gives the others a basis."""

    name = "quadratics"

    def applies(self) -> bool:
        return suits_newton(self.ledger.problem, 1)

    def slices(self) -> Iterator[float]:
        ledger, problem = self.ledger, self.ledger.problem
        starts = [(yield from _best_forms(ledger, 1))]
        if ledger.gap < tuning.EXACT_FORM_GAP:
            ledger.record(prove_exactly(ledger, ledger.rounded, starts[0].forms[0]))
        if problem.has_switches and suits_newton(problem, problem.count):
            starts.append((yield from _best_forms(ledger, problem.count)))
        if problem.dimension == 2:
            yield Pause(tuning.PLANE_WAIT)
        if problem.count > 1 and not (problem.dimension == 2 and problem.is_wide):
            yield from Enrichment(ledger, starts).slices()


def suits_newton(problem: Problem, functions: int) -> bool:
    """Whether Newton's method can find a plain form for each of so many functions."""
    return (
        functions * comb(problem.dimension + 1, 2) <= tuning.MOST_NEWTON_UNKNOWNS
        and costs.shape_seconds(problem.count, problem.dimension, 1, functions, 1)
        <= tuning.LONGEST_PLAIN_STEP
    )


def _best_forms(ledger: ExponentLedger, functions: int) -> Generator[float, None, Start]:
    """The best form for each function, in the basis that is left in `ledger.rounded`."""
    problem, packing = ledger.rounded, Packing(ledger.problem.dimension, 1)
    forms = np.tile(np.eye(problem.dimension), (functions, 1, 1))
    rate = float(np.linalg.eigvalsh(problem.matrices + problem.matrices.mT).max()) / 2
    margin = max(rate - ledger.lower, tuning.LEAST_PLAIN_GAP) / 4
    for _ in range(tuning.MOST_BASES):
        system = Inequalities(problem, packing, functions)
        barrier = Barrier(system, system.untied(rate, forms))
        if not barrier.start(margin):
            break
        is_thin = yield from _descend(ledger, barrier)
        forms, rate = barrier.point.forms, barrier.point.rate
        margin = barrier.remaining_gain / len(system.own)
        change = np.linalg.inv(np.linalg.cholesky(forms.mean(axis=0))).T
        problem, forms = problem.in_basis(change), change.T @ forms @ change
        ledger.set_basis(problem)
        if not is_thin or np.linalg.cond(problem.basis) > tuning.WORST_BASIS:
            break
    return Start(ledger.rounded, forms, rate)


def _descend(ledger: ExponentLedger, barrier: Barrier) -> Generator[float, None, bool]:
    """Follow the central path, and say whether the forms grew so thin that they need a new basis.

    They give the others their basis, so they are found accurately even when their bound is beaten.
    """
    while (yield from centre(ledger, barrier)):
        gain = barrier.remaining_gain
        is_wanted = barrier.point.rate - gain <= ledger.upper and ledger.has(Need.ROOM)
        accuracy = tuning.PLAIN_ACCURACY if is_wanted else tuning.BEATEN_PLAIN_ACCURACY
        if gain < max(accuracy, barrier.system.problem.radius / 10):
            break
        if np.linalg.cond(barrier.point.forms.mean(axis=0)) > tuning.THIN_FORM:
            return True
        barrier.sharpen(tuning.BARRIER_RISE)
    return False
