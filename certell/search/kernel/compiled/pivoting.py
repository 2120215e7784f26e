"""The compiled simplex method, for one point on a shortlist of vertices, in either precision.

Slot j of a basis holds the point phase[j] · vertex[index[j]] of the body: its real part among
ellipses, and both parts in a complex polytope. Vectors have `size` entries, padded with zeros to
`width`, a multiple of eight. All the floats of one point lie in one block, of rows of that width.
"""

from __future__ import annotations

from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from certell.search.kernel.compiled.jit import inner, outer
from certell.search.kernel.compiled.lanes import (
    choose,
    fma,
    is_single,
    load,
    spread,
    store,
    store_totals,
    top_lane,
)
from certell.search.kernel.compiled.layout import (
    COLUMN,
    COSINE,
    DUAL,
    ENTERING,
    IMAG_PART,
    INSIDE,
    INVERSE,
    LOWER,
    NUDGED,
    PIVOTS,
    PROBE,
    REAL_PART,
    SIGNS,
    SINE,
    SPARE,
    TRIAL,
    UPPER,
    WORK_ROWS,
    Shape,
)
from certell.search.kernel.compiled.pricing import gather, price
from certell.search.kernel.compiled.vectors import clear, combine, copy, dot, mix
from certell.search.kernel.norms import REAL

# Pivots that differ by more than this factor call for a change of coordinates.
_FLATTEST = 1e-4
# A curved hull may take this many runs of pivots.
_RUNS = 12
# Smaller entries of a column are rounding noise, and must not become pivots.
_LEAST_PIVOT, _LEAST_SINGLE_PIVOT = 1e-10, 1e-4
# Added to a weight before it divides, since it may be zero.
_LEAST_WEIGHT, _LEAST_SINGLE_WEIGHT = 1e-100, 1e-20
# Weights are trusted only if they give the point to this share of their sum.
_WORST_MISFIT = 1e-13
# They are refined at most so often. An inverse of single precision gains four digits each time.
_REFINEMENTS = 6

# The share of the best feasible functional in the one that is priced. The dual of a basis swings
# wildly, and on ellipses this damping saves most of the pivots.
_SMOOTHING = 0.75


class Member(NamedTuple):
    """A point's place in the arrays: `slots` has the vertices of its basis, and the ring `history`
    those that last left it.
    """

    block: Any
    slots: Any
    history: Any
    bounds: Any


@inner
def used_floats(shape: Any) -> Any:
    """Of a block. The rows of the inverse are updated four at a time."""
    return (INVERSE + ((shape.size + 3) & -4)) * shape.width


@inner
def _eliminate(inverse: Any, slot: int, work: Any, shape: Any) -> None:
    """Update the inverse by rank one, and find the signs of the weights and the new dual."""
    width, zero = shape.width, spread(work, 0.0)
    column, dual, signs = work + COLUMN * width, work + DUAL * width, work + SIGNS * width
    for k in range(0, width, 8):
        store(signs + k, choose(zero, load(work + k), spread(work, -1.0), spread(work, 1.0)))
    for j in range(0, shape.size, 4):
        a, b = inverse + j * width, inverse + (j + 1) * width
        c, d = a + 2 * width, b + 2 * width
        in_a, in_b = spread(work, a[slot]), spread(work, b[slot])
        in_c, in_d = spread(work, c[slot]), spread(work, d[slot])
        sum_a = sum_b = sum_c = sum_d = zero
        for k in range(0, width, 8):
            entries, sign = load(column + k), load(signs + k)
            sum_a = fma(_add_to(a + k, in_a, entries), sign, sum_a)
            sum_b = fma(_add_to(b + k, in_b, entries), sign, sum_b)
            sum_c = fma(_add_to(c + k, in_c, entries), sign, sum_c)
            sum_d = fma(_add_to(d + k, in_d, entries), sign, sum_d)
        store_totals(dual + j, sum_a, sum_b, sum_c, sum_d)


@inner
def _add_to(place: Any, factor: Any, entries: Any) -> Any:
    result = fma(factor, entries, load(place))
    store(place, result)
    return result


