"""The command on a small problem, as a whole process, beside Python importing its two libraries."""

import statistics
import subprocess
import sys

from benchmarks.common import report, timed

RUNS = 9


def median_seconds(*arguments):
    def run():
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

    return statistics.median(timed(run)[1] for _ in range(RUNS))


def main():
    seconds = median_seconds("-m", "certell", "jsr", "golden-pair")
    baseline = median_seconds("-c", "import numpy, flint")
    figure = f"{seconds:.2f} s (importing NumPy and flint: {baseline:.2f} s)"
    report(f"certell jsr golden-pair, median of {RUNS}", figure, "0.7 s", seconds <= 0.7)


if __name__ == "__main__":
    main()
