"""Certify one pair from each class, and count the outcomes."""

from collections import Counter
from dataclasses import dataclass
from statistics import median

import certell
from certell.batch import Failure
from examples.census.classes import classes


@dataclass(frozen=True)
class Survey:
    pairs: int
    classes: int
    left: list  # the pairs with no exact answer
    kinds: Counter  # classes by their kind of evidence
    lengths: Counter  # classes by the length of the shortest product that the certificate names
    median_seconds: float
    most_seconds: float


def survey(size, entries, executor=None, time_limit=30):
    pairs, counts = classes(size, entries)
    results = certell.jsr_many(pairs, executor, time_limit)
    exact, left = [], []
    for pair, result in zip(pairs, results, strict=True):
        if isinstance(result, Failure) or not result.is_exact:
            left.append(pair)
        else:
            exact.append(result)
    seconds = [result.search_seconds + result.check_seconds for result in exact]
    return Survey(
        sum(counts),
        len(pairs),
        left,
        Counter("diagonal blocks" if "blocks" in r.kind else r.kind for r in exact),
        Counter(min(map(len, result.products)) for result in exact),
        median(seconds),
        max(seconds),
    )
