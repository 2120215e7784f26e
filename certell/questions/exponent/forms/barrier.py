"""An interior-point method for the least rate at which the inequalities hold.

It minimises sharpness·rate − Σ log det(slack), plus terms that keep forms and weights in bounds,
by Newton's method. Every iterate is a solution.
"""

from dataclasses import replace
from math import inf

import numpy as np

from certell.questions.exponent import costs, tuning
from certell.questions.exponent.forms.inequalities import Inequalities, Point
from certell.questions.exponent.forms.jacobians import Jacobians, Vector
from certell.questions.exponent.forms.newton import Equations


class Barrier:
    """It keeps the ties of its first point. A weight below `frequency` counts as small."""

    def __init__(self, system: Inequalities, point: Point, frequency: float = 1.0) -> None:
        self.system, self.point, self._ties = system, point, np.nonzero(point.weights)
        packing, rows, forms = system.packing, len(system.own), point.forms
        # A price and a logarithm hold each weight near its first value, until the rate needs more.
        totals, weights = point.weights.sum(axis=1) + frequency, point.weights[self._ties]
        self._weight_prices = tuning.WEIGHT_GRIP / totals[self._ties[0]]
        self._grips = np.maximum(self._weight_prices * weights, tuning.LEAST_GRIP)
        # These prices fix the forms' scale, which is otherwise free, near that of the first ones.
        typical = forms if system.functions > 1 else forms.mean(axis=0)
        self._form_prices = np.linalg.inv(typical) * (1 + rows / len(forms))
        self._sharpness, self._current_value, self._damping = 0.0, inf, 0.0
        self.step_seconds = costs.newton_seconds(
            rows, len(forms), packing.length, packing.nulls.shape[1], len(weights)
        )

    @property
    def remaining_gain(self) -> float:
        """At the minimum for a convex problem, at most this much is left to gain."""
        return self.system.packing.size * len(self.system.own) / self._sharpness

    def start(self, margin: float, gain: float = 0.0) -> bool:
        """Raise the rate by the margin, or by more until the inequalities hold.

        The `remaining_gain` is then as given, or else as suits that rise.
        """
        rows, first = len(self.system.own), self.point
        for _ in range(tuning.MOST_STARTING_RATES):
            self.point = replace(first, rate=first.rate + margin)
            self._sharpness = self.system.packing.size * rows / (gain or rows * margin)
            self._current_value = self._value(self.point)
            if self._current_value < inf:
                return True
            margin *= 3
        return False

    def sharpen(self, factor: float) -> None:
        self._sharpness *= factor
        self._current_value = self._value(self.point)

    def step(self) -> float:
        """One Newton step. Returns its decrement: small near the minimum, inf if floats fail."""
        try:
            decrement, step, bend = self._direction()
        except np.linalg.LinAlgError:
            return inf
        length = 1.0
        while decrement > tuning.LEAST_DECREMENT and length > tuning.SHORTEST_NEWTON_STEP:
            trial = self._moved((length, step), *((length**2, part) for part in bend))
            value, wanted = self._value(trial), tuning.SUFFICIENT_DECREASE * length * decrement
            if value < self._current_value - wanted:
                self.point, self._current_value = trial, value
                if length >= tuning.GOOD_NEWTON_STEP:
                    self._damping /= tuning.DAMPING_FALL
                return decrement
            length /= 2
        return 0.0 if abs(decrement) < 1 else inf

    def _value(self, point: Point) -> float:
        try:
            roots = np.linalg.cholesky(np.concatenate([point.forms, self.system.slacks(point)]))
        except np.linalg.LinAlgError:
            return inf
        weights = point.weights[self._ties]
        value = (
            self._sharpness * point.rate
            + (self._form_prices * point.forms).sum()
            + self._weight_prices @ weights
            - self._grips @ np.log(weights)
            - 2 * np.log(np.diagonal(roots, axis1=1, axis2=2)).sum()
        )
        return float(value) if np.isfinite(value) else inf

    def _direction(self) -> tuple[float, Vector, list[Vector]]:
        """The decrement, the step and, if there are ties, a correction of second order.

        Weights times forms bend the slacks along the step, and the correction straightens them.
        """
        system, point, unit = self.system, self.point, self.remaining_gain
        jacobians = Jacobians(system, point, unit)
        gradient = jacobians.gradient(-jacobians.slacks)
        gradient.forms[:] += system.packing.pack(self._form_prices - np.linalg.inv(point.forms))
        gradient.scalars[0] += self._sharpness * unit
        gradient.scalars[1:] += self._weight_prices * point.weights[self._ties] - self._grips
        equations = Equations(jacobians, self._grips)
        step, self._damping = equations.damp(gradient, max(self._damping, tuning.LEAST_DAMPING))
        if not len(self._grips):
            return -gradient.dot(step), step, []
        near = 1 / (2 * tuning.LARGEST_CHANGE)
        ahead, behind = (system.slacks(self._moved((length, step))) for length in (near, -near))
        bend = (ahead + behind - 2 * jacobians.slacks) / (2 * near**2)
        return -gradient.dot(step), step, [equations.solve(jacobians.gradient(bend))]

    def _moved(self, *steps: tuple[float, Vector]) -> Point:
        """The point after so much of each step."""
        point, weights = self.point, self.point.weights.copy()
        forms, scalars, nulls = (
            np.asarray(sum(length * step[k] for length, step in steps)) for k in range(3)
        )
        weights[self._ties] *= np.maximum(1 + scalars[1:], tuning.LEAST_WEIGHT_FACTOR)
        return Point(
            point.rate + float(scalars[0]) * self.remaining_gain,
            point.forms + self.system.packing.unpack(forms),
            weights,
            point.nulls + nulls,
        )
