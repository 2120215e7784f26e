"""The exact method in a span of dimension at most 3: sweeps, at 1 and then by bisection."""

import numpy as np
from flint import fmpq

from certell.containment.bracket import Bracket, decimal_places
from certell.containment.sweep import Separated, between, sweep


def decimal_below(value: fmpq, room: fmpq) -> fmpq:
    """A short decimal in (value − room, value]."""
    shift = fmpq(10) ** decimal_places(room)
    return (value * shift).floor() / shift


def _try_bound(bracket: Bracket, upper: fmpq) -> None:
    try:
        bracket.offer_evidence(sweep(bracket, upper), upper)
    except Separated as found:
        bracket.offer_functional(found.args[0])


def decide_by_sweep(bracket: Bracket) -> None:
    if bracket.goal.wants_verdict and not bracket.is_decided:
        _try_bound(bracket, fmpq(1))


def exact(bracket: Bracket) -> None:
    """Meet the goal, whatever the ties."""
    rank = bracket.hull.rank
    bracket.offer_best(np.vstack((np.random.default_rng(0).normal(size=(64, rank)), np.eye(rank))))
    decide_by_sweep(bracket)
    if bracket.upper is None:
        bracket.offer_rows("combination", 25, terms=[])
    # A good lower bound needs just one sweep, so try that before bisecting.
    is_hopeful = True
    while not bracket.is_done:
        lower, threshold = bracket.lower, bracket.goal.threshold(bracket.lower)
        trial = threshold if is_hopeful else between(lower, bracket.upper)
        _try_bound(bracket, decimal_below(trial, (trial - lower) / 4))
        is_hopeful = False
