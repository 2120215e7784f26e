"""The beam search in compiled code, which is far wider for the same time."""

from collections.abc import Callable
from functools import cache

import numpy as np

from certell.questions.jsr import costs
from certell.questions.jsr.products.radii import Scaled
from certell.questions.jsr.tuning import products as tuning
from certell.search.kernel.compiled.layout import EXPONENT, LENGTH, LOGARITHM, REACHED
from certell.search.kernel.compiled.machine_code import call, is_ready
from certell.search.kernel.norms import Array


def fastest_words(
    family: Scaled, level: int, seconds: float, stop: Callable[[], bool]
) -> dict[str, float] | None:
    """The best words found, with log₂ of their rates. None if the NumPy search must do it.

    The words get no longer once the nominal seconds are spent, or `stop()` is true.
    """
    letters, size = family.mantissa.shape[:2]
    children = _children(size, level)
    is_small = 1 < letters <= tuning.COMPILED_LETTERS and children > 0
    is_real = family.mantissa.dtype.kind == "f"
    # An easy non-negative family is solved sooner than the compiled code is loaded.
    is_worthwhile = is_small and is_real and (level > 0 or family.mantissa.min() < 0)
    if not (is_worthwhile and is_ready()):
        return None
    breadth = max(2, children // letters)
    depth = (20 + size) * 2**level
    fixed = _identity_and_weights(size)
    # A record holds a matrix with rows padded to `width`, and from `end` on, 8 facts about it.
    end, width = fixed.shape[1] - 8, (fixed.shape[1] - 8) // size
    inputs = np.concatenate((np.zeros((letters, end + 8)), fixed))
    inputs[:letters, :end].reshape(letters, size, width)[:, :, :size] = family.mantissa
    inputs[:letters, end + EXPONENT] = family.exponent
    records = np.zeros((tuning.COMPILED_RECORDS + 2 + 2 * letters * breadth, end + 8))
    facts = records[: tuning.COMPILED_RECORDS, end:]
    words = np.empty((len(records), depth), np.uint8)
    facts[:, LOGARITHM] = -np.inf
    shape = letters, size, width, breadth, depth, tuning.COMPILED_RECORDS
    progress, orders = np.zeros(3), np.empty(2 * letters * breadth, np.int64)
    product_seconds = costs.compiled_product(size, end)
    while True:
        most = 1 + int(min(seconds, tuning.COMPILED_SLICE) / product_seconds)
        products = call("beam", *shape, most, progress, inputs, records, words, orders)
        seconds -= products * product_seconds
        if progress[REACHED] == depth or seconds <= 0 or stop():
            break
    if (best := facts[:, LOGARITHM].max()) == -np.inf:
        return None
    chosen = np.flatnonzero(facts[:, LOGARITHM] > best - 2 * tuning.COMPILED_ACCURACY)
    facts, entries = facts[chosen], records[chosen, :end].reshape(-1, size, width)[:, :, :size]
    logs = Scaled(entries, facts[:, EXPONENT]).log_rates(facts[:, LENGTH])
    if not max(logs) > best - tuning.COMPILED_ACCURACY:
        return None
    spelled = zip(words[chosen], facts[:, LENGTH].tolist(), logs, strict=True)
    return {word[: int(length)].tobytes().decode(): log for word, length, log in spelled}


def _children(size: int, level: int) -> int:
    """The products that it forms of each length; 0 if it does not take this size at this level."""
    if size <= tuning.COMPILED_DIMENSION and level < len(tuning.COMPILED_WIDENING):
        return (24 + 8 * size) * tuning.COMPILED_WIDENING[level]
    return tuning.FIRST_CHILDREN if size <= tuning.FIRST_COMPILED_DIMENSION and not level else 0


@cache
def _identity_and_weights(size: int) -> Array:
    width = -(-size // 8) * 8
    records = np.zeros((2, size * width + 8))
    records[0, :-8] = np.eye(size, width).ravel()
    records[1, :-8] = np.sqrt(np.arange(2.0, size * width + 2))
    return records
