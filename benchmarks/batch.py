"""`certell batch` on two cores beside one, as a whole process that writes every certificate."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import gauss, least_seconds, report

WORKLOADS = {
    "gauss(2…3, 0…299)": [(d, s) for s in range(300) for d in (2, 3)],
    "gauss(6…10, 0…11)": [(d, s) for s in range(12) for d in range(6, 11)],
}


def run(lines, workers):
    """Certify every family, into a new folder so that nothing is resumed."""
    with tempfile.TemporaryDirectory() as folder:
        families = Path(folder, "families.jsonl")
        families.write_text("\n".join(lines))
        command = [sys.executable, "-m", "certell", "batch", families, "--json"]
        command += ["-o", Path(folder, "out"), "--workers", str(workers)]
        exact = json.loads(subprocess.check_output(command))["exact"]
    if exact != len(lines):
        raise SystemExit(f"only {exact} of {len(lines)} families are exact")


def main():
    for name, pairs in WORKLOADS.items():
        lines = [json.dumps(gauss(d, s)) for d, s in pairs]
        one, two = least_seconds(run, [(lines, 1), (lines, 2)])
        figure = f"{one / two:.2f}× ({two:.1f} s against {one:.1f} s)"
        report(f"two workers on {name}", figure, "1.6×", one / two >= 1.6)


if __name__ == "__main__":
    main()
