"""Run the named benchmarks, or all of them, each in a process of its own."""

import argparse
import subprocess
import sys

NAMES = (
    "kernel",
    "startup",
    "published",
    "gaussian",
    "end_to_end",
    "checking",
    "cores",
    "batch",
    "census",
    "nonnegative",
    "lyapunov",
    "elliptic_tests",
    "containment",
    "constructions",
    "reach",
)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names
    if unknown := set(names) - set(NAMES):
        parser.error(f"there is no benchmark {min(unknown)!r}; choose from {', '.join(NAMES)}")
    failed = False
    for name in names or NAMES:
        print(f"\n== {name}", flush=True)
        failed |= subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode != 0
    sys.exit(failed)


if __name__ == "__main__":
    main()
