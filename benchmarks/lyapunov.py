"""The invariant elliptic polytope of one Gaussian matrix, certification included."""

import certell
from benchmarks.common import gauss, report, timed


def main():
    for s in range(3):
        result, seconds = timed(certell.lyapunov_norm, gauss(100, s)[0])
        figure = f"{result.status}, {result.vertices} vertices, {seconds:.1f} s"
        met = result.is_exact and seconds <= 30
        report(f"lyapunov_norm, d = 100, seed {s}", figure, "exact in 30 s", met)


if __name__ == "__main__":
    main()
