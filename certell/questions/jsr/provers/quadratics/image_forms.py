"""Bounds from many forms, each the image of one ellipsoid along a word."""

from collections.abc import Iterator
from functools import partial
from math import inf

import numpy as np

from certell.questions.jsr import costs
from certell.questions.jsr.prepare.conditioning import in_basis
from certell.questions.jsr.problem import Proof
from certell.questions.jsr.products.cycle import scaled_text
from certell.questions.jsr.products.witnesses import witnesses
from certell.questions.jsr.provers.quadratics.ellipsoid import common_basis
from certell.questions.jsr.provers.quadratics.lines import Line, TwoLines
from certell.questions.jsr.provers.quadratics.writing import written
from certell.questions.jsr.provers.tree import next_ratio
from certell.questions.jsr.tuning import forms as tuning
from certell.questions.jsr.tuning.norms import FIRST_RATIO
from certell.questions.jsr.view import View
from certell.search.forms.body import Forms
from certell.search.forms.images import ImageForms
from certell.search.forms.whole import whole
from certell.search.ledger import Need


class ImagesOfEllipsoid(TwoLines):
    """Adds images until they are invariant at a scale, and then lowers the scale."""

    name = "images of an ellipsoid"
    needs = (Need.BASIS, Need.WORD, Need.ROOM, Need.ANY_EVIDENCE)
    _check_seconds = 0.0

    def applies(self) -> bool:
        problem = self.ledger.problem
        system = problem.system
        is_small = system.count * system.dimension**2 <= tuning.IMAGE_STEP_ENTRIES
        is_plain = system.is_real and not problem.uncertainty and system.nodes <= tuning.IMAGE_NODES
        return is_plain and is_small and self.may_book(self._check_seconds)

    def entry_cost(self) -> float:
        return tuning.IMAGE_ENTRY_COST

    def trial_work(self) -> float:
        """Its gains come late, but not if it has made little of the way that others have."""
        ledger = self.ledger
        way = self.gap(ledger.round_rate) / self.gap(ledger.upper)
        is_on_way = self.lag <= way**tuning.IMAGE_LAG_POWER
        return tuning.IMAGE_TRIAL_WORK if is_on_way else tuning.SHORT_TRIAL_WORK

    def view(self) -> View:
        ledger = self.ledger
        return View.plain(in_basis(ledger.problem, common_basis(ledger.round_view.frames)))

    def grow(self, line: Line) -> Iterator[float]:
        """A basis that is tuned for the tree of norms suits the first line, which starts anew."""
        ledger, tuned = self.ledger, None
        slices = self._lower(line)
        while (cost := next(slices, None)) is not None:
            yield cost
            if line is self.lines[0] and ledger.is_basis_tuned and tuned != ledger.bases:
                tuned, line.view = ledger.bases, View.plain(ledger.round_problem).mirror
                slices = self._lower(line)

    def _lower(self, line: Line) -> Iterator[float]:
        """Close the forms at one scale after another, each of which keeps a share of the gap."""
        ledger, problem, best = self.ledger, line.view.problem, self.ledger.best
        steps = problem.matrices * float(problem.unit / ledger.problem.unit)
        bound = float(np.linalg.norm(steps, 2, axis=(1, 2)).max())
        search = ImageForms(steps, problem.edges.sources, problem.edges.targets, bound)
        ratio, size, rate = FIRST_RATIO, len(search.edges), inf
        next_look = tuning.FIRST_IMAGE_LOOK
        most = min(tuning.IMAGE_FORMS, tuning.IMAGE_ENTRIES // steps[0].size)
        while len(search.forms) < most and self.gap(bound) > tuning.IMAGE_GAP:
            is_too_bold = len(search.edges) > tuning.BOLDEST_GROWTH * (size + 10 * len(steps))
            if search.is_closed or is_too_bold or rate != best.rate:
                ratio, size = next_ratio(ratio, len(search.edges), size), len(search.edges)
                rate = best.rate
                search.rescale(rate + ratio * (bound - rate))
            yield search.advance()
            seconds = costs.checking_image_forms(len(search.edges), search.forms.shape)
            self._check_seconds = max(self._check_seconds, seconds)
            if search.is_closed:
                bound, line.value = search.scale, min(line.value, search.scale)
                check = partial(self._prove, line.view, search.found(), bound)
                ledger.offer_bound(bound, check, seconds)
            elif len(search.forms) > next_look:
                next_look *= 2
                best.offer_parts(search.word_to(len(search.forms) - 1))
            if not ledger.can_afford(seconds):
                return

    def _prove(self, view: View, forms: Forms, scale: float) -> Proof | None:
        problem = view.problem
        problem.run.report("checking")
        stated, precision = witnesses(self.ledger.best.moved_to(problem), problem.witness_seconds)
        evidence = written(view, forms, whole(forms.matrices))
        evidence |= {"scale": scaled_text(scale, self.ledger.problem.unit), "witnesses": stated}
        return problem.prove(evidence, precision - tuning.SPARE_BITS, tries=2, is_rough=True)
