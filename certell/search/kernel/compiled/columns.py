"""Compiled column generation: scan all vertices, pivot on a shortlist, and repeat.

A few points are in work at a time, each in a seat, and one scan serves them all. A point pivots in
single precision for as long as that gets anywhere. Its basis is then carried over to double
precision, where its bounds are confirmed or the pivots go on.

Threads take points from one counter. No point's result depends on its seat or on the other points.
"""

from __future__ import annotations

from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from certell.search.kernel.compiled.jit import inner, outer
from certell.search.kernel.compiled.lanes import choose, load, spread, take_ticket, top_lane, total
from certell.search.kernel.compiled.layout import (
    COSINE,
    IMAG_PART,
    INSIDE,
    INVERSE,
    LOWER,
    NUDGED,
    PIVOTS,
    PROBE,
    REAL_PART,
    SEAT_COUNTERS,
    SEATS,
    SINE,
    UPPER,
    WORK_ROWS,
    Shape,
)
from certell.search.kernel.compiled.pivoting import Member, descend, invert, refine, used_floats
from certell.search.kernel.compiled.pricing import gather, price, scan
from certell.search.kernel.compiled.vectors import clear, copy, dot, mix
from certell.search.kernel.norms import REAL

# A seat's counters: the number of its point, or −1; that point's rounds; whether it has moved to
# double precision; and its pivots when its basis was last inverted.
_POINT, _ROUNDS, _IS_PRECISE, _INVERTED_AT = range(SEAT_COUNTERS)
# Single precision is left once the relative gap is below this.
_SINGLE_GAP = 2e-4
# The rounding error of each term in a scan.
_SCAN_ERROR = 1e-7
# After so many pivots for each slot, a basis is inverted afresh to shed its rounding errors.
_WORN_PIVOTS = 8
# In so many first rounds, a point shortlists only the better leaders, and may have less patience.
_SHORT_ROUNDS = 6
# Vertices that are priced again at a time, which must fit the shortest shortlist.
_REPRICED = 32


class _Hull(NamedTuple):
    """The vertices in both precisions, their greatest length, and the first block and basis."""

    vertices: int
    rows: Any
    single_rows: Any
    radius: float
    block: Any
    basis: Any


class _Space(NamedTuple):
    """What one thread's points use in turn. `marks` is 1 for the vertices on the shortlist."""

    work: Any
    single_work: Any
    basis: Any
    shortlist: Any
    marks: Any
    buckets: int


class _Seat(NamedTuple):
    """A point in work, with its block of single precision and its row of the witnesses."""

    counters: Any
    member: Any
    single: Any
    witness: Any
    hints: Any
    outside: float


@inner
def _is_decided(seat: Any, tolerance: float) -> Any:
    bounds = seat.member.bounds
    lower, upper = bounds[LOWER], bounds[UPPER]
    return upper <= lower * (1 + tolerance) or upper <= bounds[INSIDE] or lower >= seat.outside


@outer
def _begin(block: Any, single: Any, index: Any, point: Any, hull: Any, shape: Any) -> None:
    width = shape.width
    copy(block, hull.block, INVERSE * width)
    copy(single, hull.block, used_floats(shape))
    for j in range(shape.size):
        index[j] = hull.basis[j]
        block[j] = block[PROBE * width + j] = point[j]
    mix(block + NUDGED * width, 1.0, block + NUDGED * width, 1.0, block, width)
    copy(single, block, (NUDGED + 1) * width)


@inner
def _largest_and_mean(sizes: Any, buckets: int) -> Any:
    largest = summed = spread(sizes, 0.0)
    for k in range(0, buckets, 8):
        some = load(sizes + k)
        largest, summed = choose(some, largest, some, largest), summed + some
    return np.float64(largest[top_lane(largest)]), total(summed) / buckets


