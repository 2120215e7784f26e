"""`certell batch` on two cores beside one, as a whole process that writes every certificate."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import gauss, report, timed

WORKLOADS = {
    "gauss(2…3, 0…299)": [(d, s) for s in range(300) for d in (2, 3)],
    "gauss(6…10, 0…11)": [(d, s) for s in range(12) for d in range(6, 11)],
}


def run(folder, workers):
    """The number of exact answers and the seconds taken."""
    command = [sys.executable, "-m", "certell", "batch", folder / "families.jsonl", "--json"]
    command += ["-o", folder / f"out-{workers}", "--workers", str(workers)]
    summary, seconds = timed(subprocess.check_output, command)
    return json.loads(summary)["exact"], seconds


def main():
    for name, pairs in WORKLOADS.items():
        with tempfile.TemporaryDirectory() as folder:
            lines = (json.dumps(gauss(d, s)) for d, s in pairs)
            Path(folder, "families.jsonl").write_text("\n".join(lines))
            (exact_alone, alone), (exact, together) = (run(Path(folder), n) for n in (1, 2))
        figure = (
            f"{alone / together:.2f}× ({together:.1f} s with {exact} of {len(pairs)} exact; "
            f"one worker {alone:.1f} s with {exact_alone})"
        )
        report(f"two workers on {name}", figure, "1.6×", alone / together >= 1.6)


if __name__ == "__main__":
    main()
