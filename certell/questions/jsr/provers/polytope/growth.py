"""Growing a polytope in floats until it holds the images of its vertices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np

from certell.questions.jsr import costs
from certell.questions.jsr.provers.polytope.hulls import HullKind, PolygonRows, polygon_rows
from certell.questions.jsr.provers.polytope.measuring import norms_at_nodes, stop_rule
from certell.questions.jsr.provers.polytope.queue import Batch, Lineage
from certell.questions.jsr.tuning import polytopes as tuning
from certell.questions.jsr.walks import Edges
from certell.search.kernel.hull_norms import GrowingHull
from certell.search.kernel.meter import metering
from certell.search.kernel.norms import Array
from certell.search.kernel.sprint import most_vertices, sprint
from certell.trusted.problems.word import Word

# Decides an image (vertex, letter) that floats put on the boundary, given the vertices and
# coefficients that they propose. It returns an exact or more precise row, or None.
Referee = Callable[[tuple[int, int], Array, Array], Any]

_NOTHING = Batch.of([])


@dataclass(frozen=True)
class CombinationRows:
    """Images (vertex, letter), each a combination of vertices whose weights sum to `upper`."""

    images: Array
    index: Array
    coefficients: Array
    upper: Array


class Growth:
    """A polytope for each node, and what is known of its vertices' images under `steps`.

    An image is settled once its norm is below 1 − margin. Others become vertices, the largest
    first, after they are lengthened by `stretch`.
    """

    def __init__(
        self,
        steps: Array,
        edges: Edges,
        hull: HullKind,
        margin: float,
        *,
        stretch: float = 1.0,
        corners: int = 0,
        referee: Referee | None = None,
    ) -> None:
        self.steps, self.edges, self.hull, self.margin = steps, edges, hull, margin
        self.degree = len(steps) / edges.nodes
        self.work, self._image_seconds = 0.0, tuning.LEAST_IMAGE_SECONDS
        self.nodes: list[int] = []
        self.members: list[list[int]] = [[] for _ in range(edges.nodes)]
        self._axes: Array | None = None
        self.stretch, self.corners, self.referee = stretch, corners, referee
        self.origins: list[tuple[int, int] | None] = []
        self.starts: list[int] = []  # for each vertex, the one that it descends from
        self.depths: list[int] = []
        self.combinations: list[CombinationRows] = []
        self.polygons: list[PolygonRows] = []
        self.ties: dict[tuple[int, int], Any] = {}
        self.has_touched = False  # whether an image has been seen on the boundary
        self.is_roundable = True  # whether the evidence may put a vertex near an image in its place
        self._points: Array = np.empty((64, steps.shape[1]), hull.dtype)
        self._fresh: list[tuple[int, int]] = []
        self._waiting = Batch.of([])
        self._lineage: Lineage | None = None
        self._packed = GrowingHull(hull.kernel_kind)
        self.newest = 0  # the largest of the vertices that the last round added
        is_plain = edges.nodes == 1 and stretch == 1 and not (corners or referee)
        can_sprint = is_plain and hull in (HullKind.SYMMETRIC, HullKind.ELLIPTIC)
        self._sprint_limit = most_vertices(steps, hull is HullKind.ELLIPTIC) if can_sprint else 0
        self._is_stuck = False

    def __len__(self) -> int:
        return len(self.origins)

    @property
    def points(self) -> Array:
        return self._points[: len(self)]

    @property
    def waiting(self) -> int:
        """The number of images that are not settled. The polytope is invariant when none is."""
        return len(self._fresh) + len(self._waiting)

    @property
    def expected_growth(self) -> float:
        """A guess at the factor by which the vertices will multiply, from the share of open images.

        It was within about 30% on Gaussian pairs.
        """
        share = self.waiting / (max(min(1, self.degree / 2), self.degree - 1) * len(self))
        # With many letters, even a small share is several open images for each vertex.
        return max(
            1 / max(1 - share, tuning.LEAST_SETTLED_SHARE),
            1 + min(self.waiting / len(self), tuning.MOST_OPEN_PER_VERTEX),
        )

    def add_starts(self, points: Array, node: int) -> int:
        """Add vertices that are no images, and return the number of the first."""
        self._extend(points, [None] * len(points), [node] * len(points))
        return len(self) - len(points)

    def add_pads(self, points: Array, nodes: list[int]) -> None:
        """The same at several nodes. On a graph, each node in turn gets as many as the others."""
        if self.edges.nodes > 1:
            self._axes = np.arange(len(self), len(self) + len(nodes)).reshape(self.edges.nodes, -1)
        self._extend(points, [None] * len(points), nodes)

    def is_runaway(self, added: range) -> bool:
        """Whether new vertices are vastly larger than the first at their nodes."""
        largest = np.abs(self.points[added.start :]).max()
        if largest < tuning.RUNAWAY:
            return False
        firsts = [self.members[node][0] for node in {*self.nodes[added.start :]}]
        return not largest < tuning.RUNAWAY * np.abs(self.points[firsts]).max()

    def add_cycle(self, eigenvector: Array, word: Word) -> int:
        """Add an eigenvector and its images round the word. The last image needs no row."""
        first = vertex = self.add_starts(eigenvector[None], self.edges.start_of(word))
        for place, letter in enumerate(word, 1):
            # The newest vertex's images are the last ones.
            del self._fresh[self._fresh.index((vertex, letter), -len(self.steps))]
            if place < len(word):
                self._add_images(
                    self._points[vertex][None] @ self.steps[letter].T, [(vertex, letter)]
                )
                vertex += 1
        return first

    def word_to(self, vertex: int) -> Word:
        """The letters that lead to a vertex from its start."""
        letters = []
        while (origin := self.origins[vertex]) is not None:
            vertex, letter = origin
            letters.append(letter)
        return tuple(letters[::-1])

    def advance(self, until_vertices: int = 0, until_depth: int = 0) -> range:
        """Measure some images, and return the vertices that this adds.

        Where compiled code applies, it goes on for many rounds, up to such a size or depth.
        """
        first, most = len(self), min(until_vertices, self._sprint_limit)
        if first < most and self.depths[-1] < until_depth and not self._is_stuck:
            self._sprint(most, until_depth)
        else:
            self._is_stuck, self.newest = False, first
            self._round()
        return range(first, len(self))

    def _sprint(self, most: int, depth: int) -> None:
        """Many rounds in one call of compiled code."""
        batch = Batch.of(self._fresh) + self._waiting
        norms = np.where(batch.sizes > 0, batch.sizes, np.inf)
        state = self.steps, self.points, self.depths, batch.images, norms
        done = sprint(*state, margin=self.margin, until=(most, depth, tuning.SPRINT_SECONDS))
        self._add_images(done.points, [*map(tuple, done.origins.tolist())])
        if len(done.settled):
            rows = CombinationRows(done.settled, done.index, done.coefficients, done.upper)
            self.combinations.append(rows)
        self._fresh, self._waiting = [], _NOTHING
        if len(done.waiting):
            is_fresh = np.isinf(done.norms)
            self._fresh = [*map(tuple, done.waiting[is_fresh].tolist())]
            hints = np.empty((len(is_fresh), 0), np.intp)
            self._waiting = Batch(done.waiting, np.fmax(done.norms, tuning.LEAST_OPEN_NORM), hints)[
                ~is_fresh
            ]
        self.has_touched |= done.has_touched
        self.newest, self._is_stuck = done.newest, done.is_stuck
        self.work += done.seconds

    def _round(self) -> None:
        """Measure the new images and the largest open ones; the largest outside become vertices."""
        size = self.steps.shape[1]
        quota = max(
            tuning.FEWEST_ADDED,
            self.edges.nodes,
            min(2 * size, tuning.MOST_ADDED_BY_DIMENSION),
            tuning.STEP_SHARE * len(self),
        )
        quota = int(
            min(quota, 4 + tuning.ROUND_SECONDS / (self._image_seconds * (1 + self.degree)))
        )
        batch, far_out = self._next_batch(quota)
        points = self._images(batch.images)
        self.work += costs.growth_round(len(batch))
        if self._is_far_from_spanning(points):
            batch = Batch(batch.images, np.linalg.norm(points, axis=1), batch.hints)
        elif len(batch):
            with metering() as meter:
                batch = self._settle(batch, points)
            self.work += meter.seconds
            self._image_seconds = max(meter.seconds / len(points), tuning.LEAST_IMAGE_SECONDS)
        first, batch = len(self), batch + far_out
        if len(batch) > 1:
            batch = batch[np.argsort(-batch.sizes, kind="stable")]
        points = self._images(batch.images)
        places = np.arange(len(batch))
        if self.referee or len(batch) > quota:
            candidates = self._distinct(batch.images, points) if self.referee else places
            chosen = candidates[:quota]
            self._waiting += batch[np.delete(places, chosen)]
            batch, points = batch[chosen], points[chosen]
        self._add_images(points * self.stretch, [*map(tuple, batch.images.tolist())])
        if self._is_large:
            self._lineage = self._lineage or Lineage(len(self.steps))
            self._lineage.add(first, batch)

    @property
    def _is_large(self) -> bool:
        """Whether measuring costs so much that hints and a few needless vertices pay."""
        is_plain = self.edges.nodes == 1 and not self.referee and self.hull is not HullKind.MONOTONE
        has_many = len(self) * self.steps.shape[1] > tuning.LARGE_COORDINATES
        return is_plain and len(self.steps) <= tuning.HINTED_LETTERS and has_many

    def _add_images(self, points: Array, images: list[Any]) -> None:
        self._extend(points, images, [self.edges.ends[letter][1] for _, letter in images])

    def _extend(self, points: Array, origins: Sequence[Any], nodes: list[int]) -> None:
        added = range(len(self), len(self) + len(origins))
        while added.stop > len(self._points):
            self._points = np.concatenate((self._points, np.empty_like(self._points)))
        self._points[added.start : added.stop] = points
        self.origins += origins
        self.nodes += nodes
        for vertex, origin, node in zip(added, origins, nodes, strict=True):
            self.members[node].append(vertex)
            self._fresh += zip(repeat(vertex), self.edges.leaving[node])
            self.starts.append(vertex if origin is None else self.starts[origin[0]])
            self.depths.append(0 if origin is None else self.depths[origin[0]] + 1)

    def _next_batch(self, quota: int) -> tuple[Batch, Batch]:
        """The images to measure, and those so far out that they become vertices unmeasured."""
        batch, far_out = Batch.of(self._fresh), _NOTHING
        self._fresh = []
        if self._lineage is not None:
            batch = self._lineage.hinted(batch)
        if len(self._waiting):
            order = np.argsort(-self._waiting.sizes, kind="stable")
            largest, self._waiting = self._waiting[order[:quota]], self._waiting[order[quota:]]
            if self._is_large:
                is_far = largest.sizes > tuning.FAR_OUT
                far_out, largest = largest[is_far], largest[~is_far]
            batch = largest + batch
        return batch, far_out

    def _images(self, images: Array) -> Array:
        points = self._points[images[:, 0]]
        if len(images) * self.steps[0].size < (
            tuning.GATHERED_ENTRIES_MANY
            if len(self.steps) > tuning.MANY_LETTERS
            else tuning.GATHERED_ENTRIES
        ):
            return np.asarray((self.steps[images[:, 1]] @ points[:, :, None])[:, :, 0])
        for letter, step in enumerate(self.steps):
            chosen = images[:, 1] == letter
            points[chosen] = points[chosen] @ step.T
        return points

    def _is_far_from_spanning(self, points: Array) -> bool:
        """Whether the polytope is still flat and the points leave its span, so need no test."""
        size = points.shape[1]
        if self.hull is HullKind.MONOTONE or self.referee or len(self) >= size or not len(points):
            return False
        rows = np.concatenate((self.points, points))
        if size >= 8:
            return bool(np.linalg.matrix_rank(rows) == min(len(rows), size))
        axes = self.hull.axes(self.points)
        if len(axes) >= size:
            return False
        rest = np.abs(points @ np.linalg.svd(axes)[2][len(axes) :].conj().T).max(axis=1)
        return bool((rest > tuning.OUT_OF_SPAN * np.abs(points).max(axis=1)).all())

    def _settle(self, batch: Batch, points: Array) -> Batch:
        """Record a row for each image that is inside, and return the others."""
        inside, outside, images = 1 - self.margin, 1 + self.margin, batch.images
        if self.edges.nodes > 1:
            nodes = self.edges.targets[images[:, 1]]
            norms = norms_at_nodes(
                self.hull, self.points, self.members, self._axes, points, nodes, self.margin
            )
        elif self._is_large:
            rule = stop_rule(len(points), self.margin)
            norms = self._packed.norms(self.points, points, rule, batch.hints)
        else:
            norms = self.hull.norms(self.points, points, inside, outside)
        is_open = ~(norms.upper <= inside)
        if not is_open.all():
            parts = (images, norms.index, norms.coefficients, norms.upper)
            self.combinations.append(CombinationRows(*(part[~is_open] for part in parts)))
        for k in np.flatnonzero(is_open & (norms.upper <= outside)).tolist():
            self.has_touched = True
            image = (int(images[k, 0]), int(images[k, 1]))
            if self.referee and (row := self.referee(image, norms.index[k], norms.coefficients[k])):
                self.ties[image], is_open[k] = row, False
        if self.corners and is_open.any():
            doubtful = np.flatnonzero(is_open)
            rows, fits = polygon_rows(
                self.points, images[doubtful], points[doubtful], self.corners, inside
            )
            self.polygons.append(rows)
            is_open[doubtful[fits]] = False
        sizes = np.fmax(np.sqrt(norms.lower * norms.upper), tuning.LEAST_OPEN_NORM)
        return Batch(images, sizes, norms.index if self._is_large else batch.hints)[is_open]

    def _distinct(self, images: Array, points: Array) -> Array:
        """The places of the points that repeat no earlier one up to sign."""
        probe = np.sqrt(np.arange(2.0, points.shape[1] + 2))
        marks = np.abs(points @ probe).astype(np.float32) + 1j * self.edges.targets[images[:, 1]]
        return np.sort(np.unique(marks, return_index=True)[1])