@inner
def _long_step(work: Any, width: int) -> int:
    """The slot that leaves, or −1: weights pass through zero for as long as the objective falls."""
    column, rates = work + COLUMN * width, work + SPARE * width
    least_pivot = spread(work, _LEAST_SINGLE_PIVOT if is_single(work) else _LEAST_PIVOT)
    least_weight = spread(work, _LEAST_SINGLE_WEIGHT if is_single(work) else _LEAST_WEIGHT)
    zero, slot, gain = spread(work, 0.0), -1, dot(column, work + SIGNS * width, width) - 1.0
    for k in range(0, width, 8):
        entries = load(column + k)
        rate = entries / (load(work + k) + least_weight)
        store(rates + k, choose(abs(entries), least_pivot, rate, zero))
    while gain > 0:
        best = where = label = zero
        for k in range(0, width, 8):
            rate = load(rates + k)
            where, best = choose(rate, best, label, where), choose(rate, best, rate, best)
            label = label + spread(work, 8.0)
        lane = top_lane(best)
        if best[lane] == 0:
            break
        slot = np.int64(where[lane]) + lane
        rates[slot] = 0.0
        gain -= 2 * abs(column[slot])
    return slot


@outer
def _merge(block: Any, index: Any, weights: Any, shape: Any) -> float:
    """Write the coefficients and sum their moduli. Points of one ellipse make one cheaper term."""
    width, cost = shape.width, 0.0
    real, imag = block + REAL_PART * width, block + IMAG_PART * width
    for j in range(shape.size):
        real[j] = imag[j] = 0.0
        first = j if shape.kind == REAL else 0
        while index[first] != index[j]:
            first += 1
        real[first] += weights[j] * block[COSINE * width + j]
        imag[first] += weights[j] * block[SINE * width + j]
    for j in range(shape.size):
        cost += sqrt(real[j] * real[j] + imag[j] * imag[j])
    return cost


@inner
def _touch(out: Any, rows: Any, vertex: int, cosine: float, sine: float, shape: Any) -> None:
    """The point of the body that is this phase times a vertex, or for ~k the conjugate of k."""
    dimension = shape.dimension
    if shape.kind == REAL:
        row = rows + vertex * dimension
        for k in range(0, dimension - 7, 8):
            store(out + k, spread(out, cosine) * load(row + k))
        for k in range(dimension & -8, dimension):
            out[k] = cosine * row[k]
        return
    row, sign = rows + 2 * dimension * max(vertex, ~vertex), 1.0 if vertex >= 0 else -1.0
    for k in range(dimension):
        out[k] = cosine * row[2 * k] - sign * sine * row[2 * k + 1]
    for k in range(shape.size - dimension):
        out[dimension + k] = sine * row[2 * k] + sign * cosine * row[2 * k + 1]


@inner
def _named(shortlist: Any, place: int) -> Any:
    return shortlist[place] if place >= 0 else ~shortlist[~place]


@outer
def _exchange(inverse: Any, slot: int, work: Any, shape: Any) -> None:
    """Put the entering point, whose coordinates are in the column, in a slot of the basis."""
    column = work + COLUMN * shape.width
    reciprocal = 1 / column[slot]
    move = work[slot] * reciprocal
    mix(work, 1.0, work, -move, column, shape.width)
    mix(column, -reciprocal, column, 0.0, column, shape.width)
    work[slot], column[slot] = move, reciprocal - 1
    _eliminate(inverse, slot, work, shape)


