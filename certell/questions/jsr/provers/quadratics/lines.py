"""Searches for forms on the problem and on its transpose, where one often does far better."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from certell.questions.jsr.ledger import JsrLedger
from certell.questions.jsr.prover import JsrProver
from certell.questions.jsr.tuning import forms as tuning
from certell.questions.jsr.view import View
from certell.search import floats


@dataclass(eq=False)
class Line:
    """One sequence of ever larger searches: its best rate so far, and the work that it has had."""

    view: View
    value: float = inf
    work: float = 0.0


class TwoLines(JsrProver):
    """One line works on the problem and one on its transpose, and the better gets more work."""

    def __init__(self, ledger: JsrLedger) -> None:
        super().__init__(ledger)
        self.lines: list[Line] = []
        # While this holds, the line that is at work is not interrupted.
        self.is_finishing = False

    @abstractmethod
    def view(self) -> View:
        """The problem to work on. The first line takes its transpose."""

    @abstractmethod
    def grow(self, line: Line) -> Iterator[float]:
        """Slices of work, which keep `line.value` up to date."""

    def is_hopeless(self) -> bool:
        """Whether to give up for good."""
        return False

    def slices(self) -> Iterator[float]:
        view = self.view()
        self.lines = [Line(view.mirror), Line(view)]
        waiting = {line: self.grow(line) for line in self.lines}
        while waiting and not self.is_hopeless():
            line = min(waiting, key=self._turn)
            while (cost := next(waiting[line], None)) is not None:
                line.work += cost
                yield cost
                if not self.is_finishing:
                    break
            else:
                del waiting[line]

    def _turn(self, line: Line) -> float:
        is_behind = line.value > min(other.value for other in self.lines)
        is_judged = line.work >= tuning.LINE_TRIAL_WORK
        return line.work * (tuning.LINE_HANDICAP if is_behind and is_judged else 1)

    @property
    def work(self) -> float:
        return sum(line.work for line in self.lines)

    @property
    def lag(self) -> float:
        """Its gap, as a multiple of the least gap of any prover."""
        value = min((line.value for line in self.lines), default=inf)
        return self.gap(value) / self.gap(self.ledger.upper)

    def gap(self, value: float) -> float:
        """By what fraction a bound exceeds the best rate; at most 1."""
        rate = self.ledger.best.rate
        return min(1.0, max(value / rate - 1, floats.NOISE)) if rate > 0 else 1.0
