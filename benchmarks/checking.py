"""The cost of checking large certificates, and how it grows with their rows."""

import numpy as np

import certell
from benchmarks.common import gauss, load_kernel, report, timed


def main():
    load_kernel()
    vertices, seconds, met = [], [], True
    for s in range(10):
        result = certell.jsr(gauss(20, s))
        if result.vertices <= 1000:
            continue
        _, taken = timed(certell.verify, result.certificate)
        share = result.check_seconds / (result.search_seconds + result.check_seconds)
        each = 1000 * taken / result.vertices
        met &= share <= 0.25 or each <= 0.5
        print(
            f"  gauss(20, {s}), {result.kind} with {result.vertices} vertices: "
            f"{each:.2f} ms a vertex, {share:.0%} of the time",
            flush=True,
        )
        if result.kind == "real polytope":
            vertices.append(result.vertices)
            seconds.append(taken)
    power = np.polyfit(np.log(vertices), np.log(seconds), 1)[0]
    figure = f"time ∝ vertices^{power:.2f} from {min(vertices)} to {max(vertices)} real vertices"
    report("checking", figure, "25% or 0.5 ms a vertex, and linear", met and power <= 1.15)


if __name__ == "__main__":
    main()
