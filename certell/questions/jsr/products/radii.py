"""Spectral radii of many long products, in floating point.

A word is held as a string with chr(letter) for each letter, which makes rotating, joining and
hashing it cheap. A product is held as a matrix with entries below 1 and a binary exponent, so it
neither overflows nor, for small integers, loses a digit.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from certell.questions.jsr.tuning import products as tuning
from certell.search.basis import balancing_powers, is_uneven
from certell.search.kernel.norms import Array

__all__ = ["Scaled", "balanced", "least_form", "log_rates", "word_products"]


def least_form(word: str) -> str:
    """The least rotation of the shortest word of which this one is a power."""
    if not word:
        return word
    twice = word + word
    period = twice.find(word, 1)
    # The least rotation begins with a longest run of the least letter.
    run = letter = min(word[:period])
    while len(run) < period and run + letter in twice:
        run += letter
    start = twice.find(run)
    least = twice[start : start + period]
    while 0 < (start := twice.find(run, start + 1)) < period:
        least = min(least, twice[start : start + period])
    return least


@dataclass(frozen=True)
class Scaled:
    """A stack of matrices mantissa · 2^exponent."""

    mantissa: Array
    exponent: Array

    @classmethod
    def of(cls, matrices: Array, exponent: Array | float = 0.0) -> Scaled:
        parts = np.ascontiguousarray(matrices).view(float)
        largest = np.abs(parts).max(axis=(1, 2))
        shift = np.maximum(np.frexp(largest)[1], -1022)  # 2^−shift must be a finite float
        mantissa = (parts * np.ldexp(1.0, -shift)[:, None, None]).view(matrices.dtype)
        return cls(mantissa, np.where(largest > 0, exponent + shift, -np.inf))

    @classmethod
    def joined(cls, stacks: Sequence[Scaled]) -> Scaled:
        return cls.of(
            np.concatenate([stack.mantissa for stack in stacks]),
            np.concatenate([stack.exponent for stack in stacks]),
        )

    def __getitem__(self, rows: Array) -> Scaled:
        return Scaled(self.mantissa[rows], self.exponent[rows])

    def __matmul__(self, other: Scaled) -> Scaled:
        return Scaled.of(self.mantissa @ other.mantissa, self.exponent + other.exponent)

    def log_norms(self) -> Array:
        """Binary logarithms of the Frobenius norms."""
        parts = self.mantissa.view(float).reshape(len(self.exponent), -1)
        logs: Array = self.exponent + np.log2(np.einsum("ij,ij->i", parts, parts)) / 2
        return logs

    def log_radius_bounds(self) -> Array:
        """Upper bounds from the 32nd powers, at a small part of the cost of eigenvalues."""
        power = self.mantissa @ self.mantissa
        power = power @ power
        eighth = Scaled.of(power @ power, 8 * self.exponent)
        power = eighth.mantissa @ eighth.mantissa
        return Scaled(power @ power, 4 * eighth.exponent).log_norms() / 32

    def log_rates(self, lengths: Array) -> list[float]:
        """log₂ ρ / length, for products of words of these lengths."""
        logs = (np.log2(_radii(self.mantissa, lengths)) + self.exponent) / lengths
        return list(logs.tolist())


def balanced(matrices: Array) -> Scaled:
    """The family after an exact diagonal similarity that evens out wildly different entries."""
    sizes = np.abs(matrices).max(axis=0)
    if not is_uneven(sizes):
        return Scaled.of(matrices)
    axes = balancing_powers(np.log2(sizes))
    powers = axes - axes[:, None]
    if matrices.dtype.kind == "c":
        powers = powers.repeat(2, axis=1)
    return Scaled.of(np.ldexp(matrices.view(float), powers).view(matrices.dtype))


def word_products(family: Scaled, words: Sequence[str]) -> Iterator[tuple[Scaled, Array]]:
    """The products of the words, with their lengths, a block at a time."""
    first = letters = 0
    for last, word in enumerate(words, 1):
        letters += len(word)
        if last == len(words) or letters * family.mantissa[0].size > 4 * tuning.BLOCK_ENTRIES:
            yield _multiply(family, words[first:last]), np.array([*map(len, words[first:last])])
            first, letters = last, 0


def _multiply(family: Scaled, words: Sequence[str]) -> Scaled:
    """Multiply neighbours, then neighbouring pairs, and so on; a repeated factor is formed once."""
    count, dimension = family.mantissa.shape[:2]
    table = Scaled.joined([family, Scaled(np.eye(dimension)[None], np.zeros(1))])
    width = 1 << (max(map(len, words)) - 1).bit_length()
    text = "".join(word.ljust(width, chr(count)) for word in words)
    factors = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4").astype(np.intp)
    while len(factors) > len(words):
        count = len(table.exponent)
        pairs, factors = np.unique(factors[1::2] * count + factors[::2], return_inverse=True)
        table = table[pairs // count] @ table[pairs % count]
    return table[factors]


def log_rates(family: Scaled, words: Sequence[str], least: float = -np.inf) -> Array:
    """log₂ ρ(product) / length for each word. One that is surely below `least` may get −∞."""
    logs, first = np.full(len(words), -np.inf), 0
    for products, lengths in word_products(family, words):
        rated = np.arange(len(lengths))
        if least > -np.inf:
            rated = rated[~(products.log_radius_bounds() / lengths < least - tuning.BOUND_SLACK)]
        if len(rated):
            logs[first + rated] = products[rated].log_rates(lengths[rated])
        first += len(lengths)
    return logs


def _eigenvalues(matrices: Array) -> Array:
    try:
        return np.linalg.eigvals(matrices)
    except np.linalg.LinAlgError:
        # The QR iteration can cycle on a symmetric pattern; a change in the last digit breaks it.
        return np.linalg.eigvals(matrices + tuning.LAST_DIGIT * _pattern(matrices.shape[1]))


def _pattern(dimension: int) -> Array:
    return np.sin(np.arange(1, dimension**2 + 1) ** 2).reshape(dimension, dimension)


def _radii(matrices: Array, lengths: Array) -> Array:
    """Spectral radii, without the noise of a defective eigenvalue.

    Rounding splits a Jordan block of size k into a ring of radius ε^(1/k), whose mean is still
    accurate. A slightly larger perturbation of our own shows which eigenvalues form such a ring.
    """
    values = _eigenvalues(matrices)
    top = values[np.arange(len(values)), np.abs(values).argmax(axis=1)]
    radii: Array = np.abs(top)
    crowded = (np.abs(values - top[:, None]) < tuning.CROWDED_DISTANCE * radii[:, None]).sum(
        axis=1
    ) > 1
    doubtful = np.flatnonzero(crowded | (radii < tuning.SMALL_RADIUS))
    if len(doubtful):
        values = values[doubtful]
        jolt = tuning.JOLT * (8 + lengths[doubtful, None, None]) * _pattern(matrices.shape[1])
        moved = _eigenvalues(matrices[doubtful] * (1 + jolt))
        gaps = np.abs(values[:, :, None] - moved[:, None, :])
        # A sound eigenvalue in the middle of a ring must not pass for the ring's new position.
        source = gaps.argmin(axis=1)[:, None, :] == np.arange(values.shape[1])[:, None]
        drift = np.maximum(gaps.min(axis=2), (gaps * source).max(axis=2))
        distances = np.abs(values[:, :, None] - values[:, None, :])
        ring = distances <= tuning.RING_WIDTH * drift[:, :, None]
        ring |= ring.transpose(0, 2, 1)
        ring = ring.astype(float) @ ring.astype(float) > 0
        radii[doubtful] = np.abs((ring * values[:, None, :]).sum(axis=2) / ring.sum(axis=2)).max(1)
    return radii
