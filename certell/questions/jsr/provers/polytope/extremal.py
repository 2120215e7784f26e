"""The invariant polytope algorithm: cycles of eigenvectors, and strict rows for the rest."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from flint import fmpq

from certell.questions.jsr import costs
from certell.questions.jsr.ledger import JsrLedger
from certell.questions.jsr.problem import Evidence, Problem, Proof
from certell.questions.jsr.products.beam import canonical
from certell.questions.jsr.products.best_words import float_product
from certell.questions.jsr.products.cycle import Cycle
from certell.questions.jsr.prover import JsrProver
from certell.questions.jsr.provers.polytope.attempt import Attempt, Hopeless, usual_work
from certell.questions.jsr.provers.polytope.extra_vertices import extra_vertices
from certell.questions.jsr.provers.polytope.growth import Growth
from certell.questions.jsr.provers.polytope.hulls import HullKind
from certell.questions.jsr.provers.polytope.seeds import orbit, seeded
from certell.questions.jsr.provers.polytope.writing import prove_polytope
from certell.questions.jsr.tuning import common
from certell.questions.jsr.tuning import polytopes as tuning
from certell.search import floats
from certell.search.kernel.norms import Array
from certell.search.ledger import Need
from certell.trusted.check.jsr.lower.circle import reaches
from certell.trusted.numbers.precision import working_precision
from certell.trusted.numbers.rationals import to_json
from certell.trusted.problems.word import Word


class ExtremalAttempt(Attempt):
    """Repeating a best word drives any vertex towards a multiple of that word's eigenvectors.

    The polytope can close only if that multiple is strictly inside, so each cycle's size is set
    from `reach[i, j]`: the largest multiple of cycle j known to be reached from cycle i.
    """

    def __init__(
        self, ledger: JsrLedger, problem: Problem, *, is_monotone: bool, with_rivals: bool = False
    ) -> None:
        super().__init__(ledger, problem, is_monotone=is_monotone)
        if with_rivals:
            self.words += self.best.rivals()
        self.steps = problem.matrices / self.rate
        size = problem.system.dimension
        self.margin = common.MARGIN + problem.rate_error / self.rate
        self.cycles: list[Cycle] = []
        self.reach = np.zeros((0, 0))
        self.pad_size, self.restarts, self._turns = 1.0, 0, 2
        self.extras = np.empty((0, size))
        is_plain = not (is_monotone or problem.uncertainty or problem.edges.nodes > 1)
        self._may_add_extras = is_plain and self.is_padded

    @property
    def seconds_to_check(self) -> float:
        return super().seconds_to_check + sum(cycle.check_seconds for cycle in self.cycles)

    @property
    def has_touched(self) -> bool:
        return self.growth is not None and self.growth.has_touched and not len(self.extras)

    def begin(self) -> Growth:
        self.restarts += 1
        if not self.cycles:
            self._find_cycles()
        if self.restarts > tuning.MOST_RESTARTS or self.margin > tuning.WIDEST_MARGIN:
            raise Hopeless
        self.sizes = balanced_sizes(self.reach, self.margin)
        edges = self.problem.edges
        hull, pads, nodes = seeded(self.steps, edges, self.cycles, self.sizes, self.is_monotone)
        growth = Growth(
            self.steps,
            edges,
            hull,
            self.margin,
            # Balls of uncertain entries widen with each step, so each vertex is stated afresh.
            stretch=1 / (1 - self.margin) if self.problem.uncertainty else 1.0,
            corners=self.problem.corners if hull is HullKind.ELLIPTIC and edges.nodes == 1 else 0,
        )
        # For the first vertex of each cycle, the number of that cycle.
        self.owners = {
            growth.add_cycle(vector * self.sizes[number], cycle.word): number
            for number, cycle in enumerate(self.cycles)
            for vector in cycle.vectors
        }
        self.first = len(growth)
        if self.is_padded:
            growth.add_pads(pads * self.pad_size, nodes)
        self._first_extra = growth.add_starts(self.extras, 0)
        if self.problem.uncertainty and edges.nodes == 1:
            # The cycles' balls are too wide to make a frame of, so exact copies stand in for them.
            growth.add_starts(growth.points[: self.first] * tuning.COPY_SIZE * self.pad_size, 0)
        return growth

    def _find_cycles(self) -> None:
        self.cycles = [Cycle.of(self.steps, word, self.is_monotone) for word in self.words]
        if not all(cycle.is_simple and np.isfinite(cycle.duals).all() for cycle in self.cycles):
            raise Hopeless
        if not self.ledger.can_afford(sum(cycle.check_seconds for cycle in self.cycles)):
            self.is_too_large = True
            raise Hopeless
        self.reach = np.zeros((len(self.cycles),) * 2)
        if len(self.cycles) > 1 and self.problem.edges.nodes == 1:
            for i, source in enumerate(self.cycles):
                points = orbit(self.steps, source.vectors, tuning.REACH_WIDTH)
                self.reach[i] = [cycle.limit_sizes(points).max() for cycle in self.cycles]
            np.fill_diagonal(self.reach, 0)

    def inspect(self, growth: Growth, added: range) -> None:
        if self._shrinks_a_start(growth, added):
            self.growth = None
            return
        if growth.has_touched and self._finds_tied_words(growth, added):
            self.cycles, self.extras, self.growth = [], self.extras[:0], None
        elif self._may_add_extras and len(growth) > tuning.EXTRAS_FROM and growth.waiting:
            self._may_add_extras = False
            self.extras = extra_vertices(self.steps, self.cycles, self.sizes)
            if len(self.extras):
                self.growth, self.pad_size = None, self.pad_size * tuning.THICKER_PADDING
                self.margin = min(self.margin, tuning.FINE_MARGIN)

    def _shrinks_a_start(self, growth: Growth, added: range) -> bool:
        """If a new vertex leads beyond a cycle, arrange for its start to be shorter next time."""
        for j, cycle in enumerate(self.cycles):
            limits = cycle.limit_sizes(growth.points[added.start :])
            if growth.edges.nodes > 1:
                limits *= np.equal(growth.nodes[added.start :], growth.edges.start_of(cycle.word))
            limits[[k - added.start for k in self.owners if k in added]] = 0
            if limits.max() < self.sizes[j] * (1 - self.margin):
                continue
            vertex, limit = added[int(limits.argmax())], limits.max()
            source = self.owners.get(growth.starts[vertex])
            extra = growth.starts[vertex] - self._first_extra
            if 0 <= extra < len(self.extras):
                self.extras[extra] *= (1 - tuning.EXTRA_SPARE) * min(1, self.sizes[j] / limit) ** 2
            elif source is None:
                self.pad_size *= tuning.PAD_SHRINKING * self.sizes[j] / limit
            elif source == j:
                self._offer_detour(growth.word_to(vertex), cycle)
                raise Hopeless
            else:
                self.reach[source, j] = limit / self.sizes[source]
            return True
        return False

    def _finds_tied_words(self, growth: Growth, added: range) -> bool:
        """A path that stays on the boundary for several turns may follow another best word.

        A symmetry of the family gives such a word, of the same length, which needs its own cycle.
        """
        deepest, length = max(added, key=growth.depths.__getitem__), len(self.words[0])
        if growth.depths[deepest] < self._turns * length + tuning.SETTLING_LETTERS:
            return False
        self._turns *= 2
        path = growth.word_to(deepest)
        starts = np.linspace(0, len(path) - length, tuning.TIE_WINDOWS).astype(int).tolist()
        self.work += costs.rating_windows(tuning.TIE_WINDOWS, length)
        if self.best.offer(path[k : k + length] for k in starts):
            return False
        known = {*map(canonical, self.words)}
        new = [word for word in self.best_words() if canonical(word) not in known]
        self.words += new
        return bool(new)

    def _offer_detour(self, detour: Word, cycle: Cycle) -> None:
        """A detour leads back to its cycle with no loss: there is a better word, or a tie."""
        repeats = [*tuning.REPEATS, *_aligning_repeats(self.steps, detour, cycle)]
        self.best.offer(
            detour + cycle.word * n
            for n in repeats
            if n * len(cycle.word) < tuning.REPEATED_LETTERS
        )
        self.best.offer_parts(detour)

    def prove(self, growth: Growth) -> Proof | None:
        scale = self.true_rate
        pairs = zip(self.cycles, self.sizes.tolist(), strict=True)
        roots = [root for cycle, size in pairs for root in cycle.roots(scale, size)]
        depth = max(len(cycle.word) for cycle in self.cycles)
        for claim in (*self.stated_scales(), {}):
            claim = {**claim, "roots": roots}
            proof = prove_polytope(self.problem, growth, claim, first=self.first, depth=depth)
            if proof is not None and proof.bounds.attained:
                return proof
        # The rows were too tight for the rounding errors, or for the uncertain entries.
        self.ledger.record(proof)
        if proof is not None:
            shortfall = float(proof.bounds.upper / scale) - 1
            self.margin = tuning.MARGIN_GROWTH * (self.margin + max(shortfall, self.margin / 4))
            self.growth, self.is_hopeless = None, False
        return None

    def stated_scales(self) -> list[Evidence]:
        """The claim that the JSR is a short fraction, if it is: then its two bounds are equal."""
        rate = float(self.true_rate)
        if not (
            self.problem.is_exact
            and tuning.LEAST_FRACTION < rate < tuning.LARGEST_FRACTION
            and len(self.steps[0]) <= tuning.FRACTION_DIMENSION
        ):
            return []
        nearest = Fraction(rate).limit_denominator(tuning.LARGEST_DENOMINATOR)
        top, bottom = nearest.as_integer_ratio()
        if abs(top / bottom / rate - 1) > floats.NOISE:
            return []
        scale, word = fmpq(top, bottom), self.words[0]
        with working_precision(self.problem.precision):
            if reaches(self.problem.system, word, scale):
                return [{"scale": to_json(scale), "attained_by": list(word)}]
        return []


class ExtremalPolytope(JsrProver):
    """A polytope that is invariant at the best rate, which proves that rate to be the JSR."""

    name = "extremal polytope"
    needs = (Need.WORD,)
    attempt: ExtremalAttempt | None = None
    # The attempt's work before the slice in which a tie was seen.
    _untied_work = 0.0

    def is_linear(self) -> bool:
        return self.ledger.allows_monotone

    def premise(self) -> float:
        return self.ledger.best.rate

    def entry_cost(self) -> float:
        return (
            tuning.EXTREMAL_ENTRY_COST + self.wait_for_ellipsoid() if self.ledger.slack > 0 else 0.0
        )

    def is_closing(self) -> bool:
        if self.attempt is None:
            return True
        # A polytope at a larger scale is far smaller, and an exact answer was not asked for.
        ledger, work = self.ledger, self.attempt.work
        is_needless = ledger.slack > tuning.NEEDLESS_SLACK and work > tuning.TRIAL_WORK
        # Among thousands of images, one may touch the boundary by chance and harm nothing. So the
        # later a tie is seen, the longer the polytope may go on.
        is_stuck = work > usual_work(ledger.problem) + tuning.LATE_TIE_WORK * self._untied_work
        is_stuck &= ledger.has(Need.TIE)
        return not is_needless and not is_stuck and self.attempt.may_close()

    def new_attempt(self) -> ExtremalAttempt:
        ledger = self.ledger
        return ExtremalAttempt(ledger, ledger.problem, is_monotone=ledger.allows_monotone)

    def slices(self) -> Iterator[float]:
        ledger, problem, rate = self.ledger, self.ledger.problem, self.ledger.best.rate
        self.attempt = attempt = self.new_attempt()
        self._untied_work = 0.0
        while not attempt.is_hopeless:
            if not ledger.has(Need.TIE):
                self._untied_work = attempt.work
            work = attempt.advance(may_finish=self.is_closing())
            attempt.conclude()
            has_failed = attempt.is_hopeless and not attempt.is_too_large
            if has_failed or problem.uncertainty or attempt.has_touched:
                ledger.note_tie(rate)
            yield work


def _aligning_repeats(steps: Array, detour: Word, cycle: Cycle) -> list[int]:
    """How often to repeat a cycle that rotates, so that the detour meets it at the best angle."""
    paired = cycle.values.imag != 0
    if steps.dtype.kind == "c" or not paired.any():
        return []
    values = np.concatenate((cycle.values, cycle.values[paired].conj()))
    vectors = np.concatenate((cycle.vectors, cycle.vectors[paired].conj()))
    passage = cycle.duals @ float_product(steps, detour) @ vectors.T
    repeats = np.arange(1, 1 + tuning.REPEATED_LETTERS // len(cycle.word))
    radii = np.abs(np.linalg.eigvals(passage * (values ** repeats[:, None])[:, None])).max(axis=1)
    gains = np.log(radii) / (len(detour) + repeats * len(cycle.word))
    best: list[int] = repeats[np.argsort(-gains, kind="stable")[: tuning.ALIGNING_REPEATS]].tolist()
    return best


def balanced_sizes(reach: Array, margin: float) -> Array:
    """Sizes with size[i]·reach[i, j] as far below size[j] as can be (Guglielmi and Protasov)."""
    if len(reach) == 1:
        return np.ones(1)
    gains = np.log(np.maximum(reach, tuning.LEAST_CYCLE_REACH))
    # The largest geometric mean of the reaches round any loop of cycles, as a logarithm.
    walks, mean = gains, tuning.LEAST_MEAN_GAIN
    for length in range(1, len(gains) + 1):
        mean = max(mean, walks.diagonal().max() / length)
        walks = (walks[:, :, None] + gains).max(axis=1)
    if mean > -3 * margin:
        raise Hopeless
    logs = np.zeros(len(gains))
    for _ in gains:
        logs = np.maximum(logs, (logs[:, None] + gains - mean).max(axis=0))
    return np.asarray(np.exp(logs - logs.max()))
