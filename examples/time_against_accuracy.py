"""What does each method pay for a certified enclosure of a given width?

"conic" is the paper's corner cutting, with a conic solver for each corner. "corner-cutting" uses
certell's simplex kernel instead. Times include the checker.
"""

import numpy as np

from certell import Ellipse, EllipticPolytope
from examples.datasets import datasets
from examples.experiment import cpu_timed, panels, run

MARKERS = {
    "conic": "s",
    "projection": "^",
    "mixed": "v",
    "corner-cutting": "o",
    "auto": "+",
    "exact": "x",
    "complex-polytope": "D",
    "gram": "P",
}
LABELS = {
    "conic": "conic (the paper's corner cutting)",
    "corner-cutting": "corner-cutting (simplex kernel)",
    "exact": "exact (d = 3 only)",
}
# These solve one convex problem, whatever the tolerance.
ONE_STEP = ("complex-polytope", "gram")


def measure(sample, method, tolerance):
    """The seconds taken, and the relative width of the certified bounds."""
    polytope, ellipse = EllipticPolytope(sample.vertices), Ellipse(sample.targets[0])
    norm, seconds = cpu_timed(polytope.norm, ellipse, tolerance, method=method)
    return seconds, float(norm.upper / norm.lower - 1)


def experiment(quick):
    """Processor time against certified accuracy, for each method."""
    named, rows = datasets(quick), []
    tolerances = (1e-2,) if quick else (1e-2, 1e-4, 1e-6, 1e-8)
    xlabel = "certified relative width (median)"
    figure, row = panels(named, xlabel, "processor seconds (median)", xscale="log", yscale="log")
    for axes, (name, samples) in zip(row, named.items(), strict=True):
        small = [s for s in samples if 3 <= s.dimension <= 10 and len(s.vertices) <= 100]
        small = small[:: max(1, len(small) // 12)]
        results = {}
        for method, marker in MARKERS.items():
            chosen = [s for s in small if method != "exact" or s.dimension == 3]
            if not chosen:
                continue
            measure(chosen[0], method, 0.1)  # The first call loads the solver.
            asked = tolerances[-1:] if method in ONE_STEP else tolerances
            results[method] = np.array([[measure(s, method, t) for s in chosen] for t in asked])
            seconds, widths = np.median(results[method], axis=1).T
            axes.plot(widths, seconds, marker=marker, label=LABELS.get(method, method))
        axes.invert_xaxis()
        for k, tolerance in enumerate(tolerances):
            conic = results["conic"][k, :, 0]
            rows.append({"dataset": name, "tolerance": f"{tolerance:.0e}"})
            for method in ("projection", "mixed", "corner-cutting"):
                ratios = results[method][k, :, 0] / conic
                wins = f"faster in {np.sum(ratios < 1)} of {len(small)}"
                rows[-1][f"{method} / conic"] = f"{np.median(ratios):.2f}, {wins}"
    figure.legend(
        *row[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, fontsize=9
    )
    figure.set_figheight(4.8)
    figure.suptitle("Time to enclose the norm of an ellipse; further right is more accurate")
    return figure, rows


if __name__ == "__main__":
    run(experiment, "time-against-accuracy")
