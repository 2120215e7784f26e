"""Several forms with weights: a convex hull of ellipsoids, or an intersection of them."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from certell.questions.jsr.provers.quadratics.closing import close
from certell.questions.jsr.provers.quadratics.lines import Line, TwoLines
from certell.questions.jsr.provers.quadratics.writing import check_seconds, offer
from certell.questions.jsr.tuning import common
from certell.questions.jsr.tuning import forms as tuning
from certell.questions.jsr.view import View
from certell.search import floats
from certell.search.forms.hulls import HullSearch
from certell.search.forms.splitting import split_hull
from certell.search.ledger import Need


class HullOfEllipsoids(TwoLines):
    """Splits forms in two and optimises again, for as long as the time allows."""

    name = "hull of ellipsoids"
    needs = (Need.BASIS, Need.WORD, Need.ANY_EVIDENCE)
    _most_forms = 0

    def applies(self) -> bool:
        # A tree may leave no gap to narrow, and yet only forms can prove the exact value.
        return self.is_finishing or self.ledger.has(Need.ROOM) or self._may_be_exact()

    def is_closing(self) -> bool:
        """Where a short word is attained, a few forms most often prove it, if any do."""
        is_short = len(self.ledger.best.words[0]) < tuning.FEW_FORMS
        is_early = self._most_forms <= tuning.FEW_FORMS and self.work < tuning.FEW_FORMS_WORK
        return self.is_finishing or (is_short and is_early and self.ledger.seems_attained)

    def trial_work(self) -> float:
        """Forms that start far behind seldom catch up."""
        is_near = self.ledger.gap < tuning.NEAR_GAP and self.lag < tuning.NEAR_LAG
        return tuning.HULL_TRIAL_WORK if is_near or self._may_be_exact() else super().trial_work()

    def view(self) -> View:
        return self.ledger.round_view

    def _may_be_exact(self) -> bool:
        """If the best word seems attained, forms may prove it, so they get a longer trial."""
        return self.ledger.seems_attained and self.work < 1 + 2 * tuning.HULL_TRIAL_WORK

    def is_hopeless(self) -> bool:
        """Forms gain slowly once there are a dozen, so a prover that is far behind stays there."""
        is_wide = self.lag * self.ledger.gap > tuning.WIDE_GAP and self.lag > tuning.WIDE_LAG
        is_tried = self.work > (tuning.SHORT_TRIAL_WORK if is_wide else tuning.HULL_TRIAL_WORK)
        is_behind = is_tried and self.lag > tuning.HOPELESS_LAG
        return is_behind and not self.is_closing() and not self._may_be_exact()

    def _is_settled(self, search: HullSearch, line: Line) -> bool:
        """Whether more work would gain only a small part of the gap that is left."""
        gap = self.gap(min(search.value, line.value))
        is_noise = self.gap(search.value) < 2 * floats.NOISE
        return search.is_done or search.sharpness * gap > tuning.HULL_FINENESS or is_noise

    def grow(self, line: Line) -> Iterator[float]:
        ledger, view = self.ledger, line.view
        steps, forms = view.steps, view.balls
        weights = len(forms.edges) * len(forms.factors)
        if 2 * weights > tuning.HULL_WEIGHTS or 2 * steps.size > tuning.HULL_ENTRIES:
            return
        line.value = float(forms.rates(steps).max())
        search = HullSearch(
            steps, forms, tuning.FIRST_HULL_SHARPNESS / self.gap(line.value), stride=0
        )
        yield search.advance(tuning.FIRST_HULL_EVALUATIONS * search.evaluation_seconds)
        moves = np.linalg.norm(steps / line.value - np.eye(steps.shape[1]), 2, axis=(1, 2))
        stride = tuning.STRIDE * float(np.clip(moves.max(), tuning.LEAST_MOVE, 1)) ** 0.5
        for haste in cycle(tuning.SPLIT_HASTES):
            count = len(search.best.factors)
            forms = split_hull(search, count if count < tuning.HULL_DOUBLED else count // 2, haste)
            is_large = forms.weights.size > tuning.HULL_WEIGHTS
            is_large |= len(forms.edges) * steps[0].size > tuning.HULL_ENTRIES
            if is_large or not ledger.can_afford(2 * check_seconds(view.problem, forms)):
                return
            gap, nodes = self.gap(line.value), view.problem.system.nodes
            self._most_forms = max(self._most_forms, len(forms.factors) // nodes)
            # The weights stay fixed at first, or the two halves of a split form would merge again.
            search = HullSearch(steps, forms, tuning.SHARPNESS / gap, stride=0)
            while search.evaluations < tuning.PARTING_EVALUATIONS and not search.is_done:
                yield search.advance(common.SLICE)
            forms = search.best
            forms = forms.reweighted(forms.weights + forms.allowed * gap / len(forms.factors))
            is_hasty = count == 1 and self.is_closing()
            patience = tuning.HASTY_HULL_PATIENCE if is_hasty else tuning.HULL_PATIENCE
            search = HullSearch(steps, forms, tuning.SHARPNESS / gap, patience, stride)
            yield from self._improve(line, search)
            if not search.value < np.inf or self.gap(line.value) < tuning.TIGHT:
                return

    def _improve(self, line: Line, search: HullSearch) -> Iterator[float]:
        ledger, view = self.ledger, line.view
        while not self._is_settled(search, line) and self.gap(search.value) > tuning.TIGHT:
            cost = search.advance(common.SLICE)
            if search.value < line.value:
                line.value = search.value
                offer(ledger, view, search.best, line.value)
                self.is_finishing = self.gap(line.value) < tuning.TIGHT
            yield cost
        gap = self.gap(search.value)
        if gap < tuning.TIGHT:
            self.is_finishing = True
            yield from close(ledger, view, search.best, tuning.TIGHT_CLOSING)
            self.is_finishing = False
        elif gap < tuning.NEARLY_TIGHT:
            yield from close(ledger, view, search.best, tuning.NEARLY_TIGHT_CLOSING)
