"""A compiled beam search for fast products of small real matrices.

A record is a product, in rows of `width`, and then a row of eight that `layout` describes. The
product is its entries times 2^EXPONENT. Each record has a word, of `depth` bytes.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from certell.search.kernel.compiled.jit import outer
from certell.search.kernel.compiled.layout import (
    EXPONENT,
    FASTEST,
    LENGTH,
    LOGARITHM,
    MARK,
    RANKED,
    REACHED,
)
from certell.search.kernel.compiled.vectors import dot, mix, multiply

# A word is dropped once log₂ of its rate is surely this far below the best. Rounding can add a
# tenth of it to a Jordan block.
_WINDOW = 1e-4
_SQUARINGS = 30
# Most words are dropped within so many squarings, which cost less than naming a word.
_BEFORE_NAMING = 4
# A product with a smaller squared norm counts as zero, since its square would underflow.
_VANISHED = 1e-200
# Rates whose log₂ differ by less than the first tie. Products that agree to the second are equal.
_TIE, _SAME = 1e-8, 1e-11
_LN_2 = 0.69314718


@outer
def _multiply(out: Any, left: Any, right: Any, size: int, width: int) -> bool:
    """Write the product and log₂ of its Frobenius norm, to five digits. False if it vanishes."""
    end = size * width
    multiply(out, left, right, size, width)
    square, factor = dot(out, out, end), 1.0
    exponent = left[end + EXPONENT] + right[end + EXPONENT]
    if not (square > _VANISHED and exponent > -np.inf):
        return False
    while square > 1:
        square, factor, exponent = square / 4, factor / 2, exponent + 1
    while square < 0.25:
        square, factor, exponent = square * 4, factor * 2, exponent - 1
    mix(out, factor, out, 0.0, out, end)
    # The series of artanh, since this code is linked to no library.
    z = (2 * square - 1) / (2 * square + 1)
    series = z * (1 + z * z * (1 / 3 + z * z * (1 / 5 + z * z / 7)))
    out[end + EXPONENT], out[end + LOGARITHM] = exponent, exponent - 0.5 + series / _LN_2
    return True


@outer
def _name(out: Any, word: Any, length: int) -> bool:
    """Write the least rotation of the word. False if the word is a power of a shorter one."""
    least, other, k = 0, 1, 0
    while other < length and k < length:
        first, second = word[(least + k) % length], word[(other + k) % length]
        k += 1
        # Where two rotations first differ, the larger loses, with all that start before there.
        if first < second:
            other, k = other + k, 0
        elif first > second:
            least = least + k if least + k > other else other
            other, k = least + 1, 0
    if k == length:
        return False
    for k in range(length):
        out[k] = word[(least + k) % length]
    return True


@outer
def _is_listed(name: Any, length: int, records: Any, names: Any, shape: Any) -> bool:
    size, width, depth, places = shape
    for place in range(places):
        if records[place * (size * width + 8) + size * width + LENGTH] == length:
            k = 0
            while k < length and names[place * depth + k] == name[k]:
                k += 1
            if k == length:
                return True
    return False


@outer
def _rate(
    product: Any, word: Any, length: int, best: float, records: Any, names: Any, shape: Any
) -> Any:
    """List the word if it may be best. The result is log₂ of the best rate, and the squarings."""
    size, width, depth, places = shape
    end, stride = size * width, size * width + 8
    power, name, steps = product, names + places * depth, 1.0 * length
    for k in range(_SQUARINGS):
        if power[end + LOGARITHM] < (best - _WINDOW) * steps:
            return best, k
        if k == _BEFORE_NAMING and (
            not _name(name, word, length) or _is_listed(name, length, records, names, shape)
        ):
            return best, k
        square = records + (places + (k & 1)) * stride
        if not _multiply(square, power, power, size, width):
            return best, k
        power, steps = square, 2 * steps
    rate, worst = power[end + LOGARITHM] / steps, 0
    for place in range(places):
        if records[place * stride + end + LOGARITHM] < records[worst * stride + end + LOGARITHM]:
            worst = place
    record = records + worst * stride
    # Of words that tie, the shorter came first, and stays.
    if rate > record[end + LOGARITHM] + _TIE:
        mix(record, 1.0, product, 0.0, product, stride)
        record[end + LOGARITHM], record[end + LENGTH] = rate, length
        for k in range(length):
            names[worst * depth + k] = name[k]
    return rate if rate > best else best, np.int64(_SQUARINGS)


@outer
def _rank(order: Any, ranked: int, new: int, tails: Any, stride: int) -> int:
    """Insert a record by its norm, unless it repeats one up to sign. Returns the new count."""
    norm, mark = tails[new * stride + LOGARITHM], tails[new * stride + MARK]
    place = ranked
    while place and tails[order[place - 1] * stride + LOGARITHM] < norm + _SAME:
        place -= 1
        other = tails + order[place] * stride
        if other[LOGARITHM] > norm - _SAME and abs(other[MARK] - mark) < _SAME:
            return ranked
    for k in range(ranked, place, -1):
        order[k] = order[k - 1]
    order[place] = new
    return ranked + 1


def beam(
    letters: int,
    size: int,
    width: int,
    breadth: int,
    depth: int,
    places: int,
    most_products: int,
    progress: Any,
    family: Any,
    records: Any,
    words: Any,
    orders: Any,
) -> int:
    """Follow the `breadth` largest products of each length, and list the fastest.

    `family` has a record for each letter, then one of the identity, then one of irregular weights.
    The first `places` records become the list, with log₂ of their rates; they start with −∞ there.
    Two spare records follow, and two levels of letters·breadth each. `words` is laid out alike.

    It pauses after the length at which it has formed `most_products`, and returns their number.
    `progress`, zeros at first, lets another call go on.
    """
    end, stride, level = size * width, size * width + 8, letters * breadth
    shape, weights = (size, width, depth, places), family + (letters + 1) * stride
    length, ranked, best = int(progress[REACHED]), int(progress[RANKED]), progress[FASTEST]
    identity, products = family + letters * stride, 0
    if not length:
        orders[0], ranked, best = places + 2, 1, -np.inf
        mix(records + orders[0] * stride, 1.0, identity, 0.0, identity, stride)
    while length < depth and products < most_products:
        length += 1
        parents, order = orders + (~length & 1) * level, orders + (length & 1) * level
        kept, ranked = ranked if ranked < breadth else breadth, 0
        for child in range(kept * letters):
            parent, letter = parents[child // letters], child % letters
            new = places + 2 + (length & 1) * level + child
            product, word = records + new * stride, words + new * depth
            if _multiply(product, family + letter * stride, records + parent * stride, size, width):
                for k in range(length - 1):
                    word[k] = words[parent * depth + k]
                word[length - 1] = letter
                product[end + MARK] = abs(dot(product, weights, end))
                ranked = _rank(order, ranked, new, records + end, stride)
                best, squarings = _rate(product, word, length, best, records, words, shape)
                products += 1 + squarings
    progress[REACHED], progress[RANKED], progress[FASTEST] = length, ranked, best
    return products
