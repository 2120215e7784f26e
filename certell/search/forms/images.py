"""Forms that are images of the unit ball, added until they cover their own images.

This is the invariant polytope algorithm with ellipsoids as vertices. It is also a tree of norms in
which a branch may end under other branches, and not only under the root, so it is far smaller.
"""

import numpy as np

from certell.search.forms import tuning
from certell.search.forms.body import Forms
from certell.search.forms.covers import TERMS, covers, pricing_seconds
from certell.search.forms.minimax import eigen_seconds
from certell.search.kernel.norms import Array
from certell.trusted.problems.word import Word


class ImageForms:
    """Condition c is about AᵀQA/scale², for the matrix of `edges[c]` and the form `targets[c]`.

    That image lies below the combination `weights[c]` of the forms `columns[c]`. The condition
    holds once those weights add up to at most 1. Form p is the identity, at the node p.

    >>> pair, loops = np.array([[[1, 1], [0, 1]], [[0.6, 0], [0.6, 0.6]]]), np.zeros(2, int)
    >>> search = ImageForms(pair, loops, loops, scale=1.32)
    >>> while not search.is_closed:
    ...     _ = search.advance()
    >>> bool(search.found().rates(pair).max() <= 1.32)
    True
    """

    def __init__(self, steps: Array, sources: Array, ends: Array, scale: float) -> None:
        """Edge e has the matrix `steps[e]`, and leads from the node `sources[e]` to `ends[e]`."""
        self.steps, self._sources, self._ends, self.scale = steps, sources, ends, scale
        self._identity = np.eye(steps.shape[1])
        self.forms = np.empty((0, *self._identity.shape))
        # For each form: its node, the letters of its word, and the condition whose image it is.
        self.nodes = self.depths = self._origins = self.edges = self.targets = np.empty(0, np.intp)
        self.columns, self.weights = np.empty((0, TERMS), np.intp), np.empty((0, TERMS))
        # A guess at each condition's least sum of weights; infinite if it was never measured.
        self._sizes = np.empty(0)
        nodes = np.arange(int(ends.max()) + 1)
        self._add(np.tile(self._identity, (len(nodes), 1, 1)), nodes, 0 * nodes, 0 * nodes - 1)

    @property
    def is_closed(self) -> bool:
        return not (self._sizes > 1).any()

    def found(self) -> Forms:
        """The forms as they stand. If they are closed, their rate is below the scale."""
        factors = np.linalg.cholesky(self.forms).mT
        columns, weights = self.columns.copy(), self.weights.copy()
        return Forms(factors, self.nodes, self.edges, self.targets, weights, 0, columns)

    def word_to(self, form: int) -> Word:
        """The word whose product takes the form to the unit ball."""
        letters = []
        while (origin := self._origins[form]) >= 0:
            letters.append(int(self.edges[origin]))
            form = self.targets[origin]
        return tuple(letters)

    def rescale(self, scale: float) -> None:
        """Each cover stays true with other weights, so only those that now exceed 1 reopen."""
        factor, self.scale = (self.scale / scale) ** 2, scale
        self.forms *= (factor**self.depths)[:, None, None]
        self.weights *= factor ** (self.depths[self.targets, None] + 1 - self.depths[self.columns])
        self._sizes = np.where(np.isinf(self._sizes), np.inf, self.weights.sum(axis=1))

    def advance(self) -> float:
        """Measure the new images and the largest open ones; the largest outside become forms.

        Returns the nominal cost.
        """
        each = eigen_seconds(self.steps) + pricing_seconds(self.forms)
        affordable = 1 + int(tuning.IMAGE_ROUND_SECONDS / each)
        quota = max(2, min(int(tuning.ADDED_SHARE * len(self.forms)), affordable))
        waiting = np.flatnonzero(self._sizes > 1)
        count = quota + min(np.isinf(self._sizes).sum(), tuning.FRESH_PER_ADDED * affordable)
        batch = waiting[np.argsort(-self._sizes[waiting], kind="stable")[:count]]
        images, nodes = self._images(batch), self._sources[self.edges[batch]]
        found = covers(images, nodes, self.forms, self.nodes)
        self.columns[batch], self.weights[batch] = found.columns, found.weights
        sums = found.weights.sum(axis=1)
        guesses = np.maximum(np.sqrt(sums * found.least), np.nextafter(1, 2))
        self._sizes[batch] = np.where(sums > 1, guesses, sums)
        outside = np.flatnonzero(sums > 1)
        chosen = outside[np.argsort(-self._sizes[batch[outside]], kind="stable")[:quota]]
        self._keep(batch[chosen], images[chosen])
        return found.seconds + 2e-8 * self.weights.size + 1e-9 * self.forms.size

    def _images(self, conditions: Array) -> Array:
        """Each is a little too large, which keeps it definite and leaves room for rounding."""
        steps = self.steps[self.edges[conditions]] / self.scale
        images = steps.mT @ self.forms[self.targets[conditions]] @ steps
        sizes = np.maximum(np.trace(images, axis1=1, axis2=2), 1)[:, None, None]
        return np.asarray((images + images.mT) / 2 + tuning.PADDING * sizes * self._identity)

    def _keep(self, conditions: Array, images: Array) -> None:
        """The images become forms, and so cover themselves."""
        self.columns[conditions] = len(self.forms) + np.arange(len(images))[:, None]
        self.weights[conditions], self._sizes[conditions] = np.eye(1, TERMS), 1
        depths = self.depths[self.targets[conditions]] + 1
        self._add(images, self._sources[self.edges[conditions]], depths, conditions)

    def _add(self, forms: Array, nodes: Array, depths: Array, origins: Array) -> None:
        places, edges = np.nonzero(nodes[:, None] == self._ends)
        self.edges = np.concatenate([self.edges, edges])
        self.targets = np.concatenate([self.targets, len(self.forms) + places])
        self.columns = np.concatenate([self.columns, np.zeros((len(edges), TERMS), np.intp)])
        self.weights = np.concatenate([self.weights, np.zeros((len(edges), TERMS))])
        self._sizes = np.concatenate([self._sizes, np.full(len(edges), np.inf)])
        self.forms = np.concatenate([self.forms, forms])
        self.nodes = np.concatenate([self.nodes, nodes])
        self.depths = np.concatenate([self.depths, depths])
        self._origins = np.concatenate([self._origins, origins])
