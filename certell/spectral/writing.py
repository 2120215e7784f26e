"""Writing a closed polytope as evidence."""

from collections.abc import Mapping, Sequence
from math import ceil, log2
from typing import Any

import numpy as np
from flint import arb, ctx

from certell.exact.rationals import decimal_text, to_rational
from certell.numeric.norms import Array
from certell.spectral.growth import Growth
from certell.spectral.hulls import CORNER_BITS, Hull, polygon_corners
from certell.spectral.problem import Evidence, Problem, Proof

_MOST_BITS = 60


def scaled_text(value: float, factor: arb) -> str:
    """value · factor to about the accuracy of a float, however large or small it is."""
    with ctx.workprec(53):
        number = to_rational((value * factor).mid())
    # A certificate's decimal exponents are limited.
    return decimal_text(number, up=True, digits=17) if number.height_bits() < 3e4 else str(number)


def vector_json(point: Array) -> Evidence:
    parts = {"real": point.real, **({"imaginary": point.imag} if point.imag.any() else {})}
    return {name: [repr(x) if x else 0 for x in part.tolist()] for name, part in parts.items()}


def check_seconds(growth: Growth) -> float:
    """A guess at the time that writing and checking the polytope take."""
    count, size = growth.steps.shape[:2]
    vertex = (
        count * (6e-5 + 6e-6 * size + 1e-7 * size**2) * (3 if growth.hull.dtype is complex else 1)
    )
    return float(len(growth) * vertex + (5 + count) * 4e-8 * size**3)


def prove_polytope(
    problem: Problem,
    growth: Growth,
    claim: Evidence,
    *,
    first: int = 0,
    starts: Mapping[int, Evidence] | None = None,
    depth: int = 0,
    precision: int = 0,
) -> Proof | None:
    """Have the polytope checked.

    `claim` holds the fields on the scale and the lower bound. Its roots account for the vertices
    before `first`, and involve products of length `depth`. `starts` has exact starting vertices.
    """
    problem.run.report("checking", len(growth))
    is_monotone = growth.hull is Hull.MONOTONE
    basis, spread, flatness = (_monotone_basis if is_monotone else _symmetric_basis)(growth)
    norms = [rows.upper for rows in growth.combinations] + [rows.upper for rows in growth.polygons]
    worst = max((block.max(initial=0) for block in norms), default=0.0)
    slack = 1 - max(worst, 1 / growth.stretch if growth.stretch > 1 else 0)
    size = growth.steps.shape[1]
    bits = min(_MOST_BITS, max(CORNER_BITS, ceil(log2(16 * (size + 2) * (spread + 2) / slack))))
    vertices, rows = _vertices(growth, first, starts or {}, bits)
    evidence = {
        "kind": "polytope",
        "hull": "monotone" if is_monotone else "symmetric",
        "roots": [],
        **claim,
        "vertices": vertices,
        "basis": basis,
        "bits": bits,
        "rows": rows + _rows(growth, bits),
    }
    # Balls widen at each step by about the spectral radius of the entries' moduli.
    widening = log2(max(1.0, _perron_bound(np.abs(growth.steps).max(axis=0))))
    widening += 0.5 * (growth.hull is Hull.COMPLEX)
    depth += max(growth.depths) if growth.stretch == 1 else 0
    needed = problem.precision - 30 + ceil(depth * widening + 2 * log2(flatness))
    return problem.prove(evidence, -(-max(needed, precision) // 64) * 64, tries=2)


def _perron_bound(matrix: Array) -> float:
    vector = np.ones(len(matrix))
    for _ in range(12):
        vector = matrix @ vector + 1e-3 * vector
        vector /= vector.max()
    return float((matrix @ vector / vector).max())


def _symmetric_basis(growth: Growth) -> tuple[list[Any], float, float]:
    """A basis of large volume, the largest 1-norm of a vertex in it, and its condition number."""
    axes = growth.hull.axes(growth.points)
    rest, chosen = axes.copy(), []
    for _ in range(axes.shape[1]):
        lengths = np.einsum("ij,ij->i", rest, rest.conj()).real
        chosen.append(int(lengths.argmax()))
        direction = rest[chosen[-1]] / np.sqrt(max(lengths[chosen[-1]], 1e-300))
        rest -= np.outer(rest @ direction.conj(), direction)
    inverse = np.linalg.pinv(axes[chosen], rcond=1e-17)
    spread = 2 * np.abs(axes @ inverse).sum(axis=1).max()
    flatness = np.abs(inverse).max() * np.abs(axes).max()
    return [[k % len(growth), k // len(growth)] for k in chosen], spread, max(1.0, flatness)


def _monotone_basis(growth: Growth) -> tuple[list[Any], float, float]:
    """Few vertices whose mean is well above zero; the rest as for `_symmetric_basis`."""
    reach = growth.points.max(axis=0)
    chosen: list[int] = []
    while not (covered := growth.points[chosen].sum(axis=0) >= reach / 8).all():
        chosen.append(int(growth.points[:, covered.argmin()].argmax()))
    return chosen, 8.0 * len(chosen), float(reach.max() / max(reach.min(), 1e-300))


def _vertices(
    growth: Growth, first: int, starts: Mapping[int, Evidence], bits: int
) -> tuple[list[Any], list[Any]]:
    """The vertices, and rows for the images that were stretched to become vertices."""
    vertices: list[Any] = []
    rows = []
    weight = [[round(2**bits / growth.stretch)], *[[0]] * (growth.hull.dtype is complex)]
    for k, origin in enumerate(growth.origins[first:], first):
        if origin is not None and growth.stretch == 1:
            vertices.append(list(origin))
            continue
        vertices.append(starts.get(k) or vector_json(growth.points[k]))
        if growth.hull.dtype is complex and k == first:
            # This marks the polytope as complex, even if every start is real.
            vertices[-1].setdefault("imaginary", [0] * growth.steps.shape[1])
        if origin is not None:
            rows.append([*origin, [[k], *map(list, weight)]])
    return vertices, rows


def _rows(growth: Growth, bits: int) -> list[Any]:
    rows: list[Any] = [[*image, row] for image, row in growth.ties.items()]
    for block in growth.combinations:
        proofs = _combinations(block.index, block.coefficients, bits)
        rows += [
            [*image, proof] for image, proof in zip(block.images.tolist(), proofs, strict=True)
        ]
    for polygons in growth.polygons:
        corners = polygon_corners(growth.corners).tolist()
        texts = [[f"{x}/{2**CORNER_BITS}" for x in corner] for corner in corners]
        for k, image in enumerate(polygons.images.tolist()):
            proofs = _combinations(polygons.index[k], polygons.coefficients[k], bits)
            rows.append([*image, {"corners": texts, "combinations": proofs}])
    return rows


def _combinations(index: Array, coefficients: Array, bits: int) -> Sequence[Any]:
    """Each row as its indices and the integer parts of its coefficients, without zero terms."""
    scaled = np.rint(coefficients * 2.0**bits)
    parts = [index, scaled.real, *[scaled.imag] * (scaled.dtype.kind == "c")]
    is_used = scaled != 0
    flat = [part[is_used].astype(np.int64).tolist() for part in parts]
    ends = is_used.sum(axis=1).cumsum().tolist()
    return [[part[a:b] for part in flat] for a, b in zip([0, *ends], ends, strict=False)]
