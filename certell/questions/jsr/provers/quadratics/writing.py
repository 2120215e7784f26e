"""From forms in floats to checked `quadratics` evidence."""

from collections.abc import Callable, Iterator, Sequence
from math import ceil, inf, log2

import numpy as np
from flint import fmpz_mat

from certell.questions.jsr import costs
from certell.questions.jsr.ledger import JsrLedger
from certell.questions.jsr.problem import Evidence, Problem, Proof
from certell.questions.jsr.products.best_words import BestWords
from certell.questions.jsr.products.cycle import scaled_text
from certell.questions.jsr.products.witnesses import quick_witness, witnesses
from certell.questions.jsr.tuning import forms as tuning
from certell.questions.jsr.view import View
from certell.search import floats
from certell.search.forms.body import Forms
from certell.search.forms.tuning import LEAST_WHOLE_DIMENSION
from certell.search.forms.whole import rounding_share, whole
from certell.search.kernel.norms import Array

_WEIGHT_UNIT = 10**17


def check_seconds(problem: Problem, forms: Forms) -> float:
    """About the time that checking these forms takes."""
    conditions, count, size = len(forms.edges), len(forms.factors), forms.factors.shape[1]
    return costs.checking_forms(conditions, count, size, problem.system.is_real)


def ball_check_seconds(problem: Problem, size: int) -> float:
    """The same for one form of this size at each node."""
    system = problem.system
    return costs.checking_forms(system.count, system.nodes, size, system.is_real)


def offer(ledger: JsrLedger, view: View, forms: Forms, value: float) -> None:
    """Tell the ledger of forms whose rate in floats is `value`."""
    _offer(ledger, view, lambda: forms, check_seconds(view.problem, forms), value)


def offer_balls(ledger: JsrLedger, view: View, value: float) -> None:
    """The same for the view's balls, which are made only if they are checked."""
    seconds = ball_check_seconds(view.problem, view.problem.system.dimension)
    _offer(ledger, view, lambda: view.balls, seconds, value)


def _offer(
    ledger: JsrLedger,
    view: View,
    forms: Callable[[], Forms],
    seconds: float,
    value: float,
) -> None:
    if value < inf:
        bound = value * (1 + tuning.LEAST_MARGIN) + view.problem.uncertainty
        ledger.offer_bound(bound, lambda: prove_forms(ledger, view, forms(), value), seconds)


def prove_forms(ledger: JsrLedger, view: View, forms: Forms, value: float) -> Proof | None:
    problem = view.problem
    problem.run.report("checking")
    best = ledger.best.moved_to(problem)
    if 0 < best.rate < value:
        forms = without_small_weights(forms, tuning.DROPPED_GAP * min(1, value / best.rate - 1))
    try:
        rate = float(forms.rates(view.steps).max())
    except np.linalg.LinAlgError:
        return None
    if proof := _prove_quickly(ledger, best, view, forms, rate):
        return proof
    stated, precision = witnesses(best, problem.witness_seconds)
    evidence = {**written(view, forms), "witnesses": stated}
    precision = max(precision, needed_precision(view, forms))

    def prove_at(scale: float) -> Proof | None:
        return problem.prove({**evidence, "scale": scaled_text(scale, problem.unit)}, precision)

    return at_least_scale(view, rate, prove_at)


def _prove_quickly(
    ledger: JsrLedger, best: BestWords, view: View, forms: Forms, rate: float
) -> Proof | None:
    """Large forms in whole numbers, where the last digits of the bounds do not matter."""
    problem, gap = view.problem, ledger.gap_of(rate)
    is_large = problem.system.dimension >= LEAST_WHOLE_DIMENSION
    if not (is_large and problem.system.is_real) or problem.uncertainty or forms.fixed:
        return None
    factors = forms.factors @ view.frames[forms.nodes]
    # What the goal leaves over may be spent. Without a goal in reach, only a trifle of the gap.
    has_spare = gap < ledger.slack < inf
    spare = (ledger.slack - gap) / 4 if has_spare else tuning.DROPPED_GAP * gap
    if not (margin := rounding_share(factors)) < min(spare, tuning.WHOLE_MARGIN):
        return None
    may_be_rough = ledger.goal.tolerance is None and not ledger.goal.needs_version_two
    found = quick_witness(best) if has_spare and may_be_rough else None
    stated, precision = [found[0]] if found else [], problem.precision - tuning.SPARE_BITS
    if not (found and found[1] * (1 + spare) > best.rate):
        stated, precision = witnesses(best, problem.witness_seconds)
    evidence = written(view, forms, whole(factors.mT @ factors))
    evidence |= {"scale": scaled_text(rate * (1 + margin), problem.unit), "witnesses": stated}
    return problem.prove(evidence, precision, tries=2, is_rough=True)


