"""Which forms a function has, and which of them are tied.

A tie of weight μ lets a form turn into another within a time of about 1/μ, as in a step of Euler's
method. So the best functions have chains of forms along the worst trajectories. `frequency` is the
unit of the weights: about how often such a trajectory switches.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from certell.questions.exponent import tuning
from certell.questions.exponent.forms.inequalities import Inequalities, Point
from certell.search.kernel.norms import Array

# From a solution and a frequency to a solution with more forms.
Growth = Callable[[Inequalities, Point, float], tuple[Inequalities, Point]]


def paired(system: Inequalities, point: Point, frequency: float) -> tuple[Inequalities, Point]:
    """Two copies of one form: the first for the most used mode, and the second for the others."""
    weights = np.zeros((system.problem.count, 2, 2))
    is_most_used = np.arange(len(weights)) == _stays(system, point).argmax()
    weights[is_most_used, 1, 0] = weights[~is_most_used, 0, 1] = 2 * frequency
    return _copies(system, point, weights)


def along_law(
    law: tuple[Array, Array], system: Inequalities, point: Point, frequency: float
) -> tuple[Inequalities, Point]:
    """A ring of copies of one form, each for an equal share of the law's period.

    In the modes that the law uses then, a form is tied to the one before. In the others, it is
    loosely tied to all.
    """
    (letters, times), modes, count = law, system.problem.count, tuning.RING_FORMS
    ends = np.cumsum(times) * (count / times.sum())
    reached = np.clip(np.append(0, ends)[:, None] - np.arange(count), 0, 1)
    shares = np.eye(modes)[letters].T @ np.diff(reached, axis=0)
    speed = min(count / times.sum(), count * frequency)
    is_used = shares > shares.max(axis=1, keepdims=True) * tuning.RING_SHARE
    chain, loose = np.roll(np.eye(count), -1, axis=1), (1 - np.eye(count)) / count
    return _copies(system, point, speed * np.where(is_used[..., None], chain, loose))


def _copies(system: Inequalities, point: Point, weights: Array) -> tuple[Inequalities, Point]:
    """Copies of a single form. Ties between them change no slack, so the rate is kept."""
    count = weights.shape[1]
    forms, nulls = (np.repeat(part, count, axis=0) for part in (point.forms, point.nulls))
    copied = Point(point.rate, forms, weights.reshape(-1, count), nulls)
    return Inequalities(system.problem, system.packing, 1, count), copied


def _stays(system: Inequalities, point: Point) -> Array:
    """In proportion to the time that the worst trajectories spend at each inequality.

    On the central path, the inverse slacks are the second moments of those trajectories.
    """
    moments = np.linalg.inv(system.slacks(point))
    return np.asarray((moments * point.forms[system.own]).sum(axis=(1, 2)))


def own_frequency(system: Inequalities, point: Point) -> float:
    """How often the worst trajectories would pass each form, if they passed all in turn."""
    passages = np.average(point.weights.sum(axis=1), weights=_stays(system, point))
    return float(passages / system.count)


def refined_count(count: int) -> int:
    return count + max(2, int(tuning.REFINED_SHARE * count))


def refined(system: Inequalities, point: Point, frequency: float) -> tuple[Inequalities, Point]:
    """Halve the steps that the worst trajectories use most. The point must be centred.

    Any mean of the forms satisfies the same mean of their inequalities, so the rate is kept.
    """
    modes, old, count = system.problem.count, system.count, refined_count(system.count)
    coarse = point.weights.reshape(modes, old, old)
    # Each form also counts as tied to itself, so that one without ties can be split.
    onward = coarse + frequency * np.eye(old)
    totals = onward.sum(axis=2)
    uses = _stays(system, point) * totals.ravel() ** tuning.PASSAGE_POWER
    weights, means = np.zeros((modes, count, count)), np.eye(count, old)
    weights[:, :old, :old] = coarse
    for new, inequality in enumerate(np.argsort(-uses)[: count - old], old):
        mode, form = divmod(inequality, old)
        total = totals[mode, form]
        mean = means[new] = (means[form] + onward[mode, form] / total) / 2
        weights[mode, form] = 0
        weights[mode, form, new] = 2 * total
        # Multiples of `mean` tie the new form to itself. They are free, and mend negative weights.
        mixtures = mean @ coarse - mean * coarse.sum(axis=2)
        free = (-mixtures[:, mean > 0] / mean[mean > 0]).max(axis=1, initial=0)
        if mixtures[mode].sum() + free[mode] < total:
            free[mode] += total
        weights[:, new, :old] = np.maximum(mixtures + free[:, None] * mean, 0)
    finer = Inequalities(system.problem, system.packing, 1, count)
    forms = np.tensordot(means, point.forms, 1)
    nulls = np.concatenate(means @ point.nulls.reshape(modes, old, point.nulls.shape[1]))
    split = Point(point.rate, forms, weights.reshape(-1, count), nulls)
    return finer, retied(finer, split, frequency)


def retied(system: Inequalities, point: Point, frequency: float) -> Point:
    """Each inequality keeps the ties that it relies on, and tries the one that promises most."""
    rows, weights = np.arange(len(system.own)), point.weights
    whiten = np.linalg.inv(np.linalg.cholesky(system.slacks(point)))[:, None]
    # What a unit of each weight adds to a slack, in a basis in which that is the identity.
    effects = whiten @ (point.forms - point.forms[system.own, None]) @ whiten.mT
    totals = weights.sum(axis=1, keepdims=True) + frequency
    # A weight below this is small beside the others, and hardly changes the slack.
    slight = tuning.SLIGHT_TIE / (np.linalg.norm(effects, axis=(2, 3)) + 2 / totals)
    is_kept = weights > np.minimum(tuning.KEPT_TIE * slight, tuning.SLIGHT_TIE * totals)
    promises = np.where(is_kept, -np.inf, slight * np.trace(effects, axis1=2, axis2=3))
    promises[rows, system.own] = -np.inf
    is_new = (np.arange(system.count) == promises.argmax(axis=1)[:, None]) & np.isfinite(promises)
    return replace(point, weights=np.where(is_kept, weights, is_new * slight))