@outer
def descend(
    member: Any, rows: Any, shortlist: Any, length: int, work: Any, shape: Any, limits: Any
) -> Any:
    """Pivot on the listed vertices, which `work` holds as `length` tiles.

    That ends when the gap among them is the gap on all vertices divided by `patience`. The result
    is the lower bound among them, and the sum of the weights, which `refine` has yet to confirm.
    """
    (block, index, history, bounds), (tolerance, patience, outside) = member, limits
    size, width = shape.size, shape.width
    column, trial, entering = work + COLUMN * width, work + TRIAL * width, work + ENTERING * width
    probe, inverse = block + PROBE * width, block + INVERSE * width
    lower, share = bounds[LOWER], _SMOOTHING
    combine(work, block + NUDGED * width, inverse, size, width)
    # An exchange of a slot for itself finds the dual.
    clear(column, width)
    column[0] = 1.0
    _exchange(inverse, np.int64(0), work, shape)

    for step in range(20 + 10 * size):
        upper = np.float64(dot(work, work + SIGNS * width, width))
        if shape.kind != REAL and step & 7 == 7:
            upper = _merge(block, index, work, shape)
        gap = upper - lower
        if step and (upper <= bounds[INSIDE] or gap * patience <= upper - bounds[LOWER]):
            break
        if 2 * gap <= tolerance * lower or lower >= outside:
            break
        mix(trial, share, probe, 1 - share, work + DUAL * width, width)
        place, real, imag = price(work + WORK_ROWS * width, length, trial, shape)
        height, value = sqrt(real * real + imag * imag), dot(trial, block, width)
        if value > lower * height:
            lower = value / height
            mix(probe, 1 / height, trial, 0.0, trial, width)
        if not height > 1 + tolerance / 8:
            if share == 0:
                break
            share = 0.0
            continue
        share, vertex = _SMOOTHING, _named(shortlist, place)
        cosine, sine = real / height, -imag / height
        _touch(entering, rows, vertex, cosine, sine, shape)
        combine(column, entering, inverse, size, width)
        slot = _long_step(work, width)
        if slot < 0:
            break
        _exchange(inverse, slot, work, shape)
        history[np.int64(bounds[PIVOTS]) % shape.memory], index[slot] = index[slot], vertex
        block[COSINE * width + slot], block[SINE * width + slot] = cosine, sine
        bounds[PIVOTS] += 1
    return lower, _merge(block, index, work, shape)


@outer
def _write_basis(basis: Any, member: Any, rows: Any, shape: Any) -> None:
    width, block = shape.width, member.block
    for j in range(shape.size):
        cosine, sine = block[COSINE * width + j], block[SINE * width + j]
        clear(basis + (j * width + width - 8), 8)
        _touch(basis + j * width, rows, member.slots[j], cosine, sine, shape)


@outer
def refine(member: Any, rows: Any, basis: Any, work: Any, shape: Any) -> None:
    """Fit the weights to the basis itself, and make their sum the upper bound; nan if they miss."""
    size, width, block = shape.size, shape.width, member.block
    column, rest = work + COLUMN * width, work + SPARE * width
    _write_basis(basis, member, rows, shape)
    clear(work, width)
    copy(rest, block, width)
    for turn in range(_REFINEMENTS):
        combine(column, rest, block + INVERSE * width, size, width)
        mix(work, 1.0, work, 1.0, column, width)
        combine(rest, work, basis, size, width)
        mix(rest, 1.0, block, -1.0, rest, width)
        if turn and dot(rest, rest, width) <= (_WORST_MISFIT / 10) ** 2 * dot(work, work, width):
            break
    upper = _merge(block, member.slots, work, shape)
    is_fit = sqrt(dot(rest, rest, width)) <= _WORST_MISFIT * upper
    member.bounds[UPPER] = upper if is_fit else np.nan


@inner
def _write_identity(inverse: Any, work: Any, shape: Any) -> None:
    clear(work, WORK_ROWS * shape.width)
    clear(inverse, shape.width * shape.width)
    for j in range(shape.size):
        inverse[j * shape.width + j] = 1.0


@outer
def invert(member: Any, rows: Any, basis: Any, work: Any, shape: Any) -> bool:
    """Invert the basis afresh, which sheds the errors of the updates. False if it is singular."""
    size, width, block, index = shape.size, shape.width, member.block, member.slots
    column, trial, inverse = work + COLUMN * width, work + TRIAL * width, block + INVERSE * width
    _write_basis(basis, member, rows, shape)
    _write_identity(inverse, work, shape)
    for slot in range(size):
        for j in range(size):
            trial[j] = inverse[j * width + slot]
        best, largest = slot, 0.0
        for j in range(slot, size):
            pivot = abs(dot(trial, basis + j * width, width))
            if pivot > largest:
                best, largest = j, pivot
        if not largest > _LEAST_PIVOT**2:
            return False
        combine(column, basis + best * width, inverse, size, width)
        _exchange(inverse, slot, work, shape)
        copy(basis + best * width, basis + slot * width, width)
        index[slot], index[best] = index[best], index[slot]
        for phases in (block + COSINE * width, block + SINE * width):
            phases[slot], phases[best] = phases[best], phases[slot]
    return True


