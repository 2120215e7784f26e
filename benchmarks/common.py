"""What the benchmarks share: the test families, timing, memory and reporting."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import certell

# Pairs gauss(d, s) whose polytopes have 3,000 to 23,000 vertices. That of (25, 1) is elliptic.
LARGE_PAIRS = (20, 1), (22, 0), (25, 0), (25, 1), (25, 7), (30, 0), (30, 2)


def gauss(d, s):
    """The benchmark pair: Gaussian matrices of 2-norm 1, as decimals of six places."""
    pair = np.random.default_rng(1000 * d + s).standard_normal((2, d, d))
    return [[[f"{x:.6f}" for x in row] for row in m / np.linalg.norm(m, 2)] for m in pair]


def timed(function, *args, **kwargs):
    """The function's result and the seconds that it took."""
    start = time.perf_counter()
    result = function(*args, **kwargs)
    return result, time.perf_counter() - start


def least_seconds(function, cases, runs=5):
    """The least time for each tuple of arguments. They take turns, as a machine's speed drifts."""
    rounds = [[timed(function, *case)[1] for case in cases] for _ in range(runs)]
    return [min(times) for times in zip(*rounds, strict=True)]


def peak_megabytes():
    """The largest resident size so far, of this process or of a finished child."""
    scopes = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    return max(resource.getrusage(scope).ru_maxrss for scope in scopes) / 1024


def report(name, figure, target, met):
    """Print one figure beside its target."""
    verdict = "met" if met else "MISSED"
    print(
        f"{name}: {figure} | target {target}: {verdict} | peak {peak_megabytes():.0f} MB",
        flush=True,
    )


def load_kernel():
    """Compile or load the kernel, which a process does once, so that no timing includes it."""
    from certell.search.kernel.compiled.machine_code import compile_kernel

    compile_kernel()
    certell.jsr(gauss(12, 2))


def _with_peak(function, arguments):
    return function(*arguments), peak_megabytes()


def in_own_process(function, *arguments):
    """The function's result and its peak memory in MB. Its loading of the kernel is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, arguments).result()


def gap(result):
    """The relative width of the bounds."""
    return float(result.upper / result.lower - 1)
