"""`certell batch` on two cores beside one, as a whole process that writes every certificate."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.common import gauss, report, timed

WORKLOADS = {
    "gauss(2…3, 0…299)": [(d, s) for s in range(300) for d in (2, 3)],
    "gauss(6…10, 0…11)": [(d, s) for s in range(12) for d in range(6, 11)],
}
RUNS = 3


def run(lines, workers):
    """The number of exact answers and the seconds taken, in a new folder, so nothing resumes."""
    with tempfile.TemporaryDirectory() as folder:
        families = Path(folder, "families.jsonl")
        families.write_text(lines)
        command = [sys.executable, "-m", "certell", "batch", families, "--json"]
        command += ["-o", Path(folder, "out"), "--workers", str(workers)]
        summary, seconds = timed(subprocess.check_output, command)
    return json.loads(summary)["exact"], seconds


def main():
    for name, pairs in WORKLOADS.items():
        lines = "\n".join(json.dumps(gauss(d, s)) for d, s in pairs)
        runs = [run(lines, workers) for _ in range(RUNS) for workers in (1, 2)]
        counts, times = zip(*runs, strict=True)
        one, two = median(times[0::2]), median(times[1::2])
        figure = (
            f"{one / two:.2f}× ({two:.1f} s against {one:.1f} s, medians of {RUNS}; "
            f"at least {min(counts)} of {len(pairs)} exact)"
        )
        report(f"two workers on {name}", figure, "1.6×", one / two >= 1.6)


if __name__ == "__main__":
    main()
