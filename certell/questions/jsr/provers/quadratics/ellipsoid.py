"""The best ellipsoid at each node: a common quadratic Lyapunov function."""

from collections.abc import Iterator
from functools import cached_property
from math import inf

import numpy as np

from certell.questions.jsr.ledger import JsrLedger
from certell.questions.jsr.prover import JsrProver
from certell.questions.jsr.provers.quadratics.closing import close
from certell.questions.jsr.provers.quadratics.writing import offer_balls
from certell.questions.jsr.tuning import forms as tuning
from certell.questions.jsr.view import View
from certell.search import floats
from certell.search.forms.chains import ellipsoids_for
from certell.search.forms.ellipsoids import Ellipsoids
from certell.search.forms.minimax import eigen_seconds
from certell.search.kernel.norms import Array
from certell.search.ledger import Need


class BestEllipsoid(JsrProver):
    """Gives a bound, an exact answer if it is tight, and a basis for the other provers."""

    name = "best ellipsoid"
    gives = Need.BASIS
    eigenproblems = 40
    # Whether the forms of eigenvectors may join a tight ellipsoid, for an exact answer.
    may_add_forms = True

    def __init__(self, ledger: JsrLedger) -> None:
        super().__init__(ledger)
        self.search: Ellipsoids | None = None
        self.shared_sharpness = 0.0

    def applies(self) -> bool:
        ledger = self.ledger
        return ledger.problem.system.dimension > 1 and (ledger.has(Need.ROOM) or self._may_win())

    def premise(self) -> float:
        """The search goes on where it was. With a better word, its ellipsoid may be tight."""
        return self.ledger.best.rate

    def entry_cost(self) -> float:
        matrices = self.ledger.problem.matrices
        return tuning.ELLIPSOID_ENTRY_COST + 3 * len(matrices) * eigen_seconds(matrices)

    def is_closing(self) -> bool:
        ledger, size = self.ledger, self.ledger.problem.system.dimension
        is_likely = self._is_smooth or (
            ledger.slack > tuning.LIKELY_SLACK and size > tuning.LIKELY_DIMENSION
        )
        is_large = (
            tuning.FORMS_FIRST_DIMENSION < size <= tuning.SLOW_ELLIPSOID_DIMENSION
            and not ledger.problem.is_nonnegative
        )
        if self.search is None or (not self.shared_sharpness and is_large):
            return (is_likely or is_large) and not ledger.goal.needs_body
        return self._may_win() and (
            is_likely
            or size > tuning.FORMS_FIRST_DIMENSION
            or ledger.gap_of(ledger.round_rate) < tuning.PROMISING_GAP
        )

    @cached_property
    def _is_smooth(self) -> bool:
        """Whether the matrices are close to each other, where polytopes do badly."""
        matrices = self.ledger.problem.matrices
        if matrices.shape[1] < 3 or len(matrices) < 2:
            return False
        mean = matrices.mean(axis=0)
        return bool(
            np.square(np.abs(matrices - mean)).mean()
            < tuning.SMOOTH_VARIANCE * np.square(np.abs(mean)).mean()
        )

    def _may_win(self) -> bool:
        """Whether the search has begun, and has not yet shown that the goal is out of reach."""
        ledger, search = self.ledger, self.search
        if search is None or ledger.goal.needs_body or search.evaluations > tuning.MOST_EVALUATIONS:
            return False
        return search.least_value < ledger.best.rate * (1 + ledger.slack)

    def _has_new_basis(self, search: Ellipsoids, doubt: float) -> bool:
        """Whether its basis is good enough to share, and clearly better than the last one."""
        is_settled = doubt < tuning.BASIS_DOUBT and search.sharpness > tuning.BASIS_SHARPNESS
        is_due = is_settled or search.evaluations > tuning.BASIS_EVALUATIONS
        return is_due and search.sharpness > tuning.RESHARING_FACTOR * self.shared_sharpness

    def slices(self) -> Iterator[float]:
        ledger, problem, tried_excess = self.ledger, self.ledger.problem, inf
        search = self.search = self.search or ellipsoids_for(
            problem.matrices, problem.system.ends, ledger.best.rate
        )
        floor = ledger.best.rate * (1 + tuning.FINEST_GAP)
        enough = ledger.best.rate * (1 + tuning.ELLIPSOID_SLACK * min(ledger.slack, 1))
        while True:
            cost = search.advance(
                tuning.ELLIPSOID_SLICE, max(floor, enough if enough < ledger.round_rate else 0)
            )
            if not search.value < inf:
                return
            view, excess = View(problem, search.factors), search.value - ledger.best.rate
            if search.value < ledger.round_rate:
                ledger.round_rate = search.value
                if ledger.has(Need.ANY_EVIDENCE):
                    offer_balls(ledger, view, search.value)
            # The share of the gap that further rounds might still close.
            doubt = search.value / search.sharpness / max(excess, floats.TINY)
            is_beaten = ledger.goal.needs_body or ledger.upper < search.least_value
            is_needless = is_beaten and doubt < tuning.FINAL_DOUBT
            is_last = search.is_done or search.value <= floor or is_needless
            if is_last or self._has_new_basis(search, doubt):
                self.shared_sharpness, ledger.round_view = search.sharpness, view
                ledger.offer_basis(common_basis(view.frames))
            yield cost
            tight_gap = tuning.NEARLY_TIGHT if is_last else tuning.TIGHT
            is_tight = excess < min(tight_gap * search.value, tried_excess / tuning.RETRY_GAIN)
            if is_tight and self.may_add_forms:
                tried_excess = excess
                yield from close(ledger, view, view.balls, evaluations=tuning.ELLIPSOID_CLOSING)
            if is_last:
                return


def common_basis(frames: Array) -> Array:
    """A basis that is orthonormal for the mean of the nodes' forms."""
    frames = frames / np.linalg.norm(frames, axis=(1, 2), keepdims=True)
    return np.linalg.inv(np.linalg.qr(np.vstack(frames), mode="r"))
