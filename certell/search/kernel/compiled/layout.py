"""What the compiled loops and their callers agree on: the rows of memory, and the parameters."""

from collections.abc import Callable
from typing import Any, NamedTuple

from numpy import float32, float64, int64, uint8

from certell.search.kernel.norms import REAL

# The rows of a block. The inverse of the basis comes last, a coordinate a row, padded to a square.
POINT = 0
NUDGED = 1  # the point, moved off every degenerate position
PROBE = 2  # the functional that is priced on all vertices
COSINE, SINE = 3, 4  # the phases
REAL_PART, IMAG_PART = 5, 6  # the coefficients of the upper bound
INVERSE = 7
# The columns of `bounds`.
LOWER, UPPER, INSIDE, PIVOTS = range(4)
# The rows of working space, which a shortlist in tiles follows.
WEIGHTS, COLUMN, TRIAL, ENTERING, SPARE, DUAL, SIGNS, WORK_ROWS = range(8)
# Copying vertices into tiles reads and writes up to so many floats beyond their ends.
ROW_OVERHANG, TILE_OVERHANG = 7, 112
# It also pads their list by up to so many places.
LIST_OVERHANG = 31
# The points that share a scan, and the integers that say how far each has got.
SEATS, SEAT_COUNTERS = 16, 4

# A product in the beam is followed by a row of eight: its power of two, log₂ of its norm, a
# fingerprint of its entries, and the length of its word.
EXPONENT, LOGARITHM, MARK, LENGTH = range(4)
# The progress of a beam: its length, its products of that length, and log₂ of the best rate.
REACHED, RANKED, FASTEST = range(3)
# The counters of a growing polytope, and the reasons for which it stops.
VERTICES, WAITING, ROWS, NEWEST, EFFORT = range(5)
PAUSED, TOUCHED, STUCK = range(3)


class Shape(NamedTuple):
    """A point has `size` floats, padded to `width`, and remembers `memory` former vertices."""

    dimension: int
    kind: int
    size: int
    width: int
    memory: Any


class Entry(NamedTuple):
    """A function that Python calls. Its parameters are scalars, and then arrays of NumPy types.

    From the arguments of a call, `lengths` gives the least number of items in each array.
    """

    module: str
    scalars: tuple[type, ...]
    arrays: tuple[type, ...]
    lengths: Callable[..., tuple[int, ...]]


def whole_space(dimension: int, kind: int, width: int, vertices: int) -> int:
    """The floats that `solve_whole` works in: two blocks, a basis, and all vertices in tiles."""
    return 3 * _block(width) + _work(dimension, kind, width, vertices)


def thread_space(shape: Shape, vertices: int, buckets: int, hinted: int) -> tuple[int, int, int]:
    """The doubles, singles and integers that one thread of `solve_columns` works in."""
    dimension, kind, size, width, memory = shape
    longest = buckets + max(hinted, size + memory)
    shared = SEATS * _block(width) + _work(dimension, kind, width, longest)
    integers = SEATS * (SEAT_COUNTERS + size + memory) + vertices + 16 + longest + 32
    return shared + 4 * SEATS + _block(width), shared + SEATS * (2 * buckets + width), integers


def _solve_columns(*arguments: Any) -> Any:
    count, vertices, shape = *arguments[:2], Shape(*arguments[2:7])
    buckets, hinted, first_index = *arguments[7:9], arguments[24]
    # A scan may name the zero vertices that fill its last tile.
    tiled = max(-(-vertices // 16) * 16, _named(first_index))
    tiles = tiled * _entries(shape.dimension, shape.kind)
    doubles, singles, integers = thread_space(shape, vertices, buckets, hinted)
    results = count * shape.size, count, 4 * count, 3 * count * shape.size
    return (
        *(tiles + ROW_OVERHANG, _block(shape.width), *results, doubles),
        *(tiles + ROW_OVERHANG, tiles, singles),
        *(shape.size, count * hinted, count * shape.size, 1, integers),
    )


def _solve_whole(*arguments: Any) -> Any:
    count, vertices, dimension, kind, size, width = arguments[:6]
    inputs = (
        vertices * _entries(dimension, kind) + ROW_OVERHANG,
        vertices + LIST_OVERHANG,
        count * size,
    )
    results = (count + 1) * size, 4 * count, 3 * count * size
    return *inputs, *results, whole_space(dimension, kind, width, vertices)


def _beam(*arguments: Any) -> Any:
    letters, size, width, breadth, depth, places = arguments[:6]
    record, levels = size * width + 8, 2 * letters * breadth
    records = places + 2 + levels
    return 3, (letters + 2) * record, records * record, records * depth, levels


def _grow(*arguments: Any) -> Any:
    letters, dimension, kind, size, width, most, _, _, few, share = arguments[:10]
    counters = arguments[17]
    vertices = max(int(counters[VERTICES]), most + most // share + few + dimension)
    images = vertices * letters
    hull = letters * dimension**2, vertices * size + ROW_OVERHANG
    measures = images, images * size, 4 * images, 3 * images * size
    lists = 5, images, vertices, vertices, images, (images + 1) * size, vertices + LIST_OVERHANG
    return *hull, *measures, *lists, whole_space(dimension, kind, width, vertices)


def _entries(dimension: int, kind: int) -> int:
    """The floats of one vertex."""
    return dimension * (1 if kind == REAL else 2)


def _block(width: int) -> int:
    return (INVERSE + width) * width


def _work(dimension: int, kind: int, width: int, vertices: int) -> int:
    return (
        WORK_ROWS * width + (vertices + LIST_OVERHANG) * _entries(dimension, kind) + TILE_OVERHANG
    )


def _named(shortlist: Any) -> int:
    """The vertices that a shortlist may name; ~k stands for the conjugate of vertex k."""
    return 1 + max(int(shortlist.max(initial=-1)), ~int(shortlist.min(initial=0)))


ENTRIES = {
    "solve_columns": Entry(
        "columns",
        (*[int] * 10, *[float] * 4),
        (*[float64] * 7, *[float32] * 3, *[int64] * 5),
        _solve_columns,
    ),
    "solve_whole": Entry(
        "pivoting",
        (*[int] * 6, float),
        (float64, int64, float64, int64, float64, float64, float64),
        _solve_whole,
    ),
    "beam": Entry("beam", (int,) * 7, (float64, float64, float64, uint8, int64), _beam),
    "grow": Entry("growing", (*[int] * 10, float), (*[float64] * 6, *[int64] * 7, float64), _grow),
}
