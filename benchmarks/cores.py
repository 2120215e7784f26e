"""`certell jsr` on one large family, as a whole process, on two cores beside one. Linux only."""

import json
import os
import subprocess
import sys

from benchmarks.common import gauss, least_seconds, load_kernel, report

FAMILIES = (25, 0), (25, 1)


def run(matrices, cores):
    subprocess.run(
        [sys.executable, "-m", "certell", "jsr", "-", "--time-limit", "600"],
        input=json.dumps(matrices).encode(),
        preexec_fn=lambda: os.sched_setaffinity(0, cores),
        capture_output=True,
        check=True,
    )


def main():
    load_kernel()
    cores = sorted(os.sched_getaffinity(0))
    for d, s in FAMILIES:
        one, two = least_seconds(run, [(gauss(d, s), cores[:n]) for n in (1, 2)])
        figure = f"{one / two:.2f}× ({two:.1f} s against {one:.1f} s)"
        report(f"two cores on gauss({d}, {s})", figure, "1.4×", one / two >= 1.4)


if __name__ == "__main__":
    main()
