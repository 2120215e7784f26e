"""The derivatives of the slacks.

The unknowns are the packed forms, the *scalars* and the null forms. The scalars are the rate and
then the weights of the ties, each in a unit of its own size.
"""

from typing import NamedTuple

import numpy as np

from certell.questions.exponent.forms.inequalities import Inequalities, Point
from certell.search.kernel.norms import Array


class Vector(NamedTuple):
    """A gradient or a step. The first scalar is the rate."""

    forms: Array
    scalars: Array
    nulls: Array

    def dot(self, other: "Vector") -> float:
        return float(sum(np.vdot(mine, its) for mine, its in zip(self, other, strict=True)))


class Jacobians:
    """How each slack moves, in a basis in which it is the identity.

    An inequality sees the forms through two *views*: its own form and, if there are others, its
    mixture. Its `columns` are for the views and then for its scalars, which are at `places`.
    """

    def __init__(self, system: Inequalities, point: Point, rate_unit: float) -> None:
        packing, forms, own = system.packing, point.forms, system.own
        self.system, self.point, self.slacks = system, point, system.slacks(point)
        self._whiten = whiten = np.linalg.inv(np.linalg.cholesky(self.slacks))
        views = [np.eye(len(forms))[own], system.mixtures(point.weights)]
        self.views = np.stack(views[: len(forms)], axis=1)
        # Rows are filled up with ties of weight 0, which add nothing wherever they are put.
        is_tied = point.weights > 0
        ties = np.argsort(~is_tied, axis=1, kind="stable")[:, : is_tied.sum(axis=1).max()]
        weights = np.take_along_axis(point.weights, ties, axis=1)
        self.places = np.zeros((len(own), 1 + ties.shape[1]), int)
        self.places[:, 1:][weights > 0] = 1 + np.arange(is_tied.sum())

        left, right = (whiten @ motion.mT for motion in system.motions(point.rate))
        is_switch, speed = system.is_switch[:, None, None], rate_unit * system.switch_speed
        faster = np.where(is_switch, -speed * left, 2 * packing.degree * rate_unit * whiten)
        by_rate = faster @ forms[own] @ right.mT
        by_ties = whiten[:, None] @ (forms[ties] - forms[own, None]) @ whiten.mT[:, None]
        is_alone = len(forms) == packing.degree == 1
        plain = np.empty((len(own), packing.length, 0)) if is_alone else packing.product(whiten)
        parts = [
            *(packing.product(left, right), plain)[: len(forms)],
            packing.pack(by_rate)[..., None],
            (weights[..., None] * packing.pack(by_ties)).mT,
        ]
        self.columns = np.concatenate(parts, axis=2)
        self.by_nulls = plain @ packing.nulls if packing.degree > 1 else plain[..., :0]
        # The traces of the second derivatives. The *twists* are those by a scalar and a form.
        self.rate_bend = -speed * np.trace(by_rate[system.is_switch].sum(axis=0))
        rows, others = np.nonzero(is_tied)
        twists = point.weights[rows, others, None] * packing.pack(whiten.mT @ whiten)[rows]
        self.twists = np.concatenate([packing.pack(faster.mT @ right), twists, -twists])
        self.twisted_scalars = np.concatenate([0 * own, *[1 + np.arange(len(rows))] * 2])
        self.twisted_forms = np.concatenate([own, others, own[rows]])

    def gradient(self, errors: Array) -> Vector:
        """That of half the sum of the squared errors in the slacks, in this basis."""
        packed = self.system.packing.pack(self._whiten @ errors @ self._whiten.mT)[:, None]
        return self.gathered((packed @ self.columns)[:, 0], (packed @ self.by_nulls)[:, 0])

    def gathered(self, local: Array, nulls: Array) -> Vector:
        """A gradient, from the part that each inequality has in its columns."""
        split, views = -self.places.shape[1], self.views.reshape(-1, self.views.shape[2])
        forms = views.T @ local[:, :split].reshape(len(views), -1)
        return Vector(forms, np.bincount(self.places.ravel(), local[:, split:].ravel()), nulls)

    def seen(self, forms: Array, scalars: Array) -> Array:
        """A step, as each inequality sees it in its columns."""
        views = self.views.reshape(-1, len(forms)) @ forms
        return np.concatenate([views.reshape(len(self.views), -1), scalars[self.places]], axis=1)
