"""How long do a Lyapunov norm and a joint spectral radius take, by dimension?"""

from statistics import median

from matplotlib.colors import LogNorm

import certell
from examples.datasets import nonreal_family
from examples.experiment import cpu_timed, panels, run

TIME_LIMIT = 8


def experiment(quick):
    """Processor time by dimension, checker included."""
    tasks = {
        "Lyapunov norm of one matrix": (certell.lyapunov_norm, 1, (2, 5, 10, 25, 50, 75, 100)),
        "JSR of a pair": (certell.jsr, 2, (2, 4, 6, 9, 12, 15, 18)),
    }
    figure, row = panels(tasks, "dimension", "processor seconds", yscale="log")
    colours, rows, crosses = LogNorm(1, 3000), [], []
    for axes, (name, (solve, count, dimensions)) in zip(row, tasks.items(), strict=True):
        solve(nonreal_family(3, 0, count)[0])  # The first call loads the solvers.
        axes.set_xticks([d for d in dimensions if d > 5 or d == 2])
        for d in dimensions[:2] if quick else dimensions:
            families = [nonreal_family(d, seed, count)[0] for seed in range(1 if quick else 4)]
            runs = [cpu_timed(solve, matrices.round(6), TIME_LIMIT) for matrices in families]
            exact = [(result, seconds) for result, seconds in runs if result.is_exact]
            sizes = [max(1, result.vertices) for result, _ in exact]
            dots = axes.scatter([d] * len(exact), [s for _, s in exact], c=sizes, norm=colours)
            missed = [seconds for result, seconds in runs if not result.is_exact]
            if missed:
                crosses = axes.plot([d] * len(missed), missed, "rx")
            rows.append(
                {
                    "task": name,
                    "dimension": d,
                    "exact": f"{len(exact)} of {len(runs)}",
                    "median vertices": f"{median(sizes):.0f}" if sizes else "",
                    "best product longer than 1": sum(len(r.products[0]) > 1 for r, _ in exact),
                }
            )
    if crosses:
        row[0].legend(crosses, [f"only bounds within {TIME_LIMIT} s"], loc="upper left")
    figure.colorbar(dots, ax=row, label="vertices of the invariant polytope")
    figure.suptitle("Time to an exact answer: Gaussian matrices, non-real leading eigenvalue")
    return figure, rows


if __name__ == "__main__":
    run(experiment, "time-by-dimension")
