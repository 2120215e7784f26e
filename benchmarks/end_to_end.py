"""`jsr`, with its product search and its certificate, beside the textbook algorithm."""

from statistics import geometric_mean

import certell
from benchmarks.common import gauss, load_kernel, report, timed
from benchmarks.textbook import textbook


def main():
    load_kernel()
    ratios = []
    for d in (12, 14, 15):
        for s in range(5):
            matrices = gauss(d, s)
            result, ours = timed(certell.jsr, matrices)
            if not result.is_exact:
                raise SystemExit(f"gauss({d}, {s}) is not exact: {result}")
            count, theirs = timed(textbook, matrices, result.products[0])
            ratios.append(theirs / ours)
            print(
                f"  gauss({d}, {s}), {result.kind}: {ours:.3f} s and {result.vertices} vertices; "
                f"textbook {theirs:.2f} s and {count}: {ratios[-1]:.1f}×",
                flush=True,
            )
    mean = geometric_mean(ratios)
    figure = f"{mean:.1f}× the textbook algorithm (from {min(ratios):.1f}× to {max(ratios):.0f}×)"
    report("geometric mean over gauss(12, 14 and 15, 0…4)", figure, "20×", mean >= 20)


if __name__ == "__main__":
    main()
