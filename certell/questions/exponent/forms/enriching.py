"""The search among functions of higher degree, and with more forms.

It goes in *stages*. Each starts from the solution of an earlier one, and the next is always that
which is cheapest for the gap that it is expected to leave.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

from certell.questions.exponent import costs, tuning
from certell.questions.exponent.forms.barrier import Barrier
from certell.questions.exponent.forms.following import centre
from certell.questions.exponent.forms.inequalities import Inequalities, Packing, Point
from certell.questions.exponent.forms.refining import (
    Growth,
    along_law,
    own_frequency,
    paired,
    refined,
    refined_count,
    retied,
)
from certell.questions.exponent.ledger import ExponentLedger
from certell.questions.exponent.problem import Problem
from certell.search.kernel.norms import Array
from certell.search.ledger import Need


class Start(NamedTuple):
    """The best plain forms for some number of functions, in the basis of `problem`."""

    problem: Problem
    forms: Array
    rate: float


class _Solution(NamedTuple):
    """A centred point, its barrier's remaining gain, and the rates of the stages that led to it."""

    system: Inequalities
    point: Point
    gain: float
    rates: tuple[float, ...] = ()


class _Stage(NamedTuple):
    """`hope` is the rate that it and its successors are expected to reach, if that is known."""

    run: Callable[[], Iterator[float]]
    seconds: float
    hope: float | None


