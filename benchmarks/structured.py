"""Sparse families with many nearly best products: the gaps that are left after 10 s.

    python -m benchmarks.structured [FOLDER]

A folder of NAME.json families replaces the generated ones.
"""

import sys
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from scipy.linalg import expm

import certell
from benchmarks.common import gap, load_kernel, report, timed

SECONDS = 10
# A narrower gap counts as this one.
LEAST_GAP = 1e-7


def leslie(ages, modes, seed):
    """A population in several kinds of year. The youngest third has no offspring."""
    dice = np.random.default_rng(seed)
    family = np.array([np.diag(dice.uniform(0.6, 0.95, ages - 1), -1) for _ in range(modes)])
    family[:, 0, ages // 3 :] = dice.uniform(0, 0.5, (modes, ages - ages // 3))
    return family.round(6)


def consensus(agents, modes, seed):
    """Each agent listens to the next on a ring. The states are differences from the last agent."""
    dice, family = np.random.default_rng(seed), []
    for _ in range(modes):
        ring, trust = dice.permutation(agents), dice.integers(2, 7, agents) / 10
        step = np.diag(1 - trust)
        step[ring, np.roll(ring, 1)] = trust[ring]
        family.append(step[:-1, :-1] - step[-1, :-1])
    return np.round(family, 1)


def delay(longest, seed):
    """A plant of two states, whose feedback arrives after any delay up to the longest."""
    dice = np.random.default_rng(seed)
    family = np.array([np.eye(2 * longest + 2, k=-2)] * (longest + 1))
    family[:, :2, :2] = np.diag(dice.uniform(0.75, 0.98, 2))
    gain = np.tril(dice.uniform(0.02, 0.1, (2, 2)))
    for steps, matrix in enumerate(family):
        matrix[:2, 2 * steps : 2 * steps + 2] -= gain
    return family.round(2)


def platoon(cars, modes, seed):
    """Each car steers by its neighbours, with one of several pairs of gains, sampled at 0.1."""
    dice = np.random.default_rng(seed)
    coupling = 1.3 * np.eye(cars) - np.eye(cars, k=-1) - 0.3 * np.eye(cars, k=1)
    flows = (
        np.block([[0 * coupling, np.eye(cars)], [-stiffness * coupling, -damping * coupling]])
        for stiffness, damping in dice.uniform(0.7, 2, (modes, 2))
    )
    return np.round([expm(0.1 * flow) for flow in flows], 6)


def generated():
    for make, sizes in ((leslie, (10, 20, 30)), (consensus, (15, 30, 45)), (platoon, (4, 8, 16))):
        yield from ((f"{make.__name__}-{size}", make(size, 3, size)) for size in sizes)
    yield from ((f"delay-{longest}", delay(longest, longest)) for longest in (5, 10, 15))


def main(folder=None):
    load_kernel()
    if folder:
        families = {path.stem: certell.load(path) for path in sorted(Path(folder).glob("*.json"))}
        if not families:
            sys.exit(f"{folder} has no .json families")
    else:
        families = dict(generated())
    gaps, slowest = [], 0.0
    for name, family in families.items():
        result, seconds = timed(certell.jsr, family, time_limit=SECONDS)
        print(f"  {name:14} {result.status:6} gap {gap(result):7.1e} in {seconds:4.1f} s")
        gaps.append(max(gap(result), LEAST_GAP))
        slowest = max(slowest, seconds)
    print(f"  the geometric mean of the gaps is {geometric_mean(gaps):.1e}")
    allowed = 1.25 * SECONDS + 3
    report("the time limit", f"at most {slowest:.1f} s", f"{allowed} s", slowest <= allowed)


if __name__ == "__main__":
    main(*sys.argv[1:])
