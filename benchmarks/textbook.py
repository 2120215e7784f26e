"""The baseline: the invariant polytope algorithm as first published (Guglielmi and Protasov 2013).

It is given the best product, solves one warm-started HiGHS program for each image, generation by
generation, and writes no certificate. A complex coefficient ranges over a regular 16-gon, so that
the test of an ellipse is one linear program too.
"""

from collections import deque
from functools import reduce

import highspy
import numpy as np

_PHASES = np.exp(2j * np.pi * np.arange(16) / 16)


class _Polytope:
    """min Σ c over c ≥ 0 with Σ c·column = point. Each solve starts from the last basis."""

    def __init__(self, size, is_complex):
        self.is_complex, self.count = is_complex, 0
        self.rows = np.arange(2 * size if is_complex else size, dtype=np.int32)
        self.highs = highspy.Highs()
        for option, value in {"output_flag": False, "presolve": "off", "threads": 1}.items():
            self.highs.setOptionValue(option, value)
        for _ in self.rows:
            self.highs.addRow(0, 0, 0, [], [])

    def _real(self, vector):
        return np.concatenate((vector.real, vector.imag)) if self.is_complex else vector

    def add(self, vertex):
        self.count += 1
        columns = [vertex, -vertex]
        if self.is_complex:
            columns = [phase * v for v in (vertex, vertex.conj()) for phase in _PHASES]
        for column in columns:
            self.highs.addCol(
                1, 0, highspy.kHighsInf, len(self.rows), self.rows, self._real(column)
            )

    def holds(self, point):
        target = self._real(point)
        self.highs.changeRowsBounds(len(self.rows), self.rows, target, target)
        self.highs.run()
        is_solved = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return is_solved and self.highs.getObjectiveValue() < 1 - 1e-8


def textbook(matrices, word):
    """The number of vertices of the invariant polytope of the word's leading eigenvector."""
    matrices = np.array(matrices, float)
    values, vectors = np.linalg.eig(
        reduce(lambda m, k: matrices[k] @ m, word, np.eye(len(matrices[0])))
    )
    leading = np.abs(values).argmax()
    steps = matrices / abs(values[leading]) ** (1 / len(word))
    is_complex = values[leading].imag != 0
    vertex = vectors[:, leading] if is_complex else vectors[:, leading].real
    polytope, images = _Polytope(len(vertex), is_complex), deque()
    for letter in word:
        polytope.add(vertex)
        images += [step @ vertex for k, step in enumerate(steps) if k != letter]
        vertex = steps[letter] @ vertex
    while images:
        if not polytope.holds(image := images.popleft()):
            polytope.add(image)
            images += list(steps @ image)
    return polytope.count
