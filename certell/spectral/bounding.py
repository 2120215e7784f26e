"""The closest bounds that the time allows, where no exact proof was found."""

from math import inf

from certell.spectral.clock import Deadline
from certell.spectral.conditioning import rounded
from certell.spectral.leaders import Leaders, Overtaken
from certell.spectral.norm_tree import leaf_seconds, plan_tree, prove_tree
from certell.spectral.problem import Goal, Problem, Proof, better
from certell.spectral.scaled import LEAST_EXCESS, ScaledAttempt
from certell.spectral.writing import check_seconds

_FIRST_EXCESS = 0.25
# Seconds of checking that the time limit's allowance for overrun covers.
_ALLOWANCE = 0.3


def tree_bounds(
    problem: Problem, leaders: Leaders, leaves: float, excess: float, deadline: Deadline
) -> Proof | None:
    """Bounds by a norm tree, if so many leaves bring it within 1 + excess of the best rate."""
    round_problem, round_leaders = rounded(problem, leaders)
    target = round_leaders.rate * (1 + excess) if excess < inf else inf
    tree = plan_tree(round_problem, round_leaders, leaves, target, deadline)
    return prove_tree(round_problem, round_leaders, tree) if tree.bound <= target else None


def closest_bounds(
    problem: Problem, leaders: Leaders, goal: Goal, deadline: Deadline
) -> Proof | None:
    """The better of a norm tree and the last of a ladder of polytopes at falling scales."""
    tree, excess = None, _FIRST_EXCESS
    size = problem.system.dimension
    if not goal.needs_body:
        round_problem, round_leaders = rounded(problem, leaders)
        affordable = (_ALLOWANCE + max(0, deadline.remaining()) / 5) / leaf_seconds(round_problem)
        leaves = min(affordable, 10 * size**2, 2e7 / size**2)
        tree = plan_tree(round_problem, round_leaders, leaves, 0, deadline.portion(0.2))
        if round_leaders.rate > 0:
            excess = min(excess, (tree.bound / round_leaders.rate - 1) / 2)
    closed = _descend(problem, leaders, goal, excess, deadline) if leaders.rate > 0 else None
    proof = closed.run(inf, deadline) if closed else None
    if tree is not None and (proof is None or problem.uncertainty):
        proof = better(proof, prove_tree(round_problem, round_leaders, tree))
    return proof


def _descend(
    problem: Problem, leaders: Leaders, goal: Goal, excess: float, deadline: Deadline
) -> ScaledAttempt | None:
    """The closed polytope of least scale. Only that one is checked."""
    closed, last_count, ratio = None, 0, 2.0
    least = max(LEAST_EXCESS, problem.uncertainty / leaders.rate / 8)
    while True:
        enough = 0.9 * goal.slack(leaders.true_rate)
        excess = max(excess, least, min(enough, _FIRST_EXCESS))
        attempt = ScaledAttempt(problem, leaders, excess, goal.allows_monotone(problem))
        reserve = check_seconds(closed.growth) if closed and closed.growth else 0.0
        try:
            growth = attempt.close(inf, deadline.earlier_by(reserve - _ALLOWANCE))
        except Overtaken:
            continue
        if growth is None:
            return closed
        closed = attempt
        problem.run.report("tightening", len(growth), upper=float(leaders.true_rate * (1 + excess)))
        if excess <= max(least, enough):
            return closed
        # Aim at about twice the vertices on the next rung.
        if len(growth) < 1.5 * last_count or len(growth) < 60:
            ratio = min(16.0, ratio**1.5)
        elif len(growth) > 2.5 * last_count > 0:
            ratio = max(1.15, ratio**0.6)
        excess, last_count = excess / ratio, len(growth)
