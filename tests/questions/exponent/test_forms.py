"""The search for many forms and for long laws, against finite differences and what must be kept."""

from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq

from certell import Family
from certell.questions.exponent import costs, tuning
from certell.questions.exponent.forms.inequalities import Inequalities, Packing
from certell.questions.exponent.forms.jacobians import Jacobians
from certell.questions.exponent.forms.newton import Equations
from certell.questions.exponent.forms.refining import refined
from certell.questions.exponent.laws import seeds
from certell.questions.exponent.laws.flows import Flows
from certell.questions.exponent.problem import Problem
from certell.trusted.check.exponent.claim import real_system
from tests.questions.exponent.oracles import hurwitz, law_rate


def solution(degree, functions, count):
    """Random forms, ties and null forms, at a rate that is high enough for them."""
    dice, family = np.random.default_rng(0), Family(hurwitz(2, 1), continuous=True)
    problem = Problem(real_system(family, {}), None, fmpq(1, 10), None)
    system = Inequalities(problem, Packing(2, degree), functions, count)
    noise = dice.uniform(-0.1, 0.1, (functions * count, degree + 1, degree + 1))
    point = system.untied(3.0, np.eye(degree + 1) + noise)
    weights = dice.uniform(-0.5, 1, point.weights.shape).clip(0) * (count > 1)
    weights[np.arange(len(weights)), system.own] = 0
    return system, replace(point, weights=weights, nulls=dice.uniform(0, 0.1, point.nulls.shape))


def barrier_gradient(system, point):
    jacobians = Jacobians(system, point, 1.0)
    gradient = jacobians.gradient(-jacobians.slacks)
    gradient.forms[:] -= system.packing.pack(np.linalg.inv(point.forms))
    return jacobians, gradient


@pytest.mark.parametrize("sparse_seconds", [0, np.inf])
@pytest.mark.parametrize("shape", [(1, 1, 1), (1, 1, 4), (2, 1, 3), (2, 2, 1)])
def test_a_newton_step_cancels_the_gradient(shape, sparse_seconds, monkeypatch):
    monkeypatch.setattr(costs, "sparse_seconds", lambda *_: sparse_seconds)
    monkeypatch.setattr(tuning, "TWIST_SHARE", 1)
    system, point = solution(*shape)
    jacobians, gradient = barrier_gradient(system, point)
    grips = np.zeros(np.count_nonzero(point.weights))
    step, damping = Equations(jacobians, grips).damp(gradient, 1.0)

    def moved(length):
        weights = point.weights.copy()
        weights[weights > 0] *= 1 + length * step.scalars[1:]
        forms = point.forms + length * system.packing.unpack(step.forms)
        rate, nulls = point.rate + length * step.scalars[0], point.nulls + length * step.nulls
        return replace(point, rate=rate, forms=forms, weights=weights, nulls=nulls)

    def value(at):
        return -np.linalg.slogdet([*at.forms, *system.slacks(at)])[1].sum()

    h = 1e-6
    assert (value(moved(h)) - value(moved(-h))) / (2 * h) == pytest.approx(gradient.dot(step))
    _, later = barrier_gradient(system, moved(h))
    later.scalars[1:] /= 1 + h * step.scalars[1:]
    later.scalars[:] += h * damping * step.scalars
    for before, after in zip(gradient, later, strict=True):
        assert (after - before) / h == pytest.approx(-before, abs=1e-3)


@pytest.mark.parametrize("degree", [1, 2])
def test_a_new_form_has_the_mean_slack_of_the_old_ones(degree, monkeypatch):
    monkeypatch.setattr("certell.questions.exponent.forms.refining.retied", lambda _, p, __: p)
    system, point = solution(degree, 1, 3)
    finer, split = refined(system, point, 0.5)
    assert finer.count == 5
    means = np.linalg.lstsq(point.forms.reshape(3, -1).T, split.forms.reshape(5, -1).T)[0].T
    assert means.min() > -1e-9
    expected = means @ system.slacks(point).reshape(2, 3, -1)
    assert finer.slacks(split).reshape(2, 5, -1) == pytest.approx(expected)


def test_a_repeated_law_is_cut_into_its_periods():
    letters, times = np.array([0, 1, 0, 1]), np.array([0.2, 0.9, 0.2, 0.9])
    parts = seeds.periods(Flows(hurwitz(3, 1)), letters, times)
    assert [(a.tolist(), b.tolist()) for a, b in parts] == [([1, 0], [0.9, 0.2])] * 2


def test_faster_chatter_is_nearer_to_the_mixture():
    matrices = hurwitz(3, 1)
    letters, times = np.array([1, 0, 1, 0, 1, 0]), np.array([1, 0.02, 0.02, 0.02, 0.02, 0.5])
    [faster] = seeds.faster_chatter(letters, times, 8)
    assert len(faster[0]) == 8
    assert np.bincount(*faster) == pytest.approx(np.bincount(letters, times))
    [faster] = seeds.faster_chatter(letters, times, 48)
    limit = law_rate([*matrices, matrices.mean(axis=0)], [(1, 1), (2, 0.08), (0, 0.5)])
    slow, fast = (
        law_rate(matrices, [*zip(*law, strict=True)]) for law in ((letters, times), faster)
    )
    assert abs(fast - limit) < 0.6 * abs(slow - limit)