@outer
def _reprice(probe: Any, leaders: Any, least: float, hull: Any, space: Any, shape: Any) -> float:
    """Scan the buckets that reach this size again, in double precision. Returns the height."""
    tiles, shortlist, buckets = space.work + WORK_ROWS * shape.width, space.shortlist, space.buckets
    height = 0.0
    for bucket in range(buckets):
        if leaders[bucket] < least:
            continue
        best = 0.0
        for first in range(bucket, hull.vertices, _REPRICED * buckets):
            length = min(_REPRICED, (hull.vertices - first + buckets - 1) // buckets)
            for k in range(length):
                shortlist[k] = first + k * buckets
            length = gather(tiles, hull.rows, shortlist, length, shape)
            place, real, imag = price(tiles, length, probe, shape)
            square = real * real + imag * imag
            if square > best:
                best, leaders[buckets + bucket] = square, shortlist[max(place, ~place)] & -8
        height = max(height, best)
    return sqrt(height)


@outer
def _raise_lower(
    seat: Any, leaders: Any, tolerance: float, hull: Any, space: Any, shape: Any
) -> None:
    """If the scan of the probe gives a better lower bound, the probe becomes its witness."""
    block, bounds, width = seat.member.block, seat.member.bounds, shape.width
    probe, largest = block + PROBE * width, _largest_and_mean(leaders, space.buckets)[0]
    height, value = largest if shape.kind == REAL else sqrt(largest), dot(probe, block, width)
    noise = _SCAN_ERROR * (shape.dimension + 6) * hull.radius * sqrt(dot(probe, probe, width))
    enough = bounds[UPPER] / (1 + tolerance)
    if not enough < seat.outside:
        enough = seat.outside
    if abs(value / enough - height) <= 2 * noise:
        # The error of the scan could change the decision.
        least = max(height - 2 * noise, 0.0)
        least *= 1.0 if shape.kind == REAL else least
        height = _reprice(probe, leaders, least, hull, space, shape)
    else:
        height += noise
    if value > bounds[LOWER] * height:
        bounds[LOWER] = value / height
        for j in range(shape.size):
            seat.witness[2 * shape.size + j] = probe[j] / height


@outer
def _draw_up(leaders: Any, least: float, others: Any, count: int, hull: Any, space: Any) -> Any:
    """Shortlist the leaders of at least this size, and `count` other vertices."""
    shortlist, marks, length = space.shortlist, space.marks, np.int64(0)
    # Each candidate is written, and kept by moving on. A branch would be hard to predict.
    for bucket in range(space.buckets):
        shortlist[length] = np.int64(leaders[space.buckets + bucket]) + (bucket & 7)
        length += not leaders[bucket] < least
    for place in range(length):
        marks[shortlist[place]] = 1
    for k in range(count):
        vertex = max(others[k], ~others[k])
        shortlist[length] = vertex = vertex if vertex < hull.vertices else 0
        length += 1 - marks[vertex]
        marks[vertex] = 1
    for place in range(length):
        marks[shortlist[place]] = 0
    return length


@outer
def _pivot(seat: Any, length: int, limits: Any, hull: Any, space: Any, shape: Any) -> None:
    """Pivot on the shortlist, from the best functional so far, to an upper bound and a probe."""
    member, shortlist, probe = seat.member, space.shortlist, PROBE * shape.width
    for j in range(shape.size):
        seat.single[probe + j] = member.block[probe + j] = seat.witness[2 * shape.size + j]
    if seat.counters[_IS_PRECISE]:
        tiles = gather(space.work + WORK_ROWS * shape.width, hull.rows, shortlist, length, shape)
        descend(member, hull.rows, shortlist, tiles, space.work, shape, limits)
        refine(member, hull.rows, space.basis, space.work, shape)
        return
    rough = Member(seat.single, member.slots, member.history, member.bounds)
    rows, work = hull.single_rows, space.single_work
    tiles = gather(work + WORK_ROWS * shape.width, rows, shortlist, length, shape)
    limits = _SINGLE_GAP / 2, limits[1], limits[2]
    member.bounds[UPPER] = descend(rough, rows, shortlist, tiles, work, shape, limits)[1]
    copy(member.block + probe, seat.single + probe, shape.width)


@outer
def _confirm(seat: Any, hull: Any, space: Any, shape: Any) -> None:
    """Carry a basis over to double precision, and find its upper bound there."""
    block, start = seat.member.block, COSINE * shape.width
    copy(block + start, seat.single + start, used_floats(shape) - start)
    if shape.kind != REAL:
        cosines, sines = block + start, block + SINE * shape.width
        for j in range(shape.size):
            factor = 1 / sqrt(cosines[j] * cosines[j] + sines[j] * sines[j])
            cosines[j], sines[j] = factor * cosines[j], factor * sines[j]
    refine(seat.member, hull.rows, space.basis, space.work, shape)


@outer
def _renew(seat: Any, hull: Any, space: Any, shape: Any) -> None:
    """Invert the basis in double precision. If it is singular, go back to the first one."""
    member, start = seat.member, COSINE * shape.width
    seat.counters[_IS_PRECISE], seat.counters[_INVERTED_AT] = 1, member.bounds[PIVOTS]
    if not invert(member, hull.rows, space.basis, space.work, shape):
        copy(member.block + start, hull.block + start, used_floats(shape) - start)
        for j in range(shape.size):
            member.slots[j] = hull.basis[j]
    refine(member, hull.rows, space.basis, space.work, shape)


@outer
def _round(seat: Any, leaders: Any, rule: Any, hull: Any, space: Any, shape: Any) -> Any:
    """Go on from a scan of the point's probe. True once the work on it has ended."""
    tolerance, first_patience, patience, most_rounds, hinted = rule
    counters, bounds = seat.counters, seat.member.bounds
    rounds, pivots = counters[_ROUNDS], np.int64(bounds[PIVOTS])
    _raise_lower(seat, leaders, tolerance, hull, space, shape)
    if not (rounds and _is_decided(seat, tolerance)):
        is_short = rounds < _SHORT_ROUNDS
        least = _largest_and_mean(leaders, space.buckets)[1] if is_short else 0.0
        others, count = seat.hints, hinted
        if rounds:
            # The history follows the basis.
            others, count = seat.member.slots, shape.size + min(shape.memory, pivots)
        length = _draw_up(leaders, least, others, count, hull, space)
        limits = tolerance, first_patience if is_short else patience, seat.outside
        _pivot(seat, length, limits, hull, space, shape)
    counters[_ROUNDS] += 1
    is_last = counters[_ROUNDS] >= most_rounds
    is_worn = bounds[PIVOTS] > counters[_INVERTED_AT] + _WORN_PIVOTS * shape.size
    if not counters[_IS_PRECISE]:
        is_wide = bounds[UPPER] > bounds[LOWER] * (1 + _SINGLE_GAP)
        is_gaining = is_wide and bounds[PIVOTS] > pivots and not (is_last or is_worn)
        if is_gaining and not _is_decided(seat, tolerance):
            return False
        _confirm(seat, hull, space, shape)
        is_worn = True
    if not bounds[UPPER] < np.inf or (is_worn and not _is_decided(seat, tolerance)):
        _renew(seat, hull, space, shape)
    return is_last or _is_decided(seat, tolerance)


def solve_columns(
    count: int,
    vertices: int,
    dimension: int,
    kind: int,
    size: int,
    width: int,
    memory: int,
    buckets: int,
    hinted: int,
    most_rounds: int,
    tolerance: float,
    first_patience: float,
    patience: float,
    radius: float,
    rows: Any,
    first_block: Any,
    points: Any,
    outsides: Any,
    all_bounds: Any,
    witnesses: Any,
    doubles: Any,
    single_rows: Any,
    tiles: Any,
    singles: Any,
    first_basis: Any,
    all_hints: Any,
    indices: Any,
    tickets: Any,
    integers: Any,
) -> Any:
    """Solve the points that this thread takes, and return the number of their scans.

    Each has `hinted` vertices for its first shortlist. `witnesses` is as for `solve_whole`.
    `doubles`, `singles` and `integers` are the thread's own, and start as zeros.
    """
    shape = Shape(dimension, kind, size, width, memory)
    hull = _Hull(vertices, rows, single_rows, radius, first_block, first_basis)
    rule = tolerance, first_patience, patience, most_rounds, hinted
    floats, fields = (INVERSE + width) * width, SEAT_COUNTERS + size + memory
    # The bounds change at each pivot, so they must share no cache line with another thread's.
    all_leaders, own_bounds = singles + SEATS * floats, doubles + SEATS * floats
    basis = own_bounds + 4 * SEATS
    duals, marks = all_leaders + SEATS * 2 * buckets, integers + SEATS * fields
    shortlist = marks + vertices + 16
    space = _Space(basis + floats, duals + SEATS * width, basis, shortlist, marks, buckets)
    for place in range(SEATS):
        integers[place * fields + _POINT] = -1
    scans = np.int64(0)
    while True:
        live = np.int64(0)
        for place in range(SEATS):
            counters, block = integers + place * fields, doubles + place * floats
            if counters[_POINT] < 0:
                number = take_ticket(tickets)
                if number >= count:
                    continue
                counters[_POINT] = number
                counters[_ROUNDS] = counters[_IS_PRECISE] = counters[_INVERTED_AT] = 0
                for k in range(4):
                    own_bounds[4 * place + k] = all_bounds[4 * number + k]
                single, index = singles + place * floats, counters + SEAT_COUNTERS
                _begin(block, single, index, points + number * size, hull, shape)
            copy(duals + live * size, block + PROBE * width, width)
            live += 1
        if not live:
            return scans
        scans, leaders = scans + live, all_leaders
        clear(leaders, SEATS * 2 * buckets)
        scan(tiles, vertices, duals, live, leaders, buckets, shape)
        for place in range(SEATS):
            counters, block = integers + place * fields, doubles + place * floats
            number, index = counters[_POINT], counters + SEAT_COUNTERS
            if number < 0:
                continue
            member = Member(block, index, index + size, own_bounds + 4 * place)
            own = witnesses + 3 * size * number, all_hints + hinted * number, outsides[number]
            seat = _Seat(counters, member, singles + place * floats, own[0], own[1], own[2])
            if _round(seat, leaders, rule, hull, space, shape):
                counters[_POINT] = -1
                for k in range(4):
                    all_bounds[4 * number + k] = member.bounds[k]
                for j in range(size):
                    indices[number * size + j] = index[j]
                    seat.witness[j] = block[REAL_PART * width + j]
                    seat.witness[size + j] = block[IMAG_PART * width + j]
            leaders = leaders + 2 * buckets
