"""What the provers of a JSR have in common."""

from typing import ClassVar

from certell.questions.jsr.ledger import JsrLedger
from certell.questions.jsr.tuning import forms as tuning
from certell.questions.jsr.tuning import norms
from certell.search.forms.minimax import eigen_seconds
from certell.search.forms.tuning import LEAST_AVERAGED_DIMENSION
from certell.search.prover import Prover


class JsrProver(Prover[JsrLedger]):
    # On a large family, it needs as long as this many eigenvalue problems to get anywhere.
    eigenproblems: ClassVar[int] = 400

    def is_linear(self) -> bool:
        """Whether it only applies the matrices to vectors, which is cheap in any dimension."""
        return False

    def wait_for_ellipsoid(self) -> float:
        """The work to wait for, where an ellipsoid would meet the goal far sooner if it can."""
        ledger, matrices = self.ledger, self.ledger.problem.matrices
        if not ledger.slack or self.is_linear() or len(matrices[0]) < LEAST_AVERAGED_DIMENSION:
            return 0.0
        return tuning.HEAD_START * len(matrices) * eigen_seconds(matrices)

    def may_book(self, seconds: float) -> bool:
        """Whether to go on with evidence whose check takes so long, and leaves the others less."""
        ledger, run = self.ledger, self.ledger.run
        if seconds < norms.FREE_CHECK_SECONDS:
            return True
        is_leading = ledger.lead_of(self.name) > norms.FAR_AHEAD and not ledger.seems_attained
        share = norms.LEADING_SHARE if is_leading else norms.USUAL_SHARE
        share = norms.WAITING_SHARE if ledger.is_closing else share
        is_large = seconds > norms.FREE_CHECK_SECONDS + share * (run.deadline.end - run.started)
        run.was_cut |= is_large and not ledger.is_closing
        return not is_large

    def least_seconds(self) -> float:
        problem = self.ledger.problem
        if not problem.is_large:
            return 0.0
        if self.is_linear():
            return problem.reading_seconds
        return self.eigenproblems * problem.cubic_seconds
