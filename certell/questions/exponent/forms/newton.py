"""Newton's equations for the barrier, and their damped solution.

Null forms belong to one inequality each, and are eliminated first. The scalars multiply the forms,
so the problem is convex in the forms alone, and only the scalars need damping.
"""

import numpy as np

from certell.questions.exponent import costs, tuning
from certell.questions.exponent.forms.hessians import DenseHessian, SparseHessian
from certell.questions.exponent.forms.jacobians import Jacobians, Vector
from certell.search.kernel.norms import Array


class Equations:
    """Those for −Σ log det(slack) − Σ log det(form) − Σ grip·log(weight), plus linear terms.

    `damp` factors them, and `solve` then gives the step for any further gradient.
    """

    def __init__(self, jacobians: Jacobians, grips: Array) -> None:
        self._jacobians, by_nulls, columns = jacobians, jacobians.by_nulls, jacobians.columns
        self._null_inverses = np.linalg.inv(by_nulls.mT @ by_nulls)
        # How the null forms make up for a step in each column.
        self._following = self._null_inverses @ (by_nulls.mT @ columns)
        if by_nulls.size:
            columns = columns - by_nulls @ self._following
        own = jacobians.system.packing.product(np.linalg.inv(jacobians.point.forms))
        sizes = len(own), own.shape[1], len(grips)
        is_sparse = costs.sparse_seconds(*sizes) < costs.dense_seconds(*sizes)
        kind = SparseHessian if is_sparse else DenseHessian
        self._hessian = kind(jacobians, columns.mT @ columns, own)
        self._diagonal = np.append(-jacobians.rate_bend, grips)

    def damp(self, gradient: Vector, damping: float) -> tuple[Vector, float]:
        """The step of Levenberg and Marquardt, and its damping, which is at least this one.

        It goes downhill also where the problem is concave, and changes the weights moderately.
        """
        while damping < tuning.MOST_DAMPING:
            if self._hessian.factor(self._diagonal + damping):
                step = self.solve(gradient)
                if np.abs(step.scalars[1:]).max(initial=0) <= tuning.LARGEST_CHANGE:
                    return step, damping
            damping *= tuning.DAMPING_RISE
        raise np.linalg.LinAlgError("no damping gives a step")

    def solve(self, gradient: Vector) -> Vector:
        jacobians, nulls = self._jacobians, gradient.nulls
        taken = jacobians.gathered((nulls[:, None] @ self._following)[:, 0], nulls)
        forms, scalars = self._hessian.solve(
            (taken.forms - gradient.forms).ravel(), taken.scalars - gradient.scalars
        )
        forms = forms.reshape(gradient.forms.shape)
        seen = jacobians.seen(forms, scalars)[..., None]
        nulls = self._null_inverses @ nulls[..., None] + self._following @ seen
        return Vector(forms, scalars, -nulls[..., 0])
