"""The nominal seconds that the kernel's steps take, from sizes alone."""

from certell.search.kernel.norms import Array

# Pricing one coordinate of one vertex while a polytope sprints.
SPRINT_PRICING = 3e-10


def frame_seconds(vertices: Array) -> float:
    return float(3e-4 + 5e-9 * vertices.size * vertices.shape[1])


def highs_seconds(vertices: Array) -> float:
    """One point. Ellipses take many rounds of new columns."""
    return 2e-3 + 5e-7 * vertices.size * (20 if vertices.dtype.kind == "c" else 1)


def pricing_seconds(points: int, vertices: Array, rank: int) -> float:
    """Each point's functional on all the vertices, in NumPy."""
    return points * len(vertices) * (2e-9 + 1e-10 * rank) * vertices.itemsize / 8


def own_pricing_seconds(points: int, members: int, rank: int) -> float:
    """The same, where each point has vertices of its own."""
    return 8e-9 * points * members * rank


def pivot_seconds(points: int, rank: int) -> float:
    """One pivot for each point of a batch, in NumPy."""
    return 8e-5 + points * (1.5e-6 + 5e-9 * rank**2)


def whole_seconds(pivots: float, size: int, columns: int) -> float:
    """One compiled call that prices all the columns at each pivot."""
    return 6e-5 + pivots * (2e-7 + 2.5e-10 * size * (columns + 4 * size))


def packing_seconds(floats: int) -> float:
    return 6e-4 + 6e-9 * floats


def rounds_seconds(scans: int, pivots: float, size: int, products: int) -> float:
    """One compiled call: scans of so many products each, their shortlists, and the pivots."""
    each_scan = 5e-7 + 4e-9 * size**2 + 3e-11 * products
    return float(3e-4 + scans * each_scan + pivots * (1.5e-7 + 7e-10 * size**2))


def sprint_seconds(added: int, size: int, priced: int) -> float:
    return 2e-4 + 5e-6 * added + SPRINT_PRICING * size * priced


def monotone_seconds(points: int, vertices: Array) -> float:
    """One pass of each point over the vertices of a monotone hull."""
    return 2e-4 + points * (3e-6 + 1e-9 * vertices.size)


def tableau_seconds(entries: int) -> float:
    """One pivot in tableaux of so many entries in all, in NumPy."""
    return 5e-5 + 3.5e-9 * entries
