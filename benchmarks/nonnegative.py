"""Random non-negative pairs, dense and with 90% zeros, each in a fresh process."""

import numpy as np

import certell
from benchmarks.common import gap, in_own_process, report, timed

LIMITS = {100: 10, 500: 120}


def solve(d, zeros, s):
    """Entries are uniform floats in [0, 1), taken at their binary values."""
    dice = np.random.default_rng(1000 * d + s)
    pair = dice.random((2, d, d)) * (dice.random((2, d, d)) >= zeros)
    result, seconds = timed(certell.jsr, pair, time_limit=LIMITS[d])
    return result.is_exact, seconds, f"{result.vertices} vertices, gap {gap(result):.0e}"


def main():
    for d, limit in LIMITS.items():
        for zeros in (0, 0.9):
            runs = [in_own_process(solve, d, zeros, s) for s in range(3)]
            figure = "; ".join(f"{seconds:.1f} s, {line}" for (_, seconds, line), _ in runs)
            met = all(exact and s <= limit and mb <= 4096 for (exact, s, _), mb in runs)
            report(f"d = {d}, {zeros:.0%} zeros", figure, f"exact in {limit} s and 4 GB", met)


if __name__ == "__main__":
    main()
