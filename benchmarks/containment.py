"""Containment, norms and pruning at size. Every time includes certification.

Run `python -m benchmarks.containment`.
"""

from fractions import Fraction

import numpy as np

from benchmarks.common import report, timed
from certell import Ellipse, EllipticPolytope

MARGIN = Fraction(1, 10**8)


def gaussian(dimension, count):
    """One ellipse and `count` others, as complex vectors with standard normal parts."""
    parts = np.random.default_rng(1000 * dimension + count).normal(size=(2, count + 1, dimension))
    vectors = parts[0] + 1j * parts[1]
    return Ellipse(vectors[0]), vectors[1:]


def rosette(count):
    """The unit disc, and turned copies of one ellipse, so that each is a vertex."""
    turns = np.exp(1j * np.pi * np.arange(count) / count)
    axes = np.stack((turns.real, turns.imag), axis=1), np.stack((-turns.imag, turns.real), axis=1)
    return Ellipse([1, 0], [0, 1]), axes[0] + 0.5j * axes[1]


def decide(name, ellipse, vectors, expected, seconds):
    result, taken = timed(lambda: EllipticPolytope(vectors).contains(ellipse, "exact"))
    met = result.verdict == expected and taken <= seconds
    report(name, f"{result.verdict} in {taken:.2f} s", f"{expected} in {seconds} s", met)


def exact_decisions():
    for dimension, count, seconds in ((2, 10_000, 5), (3, 200, 10)):
        ellipse, vectors = gaussian(dimension, count)
        norm = EllipticPolytope(vectors).norm(ellipse)
        name = f"exact, Gaussian, d = {dimension}, N = {count}, 1e-8 from the boundary"
        decide(name, ellipse * ((1 - MARGIN) / norm.upper), vectors, "inside", seconds)
        decide(name, ellipse * ((1 + MARGIN) / norm.lower), vectors, "outside", seconds)
    disc, vectors = rosette(10_000)
    name = "exact, rosette, d = 2, N = 10000"
    decide(f"{name}, 1e-6 from the boundary", disc * "0.999999", vectors, "inside", 5)
    decide(f"{name}, every ellipse needed", disc * (1 - MARGIN), vectors, "inside", 5)


def norm_to(tolerance, dimension, count):
    ellipse, vectors = gaussian(dimension, count)
    norm, taken = timed(lambda: EllipticPolytope(vectors).norm(ellipse, tolerance))
    width = float(norm.upper / norm.lower - 1)
    report(
        f"norm of an ellipse, d = {dimension}, N = {count}",
        f"width {width:.1e} in {taken:.2f} s",
        f"{tolerance:g} in 5 s",
        width <= tolerance and taken <= 5,
    )


def pruning():
    vectors = gaussian(10, 1000)[1]
    pruned, taken = timed(lambda: EllipticPolytope(vectors).pruned())
    figure = f"{len(pruned)} kept, {len(pruned.undecided)} undecided, in {taken:.1f} s"
    report("pruned, d = 10, N = 1000", figure, "60 s", taken <= 60 and not pruned.undecided)


def main():
    exact_decisions()
    norm_to(1e-9, 25, 1000)
    norm_to(1e-30, 5, 50)
    pruning()


if __name__ == "__main__":
    main()
