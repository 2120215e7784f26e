"""Covering a form X by others: weights λ ≥ 0 with X ⪯ Σ λ_l·Q_l, whose sum is below 1.

Each X is a small semidefinite program. An interior point method solves a batch of them at once.
Each starts with three forms, and each step adds the one that the dual point rates highest.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from certell.search.floats import NOISE, TINY
from certell.search.forms import tuning
from certell.search.forms.minimax import eigen_seconds
from certell.search.kernel.norms import Array

TERMS = 3 + tuning.COVER_STEPS


@dataclass
class Covers:
    """Form k lies below the combination `weights[k]` of the forms `columns[k]`.

    No combination with a sum below `least[k]` covers it. `seconds` is the nominal cost.
    """

    columns: Array
    weights: Array
    least: Array
    seconds: float


def covers(images: Array, nodes: Array, forms: Array, form_nodes: Array) -> Covers:
    """Cover each image by forms of its own node. Form p must be the identity, at the node p."""
    count = len(images)
    columns, weights = nodes[:, None].repeat(TERMS, axis=1), np.zeros((count, TERMS))
    weights[:, 0] = np.linalg.eigvalsh(images)[:, -1]
    seconds = tuning.COVER_CALL + count * eigen_seconds(images) / 2
    found = Covers(columns, weights, np.zeros(count), seconds)
    if (weights[:, 0] > 1).any():
        # Where floats break down, the covers that were found before still hold.
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            _improve(found, images, nodes, _Pool(forms, form_nodes))
    return found


def _improve(found: Covers, images: Array, nodes: Array, pool: "_Pool") -> None:
    """Lower each sum of weights until it is at most 1, or cannot be."""
    rows = np.flatnonzero(found.weights[:, 0] > 1)
    chosen, trial = pool.first_covers(images[rows], nodes[rows], found.weights[rows, 0])
    for width in range(1 + chosen.shape[1], 1 + TERMS):
        own = images[rows]
        each = eigen_seconds(images) * (0.8 + width / 10) + pricing_seconds(pool.forms)
        found.seconds += tuning.COVER_CALL + len(rows) * each
        slack = (trial[:, None] @ pool.rows[chosen]).reshape(own.shape) - own
        frames = np.linalg.inv(np.linalg.cholesky(slack))
        dual = _flat(frames.mT @ frames)
        prices = pool.prices(dual, nodes[rows])
        least = np.vecdot(dual, _flat(own)) / prices.max(axis=1)
        found.least[rows] = np.fmax(found.least[rows], least)
        chosen, trial = _with_dearest(chosen, trial, prices)
        trial = _newton_step(frames[:, None] @ pool.forms[chosen] @ frames.mT[:, None], trial)
        is_better = trial.sum(axis=1) < found.weights[rows].sum(axis=1)
        found.columns[rows[is_better], :width] = chosen[is_better]
        found.weights[rows[is_better], :width] = trial[is_better]
        # A huge dual point means that the slack is about to be lost in rounding.
        is_open = (trial.sum(axis=1) > 1) & (least < 1) & (dual.max(axis=1) < tuning.LARGEST_DUAL)
        rows, chosen, trial = rows[is_open], chosen[is_open], trial[is_open]
        if not len(rows):
            return


def pricing_seconds(forms: Array) -> float:
    """The nominal cost of rating all the forms for one image."""
    return 4e-9 * len(forms) + 1e-10 * forms.size


def _flat(matrices: Array) -> Array:
    return matrices.reshape(len(matrices), -1)


class _Pool:
    """The forms to choose from."""

    def __init__(self, forms: Array, nodes: Array) -> None:
        self.forms, self.rows, self.nodes = forms, _flat(forms), nodes

    def prices(self, duals: Array, nodes: Array) -> Array:
        """The inner product of each dual point with each form; 0 with those of another node."""
        return np.where(self.nodes == nodes[:, None], duals @ self.rows.T, 0)

    def first_covers(self, images: Array, nodes: Array, norms: Array) -> tuple[Array, Array]:
        """The identity, the form that is largest where the image is, and the form nearest to it."""
        shifted = tuning.COVER_ROOM * norms[:, None, None] * self.forms[0] - images
        focus = np.linalg.matrix_power(np.linalg.inv(shifted), 2)
        largest = self.prices(_flat(focus), nodes).argmax(axis=1)
        distances = np.vecdot(self.rows, self.rows) - 2 * self.prices(_flat(images), nodes)
        nearest = np.where(self.nodes == nodes[:, None], distances, np.inf).argmin(axis=1)
        chosen = np.stack([nodes, largest, nearest], axis=1)
        frames = np.linalg.inv(np.linalg.cholesky(self.forms[chosen].sum(axis=1)))
        needed = np.linalg.eigvalsh(frames @ images @ frames.mT)[:, -1:]
        return chosen, (tuning.COVER_ROOM * needed).repeat(3, axis=1)


def _with_dearest(chosen: Array, weights: Array, prices: Array) -> tuple[Array, Array]:
    """One more form for each image, with a weight that hardly disturbs the others."""
    others = prices.copy()
    np.put_along_axis(others, chosen, 0, axis=1)
    is_new = others.max(axis=1) > 0
    dearest = np.where(is_new, others.argmax(axis=1), chosen[:, 0])[:, None]
    weight = tuning.ENTERING_SHARE / np.maximum(prices.max(axis=1, keepdims=True), 1)
    return np.hstack([chosen, dearest]), np.hstack([weights, weight])


def _newton_step(forms: Array, weights: Array) -> Array:
    """Lower t·Σλ − log det(slack) − Σ log λ, in coordinates in which the slack is the identity.

    The unknowns are the relative changes of the weights. The t is a multiple of the one for which
    the present weights are most nearly best.
    """
    count, width, size, _ = forms.shape
    terms = forms.reshape(count, width, -1) * weights[:, :, None]
    pull = terms[:, :, :: size + 1].sum(axis=2) + 1
    # A form may be chosen twice, and then only the diagonal keeps the system regular.
    curvature = terms @ terms.mT * (1 + NOISE * np.eye(width)) + np.eye(width)
    solved = np.linalg.solve(curvature, np.stack([pull, weights], axis=2))
    centring, lowering = solved[..., 0], solved[..., 1]
    present = np.vecdot(weights, centring) / np.vecdot(weights, lowering)
    t = tuning.COVER_HASTE * np.maximum(present, 1 / weights.sum(axis=1))
    changes = centring - t[:, None] * lowering
    of_slack = np.linalg.eigvalsh((changes[:, None] @ terms).reshape(count, size, size))
    slopes = np.hstack([of_slack, changes])
    lengths = np.array(tuning.COVER_LENGTHS) / np.maximum(-slopes.min(axis=1), TINY)[:, None]
    values = lengths * (t * np.vecdot(weights, changes))[:, None]
    values -= np.log1p(lengths[:, :, None] * slopes[:, None]).sum(axis=2)
    best = np.take_along_axis(lengths, values.argmin(axis=1)[:, None], axis=1)
    return np.asarray(weights * (1 + best * changes))
