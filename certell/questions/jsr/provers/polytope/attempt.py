"""An attempt at a proof by one polytope, which can be paused and taken up again."""

from abc import ABC, abstractmethod
from contextlib import nullcontext

import numpy as np

from certell.questions.jsr import costs
from certell.questions.jsr.ledger import JsrLedger
from certell.questions.jsr.problem import Problem, Proof
from certell.questions.jsr.provers.polytope.growth import Growth
from certell.questions.jsr.provers.polytope.writing import check_seconds
from certell.questions.jsr.tuning import polytopes as tuning
from certell.search.kernel.settings import one_blas_thread
from certell.trusted.problems.word import Word

TRANSPOSE = {"kind": "transpose"}


def usual_work(problem: Problem) -> float:
    """Most ties that can be resolved at all are resolved within this much work."""
    return tuning.TIE_WORK * max(1, problem.system.nodes / tuning.TIE_WORK_NODES)


class Hopeless(Exception):
    """This attempt cannot succeed."""


class Attempt(ABC):
    """It starts from the best words known, and tells the ledger of any better one that it meets."""

    # Whether it may start from vertices that are no images, to thicken the polytope.
    is_padded = True

    def __init__(self, ledger: JsrLedger, problem: Problem, *, is_monotone: bool) -> None:
        """`problem` is the ledger's, or a change of it."""
        self.ledger, self.problem, self.is_monotone = ledger, problem, is_monotone
        self.best, self.true_rate = ledger.best, ledger.best.true_rate
        self._first_rate = self.best.rate
        self.rate = float(self.true_rate / problem.unit)
        self.words = self.best_words()
        self.is_hopeless = self.is_too_large = False
        self.work = 0.0
        self.growth: Growth | None = None
        size, is_graph = problem.system.dimension, problem.system.nodes > 1
        self._next_look = tuning.FIRST_LOOK_VERTICES + tuning.FIRST_LOOK_PER_DIMENSION * size
        self._next_depth = tuning.FIRST_DEPTH_ON_GRAPH if is_graph else tuning.FIRST_DEPTH

    def best_words(self) -> list[Word]:
        """The ledger's best words, as words of this attempt's problem."""
        is_mirrored = TRANSPOSE in self.problem.wrappers
        return [word[::-1] if is_mirrored else word for word in self.best.words]

    @abstractmethod
    def begin(self) -> Growth:
        """The starting polytope."""

    @abstractmethod
    def inspect(self, growth: Growth, added: range) -> None:
        """React to new vertices. Setting `self.growth` to None starts the attempt again."""

    @abstractmethod
    def prove(self, growth: Growth) -> Proof | None:
        """Have the closed polytope checked."""

    @property
    def size(self) -> int:
        return 0 if self.growth is None else len(self.growth)

    @property
    def closed(self) -> Growth | None:
        """The polytope, once it holds the images of its vertices."""
        return self.growth if self.growth is not None and not self.growth.waiting else None

    @property
    def seconds_to_check(self) -> float:
        return 0.0 if self.growth is None else check_seconds(self.growth)

    def advance(self, most_vertices: float = np.inf, *, may_finish: bool = False) -> float:
        """Grow for one slice, or to so many vertices, and return the work.

        With `may_finish`, a large polytope that is nearly closed takes a long slice. If it closes,
        the other provers are spared their share of that work; otherwise they get it afterwards.
        """
        start, rate = self.work, self.best.rate
        try:
            while self.best.rate == rate and not self.is_hopeless:
                is_long = may_finish and self.work < tuning.LAST_SLICE_GROWTH * start
                if self.work >= start + tuning.POLYTOPE_SLICE and not (is_long and self._is_near()):
                    break
                if self.growth is None:
                    self.growth = growth = self.begin()
                    self.work += costs.starting_polytope(len(growth), growth.steps.shape[1])
                    self.inspect(growth, range(len(growth)))
                elif self.closed is not None or self.size > most_vertices:
                    break
                else:
                    is_threaded = self.size > tuning.THREADED_VERTICES
                    with one_blas_thread() if is_threaded else nullcontext():
                        self._step(self.growth, most_vertices)
                if self.problem.run.deadline.passed():
                    break
        except (Hopeless, np.linalg.LinAlgError):
            self.is_hopeless, self.growth = True, None
        return self.work - start

    def _is_near(self) -> bool:
        """Whether it is large and nearly closed, and there is time for another round."""
        if (growth := self.growth) is None or len(growth) < tuning.FORESEEABLE_VERTICES:
            return False
        is_near = growth.expected_growth < tuning.NEARLY_CLOSED
        return is_near and self.may_close() and self.ledger.has_time_for(tuning.ROUND_SECONDS)

    def conclude(self) -> None:
        """Have the polytope checked and recorded, if it has closed."""
        if (growth := self.closed) is not None and not self.is_hopeless:
            self.is_hopeless = True
            self.ledger.record(self.prove(growth))

    def may_close(self) -> bool:
        """Whether it looks like a polytope that closes in the time that is left."""
        if self.best.rate != self._first_rate:
            # A new attempt, on the better word, is about to take its place.
            return not self.ledger.is_sampled
        if self.is_hopeless or (growth := self.growth) is None or self.work < tuning.TRIAL_WORK:
            return not self.is_hopeless
        # A smooth body shows in long chains of vertices, or in an ellipsoid that nearly fits.
        explained = 3 * len(self.words[0]) + 2 * growth.steps.shape[1]
        is_deep = growth.depths[-1] > tuning.SMOOTH_DEPTH + explained
        factor, deadline = growth.expected_growth, self.problem.run.deadline
        round_gap = self.ledger.gap_of(self.ledger.round_rate)
        is_round = round_gap < tuning.ROUND_GAP and factor > tuning.ROUND_GROWTH
        if self.ledger.is_sampled or is_round or (is_deep and self.work > 3 * tuning.TRIAL_WORK):
            return False
        if len(growth) < tuning.FORESEEABLE_VERTICES and self.work < tuning.FORESEEABLE_WORK:
            return True
        # The forecast counts for more as the time runs out.
        used = deadline.used()
        to_come = self.work * (factor**tuning.WORK_POWER - 1) + self.seconds_to_check * (factor - 1)
        weight = min(tuning.FORECAST_WEIGHT, 2 * used)
        return used < tuning.UNJUDGED_TIME or to_come * weight < deadline.remaining()

    def _step(self, growth: Growth, most_vertices: float) -> None:
        before, until = growth.work, int(min(self._next_look, most_vertices + 1))
        added = growth.advance(until, self._next_depth)
        self.work += growth.work - before
        self.problem.run.report(f"growing a {growth.hull.value}", len(growth))
        if not added:
            return
        is_runaway = growth.is_runaway(added)
        depth = max(growth.depths[growth.newest], growth.depths[-1])
        is_due = len(growth) >= self._next_look or depth >= self._next_depth
        if is_runaway or (is_due and growth.waiting):
            self._next_look = max(self._next_look, 2 * len(growth))
            self._next_depth = max(self._next_depth, 2 * depth)
            if self.best.offer_parts(growth.word_to(growth.newest)):
                return
        coordinates = growth.points.view(float).size * growth.degree
        nodes, entries = growth.edges.nodes, growth.steps[0].size
        self.is_too_large = (
            coordinates > tuning.MOST_COORDINATES
            or (nodes > tuning.LONG_GRAPH and len(growth) > tuning.PER_ENTRY * entries * nodes)
            or growth.depths[-1] > tuning.LONGEST_DESCENT + len(self.words[0])
            or not self.ledger.can_afford(self.seconds_to_check)
        )
        if is_runaway or self.is_too_large:
            raise Hopeless
        self.inspect(growth, added)