class Enrichment:
    def __init__(self, ledger: ExponentLedger, starts: list[Start]) -> None:
        self._ledger = ledger
        self._stages: list[_Stage] = []
        # For each degree, the solution with a single form, and the law's rate at its last ring.
        self._singles: dict[int, _Solution] = {}
        self._ring_rates = dict.fromkeys(tuning.DEGREES, -inf)
        for degree in tuning.DEGREES:
            for start in starts[:1] if degree == 1 else starts:
                step = self._step_seconds(degree, 1, len(start.forms))
                share = tuning.LIFT_DISCOUNT if step <= tuning.CHEAP_LIFT_STEP else 1
                self._plan(partial(self._lift, start, degree), step, share * tuning.CONVEX_STEPS)

    def slices(self) -> Iterator[float]:
        while self._ledger.has(Need.ROOM):
            self._plan_rings()
            if not self._stages:
                return
            self._stages.remove(stage := min(self._stages, key=self._expense))
            # Where floats fail one stage, the others may still succeed.
            with suppress(np.linalg.LinAlgError):
                yield from stage.run()

    def _expense(self, stage: _Stage) -> float:
        if stage.hope is None:
            return stage.seconds
        lag = (stage.hope - self._ledger.lower) / self._ledger.gap
        return float(stage.seconds * np.clip(lag, *tuning.LAGS) ** tuning.LAG_POWER)

    def _step_seconds(self, degree: int, count: int, functions: int = 1) -> float:
        problem = self._ledger.problem
        if count > tuning.MOST_FORMS:
            return inf
        return costs.shape_seconds(problem.count, problem.dimension, degree, functions, count)

    def _plan(
        self,
        run: Callable[[], Iterator[float]],
        step: float,
        steps: float,
        hope: float | None = None,
    ) -> bool:
        """Add a stage of about so many steps, unless a step takes too long."""
        if is_affordable := step <= tuning.LONGEST_RICH_STEP:
            self._stages.append(_Stage(run, steps * step, hope))
        return is_affordable

    def _plan_rings(self) -> None:
        """A much better law is likely to have another pattern, and so gets rings of its own."""
        ledger = self._ledger
        for degree in self._singles if ledger.law else ():
            if ledger.lower - self._ring_rates[degree] > tuning.NEW_RING_GAIN * ledger.gap:
                self._ring_rates[degree] = inf
                step = self._step_seconds(degree, tuning.RING_FORMS)
                self._plan(partial(self._ring, degree), step, tuning.FIRST_STEPS * degree**2)

    def _plan_finish(self, barrier: Barrier) -> None:
        hope = barrier.point.rate - barrier.remaining_gain

        def finish() -> Iterator[float]:
            if hope < self._ledger.upper:
                yield from self._descend(barrier, tuning.FINAL_GAP_SHARE)

        self._stages.append(_Stage(finish, tuning.CONVEX_STEPS * barrier.step_seconds, hope))

    def _lift(self, start: Start, degree: int) -> Iterator[float]:
        """One form of this degree for each function, from a power of the best plain ones."""
        problem, functions = start.problem, len(start.forms)
        system = Inequalities(problem, Packing(problem.dimension, degree), functions)
        barrier = Barrier(system, system.untied(start.rate, _powers(system.packing, start.forms)))
        if not barrier.start(max(start.rate - self._ledger.lower, tuning.LEAST_RICH_GAP) / 4):
            return
        if not (yield from self._descend(barrier, tuning.STAGE_GAP_SHARE)):
            return
        if degree > 1:
            self._plan_finish(barrier)
        if functions == 1:
            single = _Solution(system, barrier.point, barrier.remaining_gain)
            self._singles[degree], step = single, self._step_seconds(degree, 2)
            # Where a single mode is worst, two plain forms most often close the gap.
            hope = self._ledger.lower if degree == 1 else None
            self._plan(partial(self._pair, single), step, tuning.FIRST_STEPS * degree**2, hope)

    def _pair(self, single: _Solution) -> Iterator[float]:
        return self._solve(paired, single, _law_frequency(self._ledger))

    def _ring(self, degree: int) -> Iterator[float]:
        ledger = self._ledger
        self._ring_rates[degree] = ledger.lower
        if ledger.law:
            ring = partial(along_law, ledger.law)
            yield from self._solve(ring, self._singles[degree], _law_frequency(ledger))

    def _refine(self, coarse: _Solution) -> Iterator[float]:
        # Where a single mode is worst there is hardly any switching, and the gap sets the pace.
        gap = coarse.point.rate - self._ledger.lower
        frequency = max(own_frequency(coarse.system, coarse.point), gap)
        return self._solve(refined, coarse, tuning.FREQUENCY_FACTOR * frequency)

    def _solve(self, grow: Growth, earlier: _Solution, frequency: float) -> Iterator[float]:
        """Add forms, find the best function near that, and plan what follows."""
        system, point = grow(earlier.system, earlier.point, frequency)
        gain = earlier.gain
        # Which ties are of use shows only once the new forms have moved.
        for is_retied in (False, True):
            point = retied(system, point, frequency) if is_retied else point
            barrier = Barrier(system, point, frequency)
            if not barrier.start(tuning.RESTART_SHARE * gain / len(system.own), gain):
                return
            if not (yield from self._descend(barrier, tuning.STAGE_GAP_SHARE)):
                return
            point, gain = barrier.point, barrier.remaining_gain
        solution = _Solution(system, point, gain, (*earlier.rates, point.rate))
        hope, count = self._hope(solution), refined_count(system.count)
        step = self._step_seconds(system.packing.degree, count)
        steps = tuning.REFINING_STEPS * system.packing.degree
        if hope is None or not self._plan(partial(self._refine, solution), step, steps, hope):
            self._plan_finish(barrier)

    def _hope(self, solution: _Solution) -> float | None:
        """The rate if refining keeps its pace until steps grow dear. None if it has stalled."""
        ledger, system, window = self._ledger, solution.system, tuning.JUDGED_STAGES
        gaps = [max(rate - ledger.lower, ledger.gap) for rate in solution.rates[-1 - window :]]
        fall = (gaps[-1] / gaps[0]) ** (1 / (len(gaps) - 1)) if len(gaps) > 1 else 0.0
        if len(gaps) > window and fall > tuning.STALLED_FALL:
            return None
        fall = max(fall, tuning.BEST_FALL)
        gap, count = fall * gaps[-1], refined_count(refined_count(system.count))
        while self._step_seconds(system.packing.degree, count) <= tuning.FORESEEN_STEP:
            gap, count = fall * gap, refined_count(count)
        return ledger.lower + gap

    def _descend(self, barrier: Barrier, share: float) -> Generator[float, None, bool]:
        """Follow the path until this share of the gap is left to gain. False if it ends before."""
        ledger = self._ledger
        least = max(tuning.RICH_ACCURACY, barrier.system.problem.radius / 10)
        while (yield from centre(ledger, barrier)) and ledger.has(Need.ROOM):
            wanted = max(least, share * (barrier.point.rate - ledger.lower))
            if barrier.remaining_gain < tuning.LEAST_RISE * wanted:
                return True
            barrier.sharpen(min(barrier.remaining_gain / wanted, tuning.BARRIER_RISE))
        return False


def _law_frequency(ledger: ExponentLedger) -> float:
    """About how often the worst law switches."""
    times = np.ones(1) if ledger.law is None else ledger.law[1]
    return 2 * float(np.clip(times.sum() / (times @ times), tuning.LEAST_SWITCH_FREQUENCY, 1.0))


def _powers(packing: Packing, forms: Array) -> Array:
    """For each form Q, the form of the monomials that equals (xᵀQx)^degree."""
    values, vectors = np.linalg.eigh(forms)
    logarithms = (vectors * np.log(values)[:, None]) @ vectors.mT
    return np.asarray(expm(np.array([*map(packing.generator, logarithms)])))