def at_least_scale(
    view: View, rate: float, prove_at: Callable[[float], Proof | None]
) -> Proof | None:
    """A proof at about the least scale above `rate` that rounding and uncertainty allow."""
    problem, condition = view.problem, _condition(view.frames)
    rate = max(rate, floats.NOISE * float(np.abs(view.steps).max()), floats.TINY)
    blur = problem.uncertainty * problem.system.dimension / rate
    margin = max(tuning.LEAST_MARGIN * max(1, condition / 10), blur)
    for attempt in range(tuning.SCALE_TRIES):
        if (proof := prove_at(rate * (1 + margin))) is not None:
            if blur and attempt > 0 and not problem.run.deadline.passed():
                # The last growth of the margin may have been more than enough.
                return prove_at(rate * (1 + margin / 2)) or proof
            return proof
        if attempt > 2 and problem.run.deadline.remaining() < -1:
            break
        margin *= tuning.BOX_MARGIN_GROWTH if blur else tuning.SCALE_MARGIN_GROWTH
    return None


def without_small_weights(forms: Forms, least: float) -> Forms:
    """Each weight costs the checker a sum of matrices, and most are nearly zero."""
    return forms.reweighted(np.where(forms.weights * len(forms.factors) < least, 0, forms.weights))


def needed_precision(view: View, forms: Forms) -> int:
    stated = forms.factors[: len(forms.factors) - forms.fixed]
    condition = min(
        tuning.WORST_CONDITION, _condition(stated @ view.frames[forms.nodes[: len(stated)]])
    )
    return view.problem.precision + 32 * (ceil(4 * log2(condition)) // 32)


def written(view: View, forms: Forms, matrices: Sequence[object] = ()) -> Evidence:
    """The forms and weights, in the problem's own coordinates. A root's own edge gets none.

    `matrices` has the forms, if they are written already.
    """
    edges, free = view.problem.edges, len(forms.factors) - forms.fixed
    members = np.split(
        np.argsort(forms.nodes, kind="stable"), np.bincount(forms.nodes).cumsum()[:-1]
    )
    numbers = np.empty(len(forms.nodes), int)
    for own in members:
        numbers[own] = np.arange(len(own))
    weights: list[list[object]] = [[None] * len(members[target]) for target in edges.targets]
    conditions = zip(forms.edges, forms.targets, forms.weights, forms.weighted, strict=True)
    for edge, target, row, weighted in conditions:
        used = np.flatnonzero(row)
        weights[edge][numbers[target]] = [
            *map(list, zip(numbers[weighted[used]].tolist(), _shares(row[used]), strict=True))
        ]
    factors = (forms.factors[k] @ view.frames[forms.nodes[k]] for k in range(free))
    matrices = matrices or [_form(factor, view.problem) for factor in factors]
    stated = [[matrices[k] for k in own if k < free] for own in members]
    return {"kind": "quadratics", "forms": stated, "weights": weights}


def _shares(weights: Array) -> Iterator[int | str]:
    """Decimals whose sum is exactly 1."""
    parts = [int(x * _WEIGHT_UNIT) for x in weights.tolist()]
    parts[int(weights.argmax())] += _WEIGHT_UNIT - sum(parts)
    return (1 if part == _WEIGHT_UNIT else f"0.{part:017}" for part in parts)


def _condition(factors: Array) -> float:
    """The largest condition number, apart from the units of the coordinates."""
    return float(np.linalg.cond(factors / _column_sizes(factors)).max())


def _column_sizes(factors: Array) -> Array:
    return np.asarray(np.maximum(np.abs(factors).max(axis=-2, keepdims=True), floats.TINY))


def _form(factor: Array, problem: Problem) -> object:
    """The form F*F. Floats would lose a thin one's short axes, so that is multiplied exactly."""
    is_round = _condition(factor) < tuning.FLOAT_FORM_CONDITION
    if is_round and _column_sizes(factor).min() > floats.SAFE_LEAST:
        form = factor.conj().T @ factor
        form = (form + form.conj().T) / 2
        parts = [[[*map(repr, row)] for row in part.tolist()] for part in (form.real, form.imag)]
    else:
        powers = np.ceil(np.log10(_column_sizes(factor)[0])).astype(int)
        whole = np.rint(factor / 10.0**powers * 1e17)
        x, y = (fmpz_mat(part.astype(np.int64).tolist()) for part in (whole.real, whole.imag))
        real = x.transpose() * x + y.transpose() * y
        # Adding a unit in the last place keeps the form definite.
        for k in range(len(factor)):
            real[k, k] += 1
        exponents = (powers[:, None] + powers - 34).tolist()
        parts = [
            [
                [f"{n}e{e}" for n, e in zip(*rows, strict=True)]
                for rows in zip(part.tolist(), exponents, strict=True)
            ]
            for part in (real, x.transpose() * y - y.transpose() * x)
        ]
    return parts[0] if problem.system.is_real else {"real": parts[0], "imaginary": parts[1]}
