"""The census of small pairs, on local processes."""

from benchmarks.common import report
from examples.census.classes import SETS
from examples.census.survey import survey


def main():
    for name, (size, entries) in SETS.items():
        found = survey(size, entries)
        figure = (
            f"{found.classes - len(found.left)} of {found.classes} classes exact; median "
            f"{1000 * found.median_seconds:.1f} ms, slowest {found.most_seconds:.1f} s"
        )
        met = len(found.left) <= found.classes / 100 and found.median_seconds <= 0.02
        report(name, figure, "99%, and a median of 20 ms", met)


if __name__ == "__main__":
    main()
