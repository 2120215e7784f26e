"""Which provers earn their place: each is left out in turn, over the reference sets.

    python -m benchmarks.provers [--time-limit S] [--only PATTERN] [--cases PATTERN] [PATH ...]

Without arguments, the sets are the gallery and seeded families of several kinds. A folder's
NAME.json families, or a file with one family a line, replace them. A prover is left out only where
the full search's statistics show that it gained something, since elsewhere it just costs time.
"""

import argparse
import json
import re
from collections import defaultdict
from pathlib import Path
from time import process_time
from unittest.mock import patch

import numpy as np
import sympy

import certell
from benchmarks.common import gap, gauss, load_kernel
from benchmarks.practice import generated
from benchmarks.structured import platoon
from certell.questions.exponent.provers.registry import PROVERS as CONTINUOUS
from certell.questions.jsr.provers.registry import PROVERS as DISCRETE
from tests.questions.exponent.oracles import NEEDS_DWELL, NO_QUADRATIC, hurwitz
from tests.questions.jsr.helpers import hidden

# A gap must widen, or a search slow down, by these factors before a prover counts as missed.
WIDER, SLOWER = 1.5, 2
# Gaps and times below these count as equal.
LEAST_GAP, LEAST_SECONDS = 1e-9, 0.05


def own_cases():
    """Names, families and options."""
    for is_continuous in (False, True):
        for name in certell.gallery.names(continuous=is_continuous):
            yield name, certell.gallery.load(name), {}
    yield "daubechies-22", certell.gallery.daubechies(22), {}
    for name, matrices in generated(seed=0):
        yield name, certell.Family(matrices.tolist()), {}
    yield "platoon-4", certell.Family(platoon(4, 3, 4)), {}
    for d in (6, 14, 22):
        yield f"gauss({d}, 0) to 1e-3", certell.Family(gauss(d, 0)), {"tolerance": "1e-3"}
    dice = np.random.default_rng(0)
    yield "dense pair, d = 300", certell.Family(dice.standard_normal((2, 300, 300))), {}
    for k, pair in enumerate(dice.integers(-1, 2, (600, 2, 3, 3))):
        yield f"sign pair {k}", certell.Family(pair), {}
    for k, pair in enumerate(dice.integers(-1, 2, (60, 2, 2, 2, 2))):
        yield f"complex pair {k}", certell.Family(pair[0] + 1j * pair[1]), {}
    yield "needs dwell", certell.Family(NEEDS_DWELL, continuous=True, dwell="2.71"), {}
    for d, seed in ((4, 2), (6, 1), (40, 1)):
        yield f"hurwitz({d}, {seed})", certell.Family(hurwitz(d, seed), continuous=True), {}
    plane = np.array(NO_QUADRATIC, float)
    cascade = np.block([[plane, np.full((2, 2, 2), 50)], [0 * plane, plane[::-1] - np.eye(2)]])
    yield "cascade", certell.Family(cascade, continuous=True), {}
    yield from ties(dice)


def ties(dice):
    """Families whose best products tie, or nearly do."""
    for t in (0.8, "0.799999999999999"):
        yield f"tie: shears, {t}", certell.Family([[[1, 1], [0, 1]], [[t, 0], [t, t]]]), {}
    for d in (3, 6, 12):
        skews = (sympy.Matrix(m - m.T) for m in dice.integers(-2, 3, (2, d, d)))
        rotations = [(sympy.eye(d) - m) * (sympy.eye(d) + m).inv() for m in skews]
        yield f"tie: rotations, d = {d}", certell.Family(rotations), {}
        yield f"tie: skewed rotations, d = {d}", certell.Family(hidden(rotations, d)), {}
    for k, pair in enumerate(dice.integers(-3, 4, (30, 2, 2, 2)).tolist()):
        box = [[[f"{x} +/- 1e-4" for x in row] for row in matrix] for matrix in pair]
        yield f"tie: box {k}", certell.Family(box), {}


def given_cases(paths):
    for path in paths:
        if path.is_dir():
            files = sorted(set(path.rglob("*.json")) - set(path.rglob("expected.json")))
            yield from ((file.stem, certell.load(file), {}) for file in files)
            continue
        for k, line in enumerate(path.read_text().splitlines()):
            data = json.loads(line)
            matrices = data["matrices"] if isinstance(data, dict) else data
            yield f"{path.stem} {k}", certell.Family(matrices), {}


def solve(family, options, without=None):
    """The result, its gap and its seconds."""
    if family.is_continuous:
        home, provers, call = "exponent.solve", CONTINUOUS, certell.lyapunov_exponent
    else:
        home, provers, call = "jsr.decompose", DISCRETE, certell.jsr
    kept = [prover for prover in provers if prover.name != without]
    with patch(f"certell.questions.{home}.PROVERS", kept):
        started = process_time()
        result = call(family, **options)
    seconds = max(LEAST_SECONDS, process_time() - started)
    is_relative = not family.is_continuous and result.lower > 0
    width = gap(result) if is_relative else float(result.upper - result.lower)
    return result, max(LEAST_GAP, width), seconds


def loss(full, family, options, name):
    """What leaving the prover out costs, in words; empty if nothing."""
    result, width, seconds = full
    try:
        other, other_width, other_seconds = solve(family, options, without=name)
    except certell.Undecided:
        return "no answer"
    if result.status != "bounds" and other.status == "bounds":
        return f"not {result.status}"
    if other_width > WIDER * max(width, float(options.get("tolerance", 0))):
        return f"gap × {other_width / width:.2g}"
    return f"time × {other_seconds / seconds:.2g}" if other_seconds > SLOWER * seconds else ""


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("paths", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=4)
    parser.add_argument("--only", default="", help="a pattern for the provers to leave out")
    parser.add_argument("--cases", default="", help="a pattern for the cases to run")
    parser.add_argument("--enough", type=int, default=2, help="losses that settle a prover")
    arguments = parser.parse_args()
    load_kernel()
    # Every prover of the exponent waits for the single modes.
    names = [x.name for x in (*DISCRETE, *CONTINUOUS[1:]) if re.search(arguments.only, x.name)]
    gains, losses = defaultdict(int), defaultdict(list)
    for case, family, options in given_cases(arguments.paths) if arguments.paths else own_cases():
        if not re.search(arguments.cases, case):
            continue
        options = {"time_limit": arguments.time_limit, **options}
        full = solve(family, options)
        for name, tally in full[0].statistics.items():
            gains[name] += tally.gains > 0
            is_open = name in names and tally.gains and len(losses[name]) < arguments.enough
            if is_open and (cost := loss(full, family, options, name)):
                losses[name].append(f"{case}: {cost}")
                print(f"  without {name}, {losses[name][-1]}", flush=True)
    print(f"{'prover':22}{'gained in':>10}  missed in")
    for name in names:
        print(f"{name:22}{gains[name]:10}  {'; '.join(losses[name]) or 'NONE'}")


if __name__ == "__main__":
    main()
