"""Times tasks with the certell in the current folder. Requests and answers are lines of JSON.

Only certell's public names are used, so that any revision can run it. A task prepares its input
and returns the work to be timed. That returns a short text, which shows whether results changed.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np

import certell


def _tally(statuses):
    return ", ".join(f"{count} {name}" for name, count in sorted(Counter(statuses).items()))


def _command(*arguments, text=None):
    command = [sys.executable, "-m", "certell", *map(str, arguments), "--json"]
    return json.loads(subprocess.check_output(command, input=text, text=True))


def _vectors(dimension, count):
    parts = np.random.default_rng(1000 * dimension + count).normal(size=(2, count + 1, dimension))
    return parts[0] + 1j * parts[1]


def jsr(families, **options):
    return lambda: _tally(certell.jsr(family, **options).status for family in families)


def lyapunov_norm(matrices):
    return lambda: _tally(certell.lyapunov_norm(matrix).status for matrix in matrices)


def nonnegative(size, zeros):
    dice = np.random.default_rng(1000 * size)
    pair = dice.random((2, size, size)) * (dice.random((2, size, size)) >= zeros)
    return jsr([pair], time_limit=120)


def verify(families, question="jsr"):
    """Each revision checks the certificates that it writes itself."""
    return verify_given([getattr(certell, question)(family).certificate for family in families])


def verify_given(certificates):
    return lambda: _tally(certell.verify(certificate).status for certificate in certificates)


def process(family, times):
    text, arguments = json.dumps(family), ("jsr", "-", "--time-limit", 600)
    return lambda: _tally(_command(*arguments, text=text)["status"] for _ in range(times))


def batch(families):
    def work():
        with tempfile.TemporaryDirectory() as folder:
            lines = "\n".join(map(json.dumps, families))
            return f"{_command('batch', '-', '-o', folder, text=lines)['exact']} exact"

    return work


def point_norms(dimension, count, is_real):
    vectors = _vectors(dimension, count)[1:]
    polytope = certell.EllipticPolytope(vectors.real + 0j if is_real else vectors)
    points = np.random.default_rng(1).standard_normal((1000, dimension))
    return lambda: f"mean norm {np.mean(polytope.approx_norms(points, tolerance=1e-9)):.6f}"


def contains(dimension, count):
    first, *others = _vectors(dimension, count)
    ellipse, margin = certell.Ellipse(first), Fraction(1, 10**8)
    norm = certell.EllipticPolytope(others).norm(ellipse)
    near = ellipse * ((1 - margin) / norm.upper), ellipse * ((1 + margin) / norm.lower)
    return lambda: _tally(
        certell.EllipticPolytope(others).contains(each, "exact").verdict for each in near
    )


def ellipse_norm(dimension, count, tolerance):
    first, *others = _vectors(dimension, count)
    ellipse = certell.Ellipse(first)
    return lambda: f"{float(certell.EllipticPolytope(others).norm(ellipse, tolerance).upper):.6f}"


def pruned(dimension, count):
    vectors = _vectors(dimension, count)[1:]
    return lambda: f"{len(certell.EllipticPolytope(vectors).pruned())} kept"


def many_maxima(n):
    return lambda: f"{len(certell.constructions.many_maxima(n).verify().values)} maxima"


def half_factor(epsilon):
    return lambda: f"{float(certell.constructions.half_factor(epsilon).upper):.4f}"


@cache
def _prepared(request):
    task, arguments = json.loads(request)
    return globals()[task](**arguments)


def main():
    if Path(certell.__file__).resolve().parents[1] != Path.cwd().resolve():
        sys.exit(f"the wrong certell was imported: {certell.__file__}")
    for request in sys.stdin:
        try:
            work = _prepared(request)
            start = time.perf_counter()
            answer = work(), time.perf_counter() - start
        except Exception as error:
            answer = f"{type(error).__name__}: {error}"[:200], None
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
