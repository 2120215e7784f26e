"""Words: letters from 0 in the order applied, so (0, 0, 1) is the product A1·A0·A0."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import TypeVar

Word = tuple[int, ...]
T = TypeVar("T")


def product_text(word: Sequence[int]) -> str:
    """The word as people write the product.

    >>> product_text((0, 0, 1)), product_text((0,) * 12 + (1,))
    ('A1·A0·A0', 'A1·A0^12')
    """
    runs = [(f"A{letter}", len(list(run))) for letter, run in groupby(reversed(word))]
    return "·".join(f"{name}^{n}" if n > 3 else "·".join([name] * n) for name, n in runs)


def product(matrices: Sequence[T], word: Word, multiply: Callable[[T, T], T]) -> T:
    """The word's product. Halving the word keeps balls narrow and reuses repeated parts."""
    known: dict[Word, T] = {(letter,): matrix for letter, matrix in enumerate(matrices)}

    def compute(part: Word) -> T:
        if part not in known:
            half = len(part) // 2
            known[part] = multiply(compute(part[half:]), compute(part[:half]))
        return known[part]

    return compute(word)
