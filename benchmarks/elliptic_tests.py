"""Elliptic polytopes by the complex polytope test alone, beside those that corner cutting trims."""

from itertools import count, islice
from statistics import geometric_mean
from unittest.mock import patch

import certell
from benchmarks.common import gauss, load_kernel, report, timed
from certell.spectral import strict

DIMENSIONS, EACH, CORNERS = (3, 4, 6, 8, 10, 12), 4, (0, 8, 16)


def elliptic_families(d):
    """The Gaussian pairs whose best product has a non-real leading eigenvalue."""
    pairs = (gauss(d, s) for s in count())
    return (pair for pair in pairs if certell.jsr(pair).kind == "elliptic polytope")


def main():
    load_kernel()
    families = [pair for d in DIMENSIONS for pair in islice(elliptic_families(d), EACH)]
    seconds = {}
    for corners in CORNERS:
        with patch.object(strict, "CORNERS", corners):
            runs = [timed(certell.jsr, pair) for pair in families]
        seconds[corners] = geometric_mean(taken for _, taken in runs)
        name = f"polygons of {2 * corners} corners" if corners else "complex polytope test"
        print(
            f"  {name}: {sum(result.is_exact for result, _ in runs)} of {len(runs)} exact; "
            f"geometric means {geometric_mean(result.vertices for result, _ in runs):.1f} vertices "
            f"and {seconds[corners]:.3f} s",
            flush=True,
        )
    others = min(taken for corners, taken in seconds.items() if corners != strict.CORNERS)
    ratio = others / seconds[strict.CORNERS]
    report("the default test", f"{ratio:.1f}× as fast as the next", "the fastest", ratio >= 1)


if __name__ == "__main__":
    main()
