"""Elliptic polytopes by the complex polytope test alone, beside those that corner cutting trims."""

from itertools import count, islice
from statistics import geometric_mean

import certell
from benchmarks.common import gauss, load_kernel, report, timed

DIMENSIONS, EACH = (3, 4, 6, 8, 10, 12), 4


def elliptic_families(d):
    """The Gaussian pairs whose best product has a non-real leading eigenvalue."""
    pairs = (gauss(d, s) for s in count())
    return (pair for pair in pairs if certell.jsr(pair).kind == "elliptic polytope")


def main():
    load_kernel()
    families = [pair for d in DIMENSIONS for pair in islice(elliptic_families(d), EACH)]
    seconds = []
    for test in ("complex-polytope", "corner-cutting"):
        runs = [timed(certell.jsr, pair, elliptic_test=test) for pair in families]
        seconds.append(geometric_mean(taken for _, taken in runs))
        print(
            f"  {test}: {sum(result.is_exact for result, _ in runs)} of {len(runs)} exact; "
            f"geometric means {geometric_mean(result.vertices for result, _ in runs):.1f} vertices "
            f"and {seconds[-1]:.3f} s",
            flush=True,
        )
    ratio = seconds[1] / seconds[0]
    report("the default, complex-polytope", f"{ratio:.1f}× as fast", "the faster", ratio >= 1)


if __name__ == "__main__":
    main()
