"""Better lower bounds, from ever wider searches for products."""

from collections.abc import Iterator

from certell.questions.jsr.ledger import JsrLedger
from certell.questions.jsr.prover import JsrProver
from certell.questions.jsr.tuning import common
from certell.questions.jsr.tuning import products as tuning
from certell.search.ledger import Need


class WiderSearch(JsrProver):
    name = "wider search"
    needs = (Need.ROOM,)
    eigenproblems = 40

    def __init__(self, ledger: JsrLedger) -> None:
        super().__init__(ledger)
        self.own_rate, self.has_gained = ledger.best.rate, False
        # The last levels find long words, whose balls are too wide if the entries are uncertain.
        is_wide = ledger.problem.uncertainty > common.WIDE_BOX * ledger.best.rate
        self.last_level = tuning.QUICK_LEVEL if is_wide else tuning.LAST_LEVEL

    def applies(self) -> bool:
        ledger = self.ledger
        if ledger.problem.system.count == 1:
            return False
        return ledger.best.search.level <= tuning.QUICK_LEVEL or ledger.has_time_for(
            self._next_cost()
        )

    def is_linear(self) -> bool:
        return self.ledger.best.by_vectors

    def entry_cost(self) -> float:
        return self.ledger.best.search.next_cost + self.wait_for_ellipsoid()

    def is_closing(self) -> bool:
        """A word that this search missed, or a tie, makes it likely that a long word is best."""
        best = self.ledger.best
        is_likely = best.rate > self.own_rate or not best.search.level or self.ledger.has(Need.TIE)
        # The long runs of a sampled flow are beyond it, and fall to the sweeps.
        is_quick = best.search.level <= (0 if self.ledger.is_sampled else tuning.QUICK_LEVEL)
        return is_likely and is_quick

    def slices(self) -> Iterator[float]:
        best = self.ledger.best
        while best.search.level <= self.last_level:
            self.has_gained |= best.deepen() and best.search.level > tuning.QUICK_LEVEL
            self.own_rate = best.rate
            # A level is one large slice, so it is paid for in advance.
            is_likely = self.has_gained or self.ledger.has(Need.TIE)
            yield best.search.next_cost if is_likely else self._next_cost()

    def _next_cost(self) -> float:
        """The next level's cost, with a penalty for the late levels."""
        search = self.ledger.best.search
        return float(
            search.next_cost
            * tuning.LATE_LEVEL_PENALTY ** max(0, search.level - tuning.QUICK_LEVEL)
        )
