"""`jsr` on large Gaussian pairs, on two cores beside one, and one whole command. Linux only.

Each run is a process of its own, since NumPy's threads keep the cores that they started with.
"""

import json
import os
import subprocess
import sys
from statistics import geometric_mean

import certell
from benchmarks.common import LARGE_PAIRS, gauss, in_own_process, load_kernel, report, timed

RUNS, WANTED = 2, 1.4


def call(d, s):
    load_kernel()
    return timed(certell.jsr, gauss(d, s), time_limit=600)[1]


def fresh_call(d, s):
    return in_own_process(call, d, s)[0]


def command(d, s):
    arguments = [sys.executable, "-m", "certell", "jsr", "-", "--time-limit", "600"]
    return timed(subprocess.check_output, arguments, input=json.dumps(gauss(d, s)), text=True)[1]


def speed_up(measure, d, s):
    """The least time on one core, divided by that on two. They take turns."""
    cores, times = sorted(os.sched_getaffinity(0)), {1: [], 2: []}
    for count in (1, 2) * RUNS:
        os.sched_setaffinity(0, cores[:count])
        times[count].append(measure(d, s))
    os.sched_setaffinity(0, cores)
    one, two = min(times[1]), min(times[2])
    print(f"  gauss({d}, {s}): {one / two:.2f}× ({two:.2f} s against {one:.2f} s)", flush=True)
    return one / two


def main():
    load_kernel()
    ratio = geometric_mean(speed_up(fresh_call, d, s) for d, s in LARGE_PAIRS)
    report("jsr on two cores", f"{ratio:.2f}×", f"{WANTED}×", ratio >= WANTED)
    ratio = speed_up(command, 25, 0)
    report("the command on two cores", f"{ratio:.2f}×", f"{WANTED}×", ratio >= WANTED)


if __name__ == "__main__":
    main()
