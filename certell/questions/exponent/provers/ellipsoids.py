"""An ellipsoid for each function, by a first-order method, where Newton's has too many unknowns."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations
from math import comb, exp

import numpy as np
from scipy.linalg import expm

from certell.questions.exponent import tuning
from certell.questions.exponent.forms.writing import prove_factors
from certell.questions.exponent.ledger import ExponentLedger
from certell.questions.exponent.problem import Problem
from certell.questions.exponent.prover import ExponentProver
from certell.questions.exponent.provers.quadratics import suits_newton
from certell.search.forms.ellipsoids import Ellipsoids
from certell.search.kernel.norms import Array
from certell.search.ledger import Need


class LargeEllipsoids(ExponentProver):
    """Treats short flows and switches as the steps of a discrete system, and fits it ellipsoids."""

    name = "ellipsoids"

    def __init__(self, ledger: ExponentLedger) -> None:
        super().__init__(ledger)
        self._may_decide = bool(ledger.verdict_room)

    @property
    def functions(self) -> int:
        """One for each mode where a dwell time makes that worthwhile, or else a common one."""
        problem = self.ledger.problem
        return (
            problem.count if problem.has_switches and problem.count <= tuning.MOST_ELLIPSOIDS else 1
        )

    def applies(self) -> bool:
        problem, functions = self.ledger.problem, self.functions
        return (
            bool(self.ledger.verdict_room)
            or functions * comb(problem.dimension + 1, 2) >= tuning.FEWEST_FIRST_ORDER_UNKNOWNS
            or not suits_newton(problem, functions)
        )

    def entry_cost(self) -> float:
        return 0.0

    def is_closing(self) -> bool:
        return self._may_decide

    def slices(self) -> Iterator[float]:
        ledger, problem, functions = self.ledger, self.ledger.problem, self.functions
        floor = float(problem.abscissas.max())
        modes = problem.matrices - floor * np.eye(problem.dimension)
        switches = list(permutations(range(functions), 2))
        flows = expm(modes * problem.dwell) if switches else modes
        search = Ellipsoids(
            np.array([*expm(modes * tuning.FLOW_STEP), *(flows[target] for _, target in switches)]),
            [(mode % functions,) * 2 for mode in range(problem.count)] + switches,
            start=_eigenbasis(problem),
            lengths=np.array([tuning.FLOW_STEP] * problem.count + [problem.dwell] * len(switches)),
        )
        room = ledger.verdict_room
        enough = exp(min(room, 1) * (1 - tuning.ENOUGH_DECAY))
        while ledger.has(Need.ROOM) and not search.is_done:
            is_short = room and search.value > enough
            cost = search.advance(tuning.ELLIPSOID_SLICE, enough if is_short else 0)
            self._may_decide &= search.least_value < enough
            factors = search.factors
            inverses = np.linalg.inv(factors)
            steps = factors @ modes @ inverses
            rates = [np.linalg.eigvalsh(steps + steps.mT).max() / 2]
            for source, target in switches:
                stretch = np.linalg.norm(factors[target] @ flows[target] @ inverses[source], 2)
                rates.append(np.log(stretch) / problem.dwell)
            if (rate := floor + float(max(rates))) < ledger.upper:
                spare = max(
                    tuning.SPARED_DECAY * (floor + room - rate), tuning.SPARED_GAP * (rate - floor)
                )
                ledger.offer_bound(rate, partial(prove_factors, problem, factors, rate, spare))
            yield cost + search.evaluation_seconds


def _eigenbasis(problem: Problem) -> Array | None:
    """For a single matrix, the factor in whose norm it is normal."""
    if problem.count > 1:
        return None
    left = np.linalg.eig(problem.matrices[0].T)[1].T
    factor = np.linalg.qr(np.concatenate([left.real, left.imag]))[1]
    return (
        np.asarray(factor[None]) if np.linalg.cond(factor) < tuning.WORST_STARTING_BASIS else None
    )
