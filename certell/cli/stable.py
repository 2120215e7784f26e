"""`certell stable`."""

from argparse import Namespace

import certell
from certell.cli.jsr import solve


def run(options: Namespace) -> int:
    return solve(options, lambda: certell.stability)