@outer
def _first_basis(
    member: Any, rows: Any, shortlist: Any, length: int, work: Any, shape: Any, tolerance: float
) -> bool:
    """Each axis in turn gives way to the point that reaches farthest along it. False if flat."""
    size, width, block = shape.size, shape.width, member.block
    column, trial, entering = work + COLUMN * width, work + TRIAL * width, work + ENTERING * width
    inverse, least, most = block + INVERSE * width, np.inf, 0.0
    clear(block, INVERSE * width)
    _write_identity(inverse, work, shape)
    for slot in range(size):
        for j in range(size):
            trial[j] = inverse[j * width + slot]
        place, real, imag = price(work + WORK_ROWS * width, length, trial, shape)
        height = sqrt(real * real + imag * imag)
        least, most = height if height < least else least, height if height > most else most
        if not least > _FLATTEST * most:
            return False
        member.slots[slot], cosine, sine = _named(shortlist, place), real / height, -imag / height
        _touch(entering, rows, member.slots[slot], cosine, sine, shape)
        combine(column, entering, inverse, size, width)
        _exchange(inverse, slot, work, shape)
        block[COSINE * width + slot], block[SINE * width + slot] = cosine, sine
        # Irregular weights in [1, 3), so that the nudged point lies on no face.
        nudge = tolerance / (300 * size) * (1 + (61803 * (slot + 1) * (slot + 1) & 65535) / 32768)
        mix(block + NUDGED * width, 1.0, block + NUDGED * width, nudge, entering, width)
    return True


def solve_whole(
    count: int,
    vertices: int,
    dimension: int,
    kind: int,
    size: int,
    width: int,
    tolerance: float,
    rows: Any,
    shortlist: Any,
    points: Any,
    indices: Any,
    all_bounds: Any,
    witnesses: Any,
    first: Any,
) -> int:
    """Solve `count` points on one shortlist of all the vertices. The result is 0 if those are flat.

    `shortlist` and `first` are working space, and `indices` has a spare row. A point's lower bound
    starts as the one that is enough. `witnesses` gets the real and the imaginary parts of its
    coefficients, and its functional.
    """
    shape, entries = Shape(dimension, kind, size, width, np.int64(1)), (INVERSE + width) * width
    block, basis, work = first + entries, first + 2 * entries, first + 3 * entries
    column, history = work + COLUMN * width, indices + count * size
    for vertex in range(vertices):
        shortlist[vertex] = vertex
    length = gather(work + WORK_ROWS * width, rows, shortlist, vertices, shape)
    start = Member(first, indices, history, all_bounds)
    if not _first_basis(start, rows, shortlist, length, work, shape, tolerance):
        return 0
    # The first row of indices is overwritten last.
    for number in range(count - 1, -1, -1):
        index, bounds = indices + number * size, all_bounds + number * 4
        member = Member(block, index, history, bounds)
        copy(block, first, used_floats(shape))
        for j in range(size):
            index[j], block[j] = indices[j], points[number * size + j]
        combine(column, block, first + INVERSE * width, size, width)
        scale = sqrt(dot(column, column, width) / size)
        mix(block + NUDGED * width, scale, block + NUDGED * width, 1.0, block, width)
        outside, bounds[LOWER] = bounds[LOWER], 0.0
        for _ in range(_RUNS):
            limits = tolerance, np.inf, outside
            bounds[LOWER] = lower = descend(member, rows, shortlist, length, work, shape, limits)[0]
            refine(member, rows, basis, work, shape)
            is_open = bounds[UPPER] > bounds[INSIDE] and bounds[UPPER] > lower * (1 + tolerance)
            if kind == REAL or lower >= outside or not is_open:
                break
        found = witnesses + 3 * number * size
        for j in range(size):
            found[j], found[size + j] = block[REAL_PART * width + j], block[IMAG_PART * width + j]
            found[2 * size + j] = block[PROBE * width + j]
    return 1
