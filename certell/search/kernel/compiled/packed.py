"""A hull of full dimension, made round and laid out for the compiled kernel."""

from __future__ import annotations

from math import prod

import numpy as np
from numpy.typing import DTypeLike

from certell.search.kernel import costs, tuning
from certell.search.kernel.meter import charge
from certell.search.kernel.norms import COMPLEX, CONJUGATES, ELLIPSES, REAL, Array


class PackedHull:
    """The vertices times `transform`, which gives them the second moments of a ball.

    They are held as `rows` and `single_rows`, both padded with zeros, and as the float32 `tiles` of
    the pricing module. None is longer than `radius`. The multiples `phase` of the vertices `index`
    form a basis.
    """

    def __init__(self, kind: int, transform: Array, index: Array, phase: Array, room: int) -> None:
        """An empty hull, with room for so many vertices."""
        self.kind, self.transform, self.index, self.phase = kind, transform, index, phase
        self.count, self.radius, self.room = 0, 0.0, room
        # A further tile covers what the kernel reads beyond the last row.
        shape = rounded_up(room, 16) + 16, len(transform)
        self.rows = np.zeros(shape, float if kind == REAL else complex)
        self.single_rows = np.zeros(self.rows.view(float).shape, np.float32)
        self.tiles = aligned((self.single_rows.size // (16 * shape[1]), shape[1], 16), np.float32)

    @property
    def products(self) -> int:
        """The multiplications in one scan."""
        return self.count * len(self.index) * (1 if self.kind == REAL else 2)

    def extend(self, vertices: Array) -> bool:
        """Add vertices. False if they do not fit, or leave the hull far from round."""
        start, stop = self.count, self.count + len(vertices)
        if stop > self.room:
            return False
        floats = np.matmul(vertices, self.transform, out=self.rows[start:stop]).view(float)
        radius = np.sqrt(np.einsum("ij,ij->i", floats, floats).max(initial=0))
        self.count, self.radius = stop, max(radius, self.radius)
        self.single_rows[start:stop] = floats
        per_tile, dimension = 16 if self.kind == REAL else 8, len(self.transform)
        changed = slice(start // per_tile, -(-stop // per_tile))
        split = self.single_rows.reshape(-1, per_tile, dimension, 16 // per_tile)[changed]
        self.tiles[changed] = split.transpose(0, 2, 3, 1).reshape(-1, dimension, 16)
        return bool(radius < tuning.WORST_RADIUS)

    def basis(self) -> Array:
        vertices = self.rows[np.maximum(self.index, ~self.index)]
        points = np.where(self.index[:, None] < 0, vertices.conj(), vertices) * self.phase[:, None]
        return np.concatenate((points.real, points.imag), axis=1)[:, : len(points)]

    def functionals(self, duals: Array) -> Array:
        """Real vectors of the kernel as the real or complex y that give u the value y·u."""
        if self.kind < COMPLEX:
            return duals
        real, imag = np.split(duals, 2, axis=-1)
        functionals: Array = real - 1j * imag
        return functionals


def pack(vertices: Array, kind: int, spare: int = 0) -> PackedHull | None:
    """With room for `spare` more vertices. None if the hull is flat, or too nearly so."""
    count = len(vertices)
    charge(costs.packing_seconds(vertices.size))
    # A needle owes its width to a few vertices, which a sample may miss.
    for step in dict.fromkeys((1 + count // tuning.PACKING_SAMPLE, 1)):
        hull = _fitted_to(vertices, np.arange(0, count, step), kind, count + spare)
        if hull is not None and hull.extend(vertices):
            return hull
    return None


def _fitted_to(vertices: Array, chosen: Array, kind: int, room: int) -> PackedHull | None:
    """An empty hull whose coordinates and basis come from the chosen vertices."""
    sample = parts = vertices[chosen]
    if kind in (ELLIPSES, CONJUGATES):
        parts = np.concatenate((sample.real, sample.imag))
    if (transform := _whitening(parts)) is None:
        return None
    if kind == CONJUGATES:
        parts, chosen = np.concatenate((sample, sample.conj())), np.append(chosen, ~chosen)
    picked = _independent(parts @ transform)
    index, phase = chosen[picked % len(chosen)], np.where(picked < len(chosen), 1, -1j)
    if kind >= COMPLEX:
        index, phase = np.tile(index, 2), np.append(phase, 1j * phase)
    return PackedHull(kind, transform, index, phase, room)


def rounded_up(count: int, multiple: int) -> int:
    return -(-count // multiple) * multiple


def aligned(shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    """Zeros that begin at a cache line, so that no vector straddles two."""
    length = prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(length + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + length].view(dtype).reshape(shape)


def _whitening(rows: Array) -> Array | None:
    """A matrix that makes the columns orthonormal, if that loses few digits."""
    reach = np.abs(rows).max(axis=0)
    if not (reach.min() > tuning.LEAST_REACH and reach.max() < tuning.MOST_REACH):
        return None
    scaled = rows / reach
    moments, axes = np.linalg.eigh(scaled.conj().T @ scaled)
    if not moments[0] * tuning.WORST_CONDITION**2 > moments[-1]:
        return None
    transform: Array = axes / np.sqrt(moments) / reach[:, None]
    return transform


def _independent(rows: Array) -> Array:
    """As many rows as there are columns, each as far as can be from the span of those before."""
    picked = []
    left = (np.abs(rows) ** 2).sum(axis=1)
    axes = np.zeros((rows.shape[1],) * 2, rows.dtype)
    for axis in axes:
        picked.append(left.argmax())
        rest = rows[picked[-1]] - (axes.conj() @ rows[picked[-1]]) @ axes
        axis[:] = rest / np.vdot(rest, rest).real ** 0.5
        left -= np.abs(rows @ axis.conj()) ** 2
    return np.array(picked)
