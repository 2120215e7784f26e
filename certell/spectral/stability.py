"""`stability`: whether every switching sequence drives the state to zero."""

from typing import Any

from flint import fmpq

from certell.spectral.clock import Deadline
from certell.spectral.decompose import REAL_FORM, prove
from certell.spectral.problem import Goal, Problem, Proof
from certell.spectral.result import JsrResult
from certell.spectral.solve import ProgressCallback, certify

__all__ = ["stability"]


class StabilityResult(JsrResult):
    """A JsrResult whose bounds are only as close as the verdict needs."""

    @property
    def verdict(self) -> str:
        """One of "stable", "marginal" and "unstable", for JSR <, =, > 1; or "undecided"."""
        return self.claim.verdict or "undecided"

    def _summary(self) -> str:
        return f"{self.verdict}: {super()._summary()}"


def stability(
    matrices: Any, time_limit: float | None = 60, *, progress: ProgressCallback | None = None
) -> StabilityResult:
    """Decide the system x ↦ A_k·x under arbitrary switching, and stop once that is proved.

    For a stable system, `.norm` is a Lyapunov function: each step multiplies it by at most
    `.rate`. For an unstable one, repeating one of `.products` makes some state grow.

    >>> result = stability([[["0.6", "0.6"], [0, "0.6"]], [["0.6", 0], ["0.6", "0.6"]]])
    >>> result.verdict, result.rate < 1
    ('stable', True)
    """
    goal = Goal(upper_below=fmpq(1), lower_above=fmpq(1))
    return StabilityResult(certify(matrices, goal, time_limit, progress, _decide))


def _decide(problem: Problem, goal: Goal, deadline: Deadline) -> Proof | None:
    proof = prove(problem, goal, deadline)
    is_open = proof is not None and proof.bounds.lower <= 1 <= proof.bounds.upper
    if is_open and not problem.system.is_real and problem.system.exact and not deadline.passed():
        # Only real matrices have the exact evidence that tells 1 from its neighbours.
        return prove(problem.changed(REAL_FORM), goal, deadline) or proof
    return proof
