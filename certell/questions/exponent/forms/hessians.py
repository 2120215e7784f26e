"""The Hessian by the forms and the scalars, held in the two ways that suit large and small forms.

It is the sum of `grams`, with a matrix for each inequality by its own columns; of `own`, with one
for each form; and of a share of the twists. `factor` adds a diagonal for the scalars, and says
whether the sum is definite. Only then may `solve` be called.
"""

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dsyrk
from scipy.linalg.lapack import dpotrf, dpotrs, dtrtrs
from scipy.sparse.linalg import splu

from certell.questions.exponent import tuning
from certell.questions.exponent.forms.jacobians import Jacobians
from certell.search.kernel.norms import Array

# With these options SuperLU does what Cholesky's method does, and the signs of its pivots tell.
_DIAGONAL_PIVOTS = {"diag_pivot_thresh": 0, "relax": 1, "options": {"SymmetricMode": True}}


class DenseHessian:
    """The forms are eliminated once, so that each damping costs only a factor for the scalars."""

    def __init__(self, jacobians: Jacobians, grams: Array, own: Array) -> None:
        self._root = _root(_by_forms(jacobians, grams, own))
        self._mixed = self._divided(_mixed(jacobians, grams).T)
        self._scalars = dsyrk(-1.0, self._mixed, trans=True, lower=True)
        places, split = jacobians.places, -jacobians.places.shape[1]
        np.add.at(self._scalars, (places[..., None], places[:, None]), grams[:, split:, split:])
        self._diagonal = self._scalars.diagonal().copy()

    def factor(self, diagonal: Array) -> bool:
        np.fill_diagonal(self._scalars, self._diagonal + diagonal)
        self._scalar_root, has_failed = dpotrf(self._scalars, lower=True, clean=False)
        return not has_failed

    def solve(self, by_forms: Array, by_scalars: Array) -> tuple[Array, Array]:
        side = self._divided(by_forms)
        scalars = dpotrs(self._scalar_root, by_scalars - side @ self._mixed, lower=True)[0]
        return self._divided(side - self._mixed @ scalars, is_transposed=True), scalars

    def _divided(self, sides: Array, is_transposed: bool = False) -> Array:
        solved: Array = dtrtrs(self._root, sides, True, is_transposed, overwrite_b=True)[0]
        return solved


def _by_forms(jacobians: Jacobians, grams: Array, own: Array) -> Array:
    views = jacobians.views
    (rows, seen, count), length = views.shape, own.shape[1]
    grams = grams[:, : seen * length, : seen * length].reshape(rows, seen, length, -1)
    hessian = np.empty((count, length, count, length))
    for form in range(count):
        row, view = np.nonzero(views[..., form])
        shares = (views[row, view, form, None, None] * views[row]).reshape(-1, count)
        blocks = grams[row, view].transpose(1, 0, 2).reshape(length, -1, length)
        np.matmul(shares.T, blocks, out=hessian[form])
        hessian[form, :, form] += own[form]
    return hessian.reshape(count * length, -1)


def _mixed(jacobians: Jacobians, grams: Array) -> Array:
    """A row for each scalar, and the columns of the forms."""
    views, split = jacobians.views, -jacobians.places.shape[1]
    grams = grams[:, split:, :split].reshape(len(views), -split, views.shape[1], -1)
    rows, slots = np.nonzero(jacobians.places)
    mixed = np.empty((1 + len(rows), views.shape[2], grams.shape[3]))
    mixed[0] = np.tensordot(views, grams[:, 0], ([0, 1], [0, 1]))
    np.matmul(views[rows].mT, grams[rows, slots], out=mixed[1:])
    twisted = jacobians.twisted_scalars, jacobians.twisted_forms
    np.subtract.at(mixed, twisted, tuning.TWIST_SHARE * jacobians.twists)
    return mixed.reshape(len(mixed), -1)


def _root(hessian: Array) -> Array:
    """The lower Cholesky factor, with as small a ridge as rounding allows."""
    for ridge in tuning.RIDGES:
        np.fill_diagonal(hessian, hessian.diagonal() * (1 + ridge))
        root, has_failed = dpotrf(hessian.T, lower=True, clean=False)
        if not has_failed:
            return np.asarray(root)
    raise np.linalg.LinAlgError("the Hessian is singular")


class SparseHessian:
    """Each of many small forms is tied to few others, and elimination fills in little."""

    def __init__(self, jacobians: Jacobians, grams: Array, own: Array) -> None:
        views, places, entries = jacobians.views, jacobians.places, np.arange(own.shape[1])
        # The places of the unknowns: the ties, the forms in a good order, and at last the rate.
        forms = self._forms = places.max() + _order(views)[:, None] * len(entries) + entries
        size = 1 + places.max() + forms.size
        scalars = self._scalars = np.append(size - 1, np.arange(places.max()))
        # What each inequality sees of the unknowns, with a row for each of its columns.
        columns = np.arange(grams[..., 0].size).reshape(len(grams), -1)
        row, view, form = np.nonzero(views)
        in_view = columns[row[:, None], view[:, None] * len(entries) + entries]
        seen = _matrix(
            (columns.size, size),
            (views[row, view, form, None], in_view, forms[form]),
            (1.0, columns[:, -places.shape[1] :], scalars[places]),
        )
        local = _matrix((columns.size,) * 2, (grams, columns[..., None], columns[:, None]))
        twists = -tuning.TWIST_SHARE * jacobians.twists
        twisted = scalars[jacobians.twisted_scalars, None], forms[jacobians.twisted_forms]
        rest = _matrix(
            (size, size),
            (own, forms[..., None], forms[:, None]),
            (twists, *twisted),
            (twists, *twisted[::-1]),
        )
        self._matrix = (seen.T @ local @ seen + rest).tocsr().tocsc()
        self._diagonal = self._matrix.diagonal() * (1 + tuning.RIDGES[0])

    def factor(self, diagonal: Array) -> bool:
        self._matrix.setdiag(self._diagonal + np.bincount(self._scalars, diagonal))
        try:
            self._factors = splu(self._matrix, "NATURAL", **_DIAGONAL_PIVOTS)
        except RuntimeError:
            return False
        return bool((self._factors.U.diagonal() > 0).all())

    def solve(self, by_forms: Array, by_scalars: Array) -> tuple[Array, Array]:
        side = np.empty(len(self._diagonal))
        side[self._forms.ravel()], side[self._scalars] = by_forms, by_scalars
        solved = self._factors.solve(side)
        return solved[self._forms.ravel()], solved[self._scalars]


def _order(views: Array) -> Array:
    """The place of each form in an order of minimum degree."""
    shared = sparse.csc_array(views.any(axis=1).astype(float))
    graph = shared.T @ shared + sparse.eye_array(shared.shape[1])
    return np.asarray(splu(graph.tocsc(), "MMD_AT_PLUS_A", **_DIAGONAL_PIVOTS).perm_c)


def _matrix(shape: tuple[int, ...], *parts: tuple[Array | float, ...]) -> sparse.csr_array:
    """The sum of parts that each have values, their rows and their columns."""
    flat = ([array.ravel() for array in np.broadcast_arrays(*part)] for part in parts)
    values, rows, columns = map(np.concatenate, zip(*flat, strict=True))
    is_used = values != 0
    return sparse.csr_array((values[is_used], (rows[is_used], columns[is_used])), shape)
