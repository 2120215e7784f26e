"""`certell stable`."""

from argparse import Namespace

from certell.cli.jsr import solve


def run(options: Namespace) -> int:
    return solve(options, "stability")
