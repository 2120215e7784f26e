"""Following a barrier's central path in slices, and offering the bounds on the way."""

from collections.abc import Generator
from functools import partial
from math import inf

import numpy as np

from certell.questions.exponent import costs, tuning
from certell.questions.exponent.forms.barrier import Barrier
from certell.questions.exponent.forms.writing import prove_point
from certell.questions.exponent.ledger import ExponentLedger


def centre(ledger: ExponentLedger, barrier: Barrier) -> Generator[float, None, bool]:
    """Step until the point is near the path. Returns False if floats fail."""
    system = barrier.system
    centred = np.clip(tuning.DECREMENT_PER_FORM * system.count, *tuning.CENTRED_DECREMENTS)
    seconds = costs.function_seconds(len(system.own), system.count, system.packing.size)
    for step in range(tuning.MOST_CENTRING_STEPS):
        decrement, point = barrier.step(), barrier.point
        is_last = not centred < decrement < inf or step == tuning.MOST_CENTRING_STEPS - 1
        # With uncertain entries each offer is checked at once, so they are made seldom.
        if point.rate < ledger.upper and (is_last or not system.problem.is_wide):
            ledger.offer_bound(point.rate, partial(prove_point, system, point), seconds)
        yield barrier.step_seconds
        if is_last:
            break
    return decrement < inf
