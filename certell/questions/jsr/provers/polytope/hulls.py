"""The kinds of polytope, and how a point is measured in each."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from certell.questions.jsr.tuning import polytopes as tuning
from certell.search.kernel.hull_norms import complex_norms, point_norms
from certell.search.kernel.monotone import monotone_norms
from certell.search.kernel.norms import COMPLEX, CONJUGATES, REAL, Array, Norms

CORNER_BITS = 14


class HullKind(Enum):
    SYMMETRIC = "real polytope"
    ELLIPTIC = "elliptic polytope"
    COMPLEX = "complex polytope"
    MONOTONE = "monotone polytope"

    @property
    def dtype(self) -> type:
        return complex if self in (HullKind.ELLIPTIC, HullKind.COMPLEX) else float

    @property
    def kernel_kind(self) -> int:
        """What the kernel calls it, unless it is monotone."""
        if self is HullKind.ELLIPTIC:
            return CONJUGATES
        return COMPLEX if self is HullKind.COMPLEX else REAL

    def norms(
        self,
        vertices: Array,
        points: Array,
        inside: float,
        outside: float,
    ) -> Norms:
        """Bounds on the norms, refined until they are tight or past one of the thresholds."""
        tolerance = min(tuning.NORM_TOLERANCE, (1 - inside) / 4)
        if self.dtype is complex:
            conjugates = self is HullKind.ELLIPTIC
            return complex_norms(
                vertices,
                points,
                conjugates=conjugates,
                tolerance=tolerance,
                inside=inside,
                outside=outside,
            )
        if self is HullKind.MONOTONE:
            return monotone_norms(
                vertices, points, tolerance=tolerance, inside=inside, outside=outside
            )
        return point_norms(vertices, points, tolerance=tolerance, inside=inside, outside=outside)

    def axes(self, vertices: Array) -> Array:
        """Points of the polytope that span it: for ellipses, all real and then imaginary parts."""
        return (
            np.concatenate((vertices.real, vertices.imag))
            if self is HullKind.ELLIPTIC
            else vertices
        )


@dataclass(frozen=True)
class PolygonRows:
    """Images (vertex, letter) of ellipses, with a combination for each corner of a polygon."""

    images: Array
    index: Array
    coefficients: Array
    upper: Array


def polygon_corners(count: int) -> Array:
    """Half of a regular polygon round the unit disc, as integers over 2^CORNER_BITS."""
    angles = np.pi * np.arange(count) / count
    radius = 2**CORNER_BITS / np.cos(np.pi / (2 * count)) + 2
    corners: Array = np.rint(radius * np.stack((np.cos(angles), np.sin(angles)), axis=1))
    return corners.astype(int)


def polygon_rows(
    vertices: Array, images: Array, ellipses: Array, count: int, inside: float
) -> tuple[PolygonRows, Array]:
    """Rows for the ellipses whose polygons fit in the elliptic polytope, and their places."""
    corners = polygon_corners(count) / 2**CORNER_BITS
    points = corners @ np.stack((ellipses.real, ellipses.imag), axis=1)
    size = points.shape[2]
    index = np.zeros((*points.shape[:2], size), np.intp)
    coefficients, upper = np.zeros(index.shape, complex), np.zeros(points.shape[:2])
    fits = np.arange(len(points))
    # A few corners far apart rule out most of the ellipses that stick out.
    is_early = np.arange(count) % 4 == 0
    for chosen in map(np.flatnonzero, (is_early, ~is_early)):
        places = np.ix_(fits, chosen)
        norms = point_norms(
            vertices, points[places].reshape(-1, size), inside=inside, outside=inside
        )
        shape = len(fits), len(chosen)
        index[places] = norms.index.reshape(*shape, size)
        coefficients[places] = norms.coefficients.reshape(*shape, size)
        upper[places] = norms.upper.reshape(shape)
        fits = fits[(upper[fits] <= inside).all(axis=1)]
    return PolygonRows(images[fits], index[fits], coefficients[fits], upper[fits]), fits
