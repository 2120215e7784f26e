"""The constructions: many_maxima(2…14), and a complex-polytope factor below 0.501."""

from fractions import Fraction

from benchmarks.common import report, timed
from certell.constructions import half_factor, many_maxima


def main():
    for n in range(2, 15):
        # Building includes one run of the checker; the second run shows the checker's share.
        polyhedron, seconds = timed(many_maxima, n)
        claim, check_seconds = timed(polyhedron.verify)
        report(
            f"many_maxima({n})",
            f"{len(claim.values)} maxima, {claim.facets} inequalities, built and verified in "
            f"{seconds:.2f} s (verification alone {check_seconds:.2f} s)",
            f"≥ {2 ** (n - 2)} maxima, < {2 * n} facets, 60 s",
            len(claim.values) >= 2 ** (n - 2) and claim.facets < 2 * n and seconds <= 60,
        )
    example, seconds = timed(half_factor, "0.0005")
    report(
        "complex-polytope factor",
        f"≤ {float(example.upper):.6f} with {len(example.polytope.ellipses)} segments, "
        f"in {seconds:.2f} s",
        "< 0.501",
        example.upper < Fraction("0.501"),
    )


if __name__ == "__main__":
    main()
