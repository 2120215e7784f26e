"""gauss(d, s) for d = 2…14 and s = 0…4, with search and checking timed apart."""

import certell
from benchmarks.common import gauss, load_kernel, report, timed

DIMENSIONS, SEEDS, LIMIT = range(2, 15), range(5), 20


def main():
    load_kernel()
    exact, slowest = 0, 0.0
    for d in DIMENSIONS:
        runs = [timed(certell.jsr, gauss(d, s), time_limit=LIMIT) for s in SEEDS]
        exact += sum(result.is_exact and seconds <= LIMIT for result, seconds in runs)
        slowest = max(slowest, *(seconds for _, seconds in runs))
        cells = (f"{r.search_seconds:5.2f} + {r.check_seconds:4.2f} s" for r, _ in runs)
        print(f"  d = {d:2}, search + check:", " | ".join(cells), flush=True)
    figure = f"{exact} of {len(DIMENSIONS) * len(SEEDS)} exact; slowest {slowest:.2f} s"
    report("gauss(2…14, 0…4)", figure, f"62 in {LIMIT} s each", exact >= 62)


if __name__ == "__main__":
    main()
