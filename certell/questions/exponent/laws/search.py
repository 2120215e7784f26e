"""The search for the worst periodic law: seeds, polishing, and crossing the best laws."""

from collections.abc import Generator, Iterator
from itertools import chain, count

import numpy as np

from certell.questions.exponent import tuning
from certell.questions.exponent.laws import seeds
from certell.questions.exponent.laws.flows import Flows
from certell.questions.exponent.laws.polishing import Candidate, polish, with_insertion
from certell.questions.exponent.ledger import ExponentLedger
from certell.questions.exponent.prover import ExponentProver
from certell.search.ledger import Need


class WorstLaws(ExponentProver):
    """Raises the lower bound. Each turn polishes new seeds, and keeps a pool of the best laws."""

    name = "laws"

    def applies(self) -> bool:
        return self.ledger.problem.count > 1 and self.ledger.problem.dimension > 1

    def least_seconds(self) -> float:
        return self.ledger.problem.law_seconds(2)

    def slices(self) -> Iterator[float]:
        ledger, problem = self.ledger, self.ledger.problem
        flows, rng = Flows(problem.matrices), np.random.default_rng(0)
        pool: list[Candidate] = []
        self._best, self._last_gain = float(flows.abscissas.max()), 0
        longest = int(np.clip(tuning.MOST_LAW_WORK / problem.dimension**3, 4, tuning.LONGEST_LAW))
        varied = None
        for turn in count():
            fresh = _seeds(ledger, flows, pool, turn, rng)
            if pool and pool[0] is not varied:
                varied = pool[0]
                fresh = chain(_variants(flows, varied, problem.dwell, longest), fresh)
            for letters, times in fresh:
                if len(letters) <= longest:
                    found = yield from self._refine(flows, (letters, times), longest, turn)
                    pool = _admit(pool, found, ledger.gap)
            if turn >= self._last_gain + (tuning.FRUITLESS_TURNS if ledger.has(Need.ROOM) else 1):
                return

    def _refine(
        self, flows: Flows, seed: seeds.Seed, longest: int, turn: int
    ) -> Generator[float, None, Candidate]:
        """Improve the seed for as long as it is nearly the best law, and return what it became."""
        ledger = self.ledger
        for found in _refinements(flows, seed, ledger.problem.dwell, longest):
            is_promising = found.merit > self._best - tuning.PROMISING_SHARE * ledger.gap
            if found.merit > self._best + tuning.LEAST_GAIN_SHARE * ledger.gap:
                self._last_gain = turn
            if found.merit > self._best:
                self._best = found.merit
                ledger.offer_law(found.letters, found.times, found.merit)
            yield flows.seconds
            flows.seconds = 0.0
            if not is_promising:
                break
        return found


def _refinements(flows: Flows, seed: seeds.Seed, dwell: float, longest: int) -> Iterator[Candidate]:
    """The law polished roughly, then fully, and then with pieces added as long as they help."""
    yield (law := polish(flows, *seed, dwell, tuning.ROUGH_POLISH_STEPS))
    yield (law := polish(flows, law.letters, law.times, dwell, tuning.FINE_POLISH_STEPS))
    for _ in range(4):
        if not 1 < len(law.letters) < longest - 1:
            return
        if (longer := with_insertion(flows, law, dwell)) is None:
            return
        found = polish(flows, *longer, dwell, tuning.FINE_POLISH_STEPS // 3)
        if not found.merit > law.merit:
            return
        yield (law := found)


def _seeds(
    ledger: ExponentLedger,
    flows: Flows,
    pool: list[Candidate],
    turn: int,
    rng: np.random.Generator,
) -> Iterator[seeds.Seed]:
    dwell, modes = ledger.problem.dwell, len(flows.matrices)
    lengths = (2, 4, 2, 6, 4, 8) if modes == 2 else (2, 3, 4, 2, 3, 5, 6)
    yield from seeds.random_laws(flows, lengths[turn % len(lengths)], dwell, rng)
    if turn % 4 == 0:
        yield seeds.chattering(flows, dwell, rng)
    if turn % 2 == 1:
        longest = max(
            float(np.median(seeds.time_spans(flows))) / 16, tuning.USUAL_LONGEST_BEAM_STEP
        )
        step = np.exp(rng.uniform(np.log(tuning.SHORTEST_BEAM_STEP), np.log(longest)))
        # Growth is best judged in the norm of the best ellipsoid.
        rounded = Flows(ledger.rounded.matrices)
        yield from seeds.beam_laws(rounded, step, dwell, ledger.lower, rng)
        flows.seconds += rounded.seconds
    if pool:
        yield from _offspring(flows, pool, dwell, rng)


def _variants(flows: Flows, law: Candidate, dwell: float, longest: int) -> Iterator[seeds.Seed]:
    yield from seeds.periods(flows, law.letters, law.times)
    if not dwell:
        yield from seeds.faster_chatter(law.letters, law.times, longest)


def _offspring(
    flows: Flows, pool: list[Candidate], dwell: float, rng: np.random.Generator
) -> Iterator[seeds.Seed]:
    """The best law joined to another of the pool, or one of the pool with two pieces added."""
    for _ in range(3):
        first, second = pool[0], pool[rng.integers(len(pool))]
        if rng.random() < tuning.JOINING_CHANCE:
            shift = rng.integers(len(second.letters))
            letters = np.concatenate([first.letters, np.roll(second.letters, shift)])
            times = np.concatenate([first.times, np.roll(second.times, shift)])
            yield letters, times * np.exp(tuning.JOINING_NOISE * rng.standard_normal(len(times)))
        else:
            added = rng.permutation(len(flows.matrices))[:2]
            place = rng.integers(len(second.letters))
            durations = seeds.draw_times(flows, added, dwell, rng)
            yield np.insert(second.letters, place, added), np.insert(second.times, place, durations)


def _admit(pool: list[Candidate], found: Candidate, gap: float) -> list[Candidate]:
    """The pool with this law. Of laws with nearly the same rate, only the shortest stays."""
    if len(found.letters) == 1 or not np.isfinite(found.rate):
        return pool
    twins = [law for law in pool if abs(law.rate - found.rate) <= tuning.SAME_RATE_SHARE * gap]
    others = [law for law in pool if abs(law.rate - found.rate) > tuning.SAME_RATE_SHARE * gap]
    kept = min([found, *twins], key=lambda law: (len(law.letters), -law.merit))
    return sorted([*others, kept], key=lambda law: -law.merit)[: tuning.POOL_SIZE]
