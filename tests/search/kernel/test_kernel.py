"""The kernel against HiGHS and Clarabel, on its NumPy path and on its compiled one."""

import os
import subprocess
import sys

import clarabel
import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from certell.errors import InputError
from certell.search.kernel import highs, tuning
from certell.search.kernel import hull_norms as kernel
from certell.search.kernel.hull_norms import NO_VERTEX, GrowingHull, complex_norms, point_norms
from certell.search.kernel.norms import Norms, StopRule
from certell.search.kernel.settings import kernel_settings, thread_count

KINDS = ["real", "ellipses", "complex", "conjugates"]


def forbidden(*args):
    raise AssertionError("a slower method had to step in")


@pytest.fixture(params=["numpy", "whole", "compiled"])
def path(request, monkeypatch):
    """Force one path. Its fallback is closed, so that it cannot hide a fault."""
    monkeypatch.setattr(highs, "highs_norm", forbidden)
    if request.param == "compiled":
        monkeypatch.setattr(tuning, "WHOLE_ENTRIES", 0)
    if request.param != "numpy":
        monkeypatch.setattr(tuning, "COMPILED_PRODUCTS", 1)
        monkeypatch.setattr(kernel, "solve_batch", forbidden)
    with kernel_settings(compiled=request.param != "numpy"):
        yield request.param


def problem(kind, count, dimension, points=12, seed=0):
    rng = np.random.default_rng(seed)
    vertices = rng.standard_normal((count, dimension, 2)) @ [1, 0 if kind == "real" else 1j]
    rows = rng.standard_normal((points, dimension, 2)) @ [1, 0 if kind in KINDS[:2] else 1j]
    return vertices, rows


def solve(kind, vertices, points, **options):
    if kind in KINDS[:2]:
        return point_norms(vertices, points, **options)
    return complex_norms(vertices, points, conjugates=kind == "conjugates", **options)


def reference(kind, vertices, point):
    if kind == "real":
        both = np.concatenate((vertices, -vertices)).T
        return linprog(np.ones(both.shape[1]), A_eq=both, b_eq=point).fun
    if kind == "conjugates":
        vertices = np.concatenate((vertices, vertices.conj()))
    # The unknowns are (t, Re c, Im c) for each vertex, with |c| ≤ t.
    equations = np.stack((0 * vertices, vertices, 1j * vertices), axis=1).reshape(-1, len(point)).T
    if kind != "ellipses":
        equations, point = np.vstack((equations, -1j * equations)), np.append(point, -1j * point)
    size = 3 * len(vertices)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solver = clarabel.DefaultSolver(
        sparse.csc_matrix((size, size)),
        np.tile([1.0, 0, 0], len(vertices)),
        sparse.vstack((sparse.csc_matrix(equations.real), -sparse.eye(size))).tocsc(),
        np.append(point.real, np.zeros(size)),
        [clarabel.ZeroConeT(len(point))] + [clarabel.SecondOrderConeT(3)] * len(vertices),
        settings,
    )
    return solver.solve().obj_val


def check_witnesses(kind, vertices, points, norms, accuracy=1e-10):
    """The coefficients prove the upper bounds, and the functionals the lower ones."""
    assert kind == "conjugates" or norms.index.min() >= 0
    used = vertices[np.maximum(norms.index, ~norms.index)]
    used = np.where(norms.index[:, :, None] < 0, used.conj(), used)
    sums = (norms.coefficients[:, :, None] * used).sum(axis=1)
    misfit = np.abs((sums.real if kind == "ellipses" else sums) - points)
    assert (misfit <= accuracy * norms.upper[:, None] * np.abs(vertices).max(axis=0)).all()
    np.testing.assert_allclose(np.abs(norms.coefficients).sum(axis=1), norms.upper, rtol=1e-12)
    np.testing.assert_allclose((norms.dual * points).sum(axis=1).real, norms.lower, rtol=accuracy)
    body = np.concatenate((vertices, vertices.conj())) if kind == "conjugates" else vertices
    assert np.abs(norms.dual @ body.T).max() <= 1 + accuracy
    assert (norms.lower <= norms.upper).all()


def check_tight(kind, vertices, points, accuracy=1e-10, **options):
    norms = solve(kind, vertices, points, **options)
    check_witnesses(kind, vertices, points, norms, accuracy)
    assert (norms.upper <= norms.lower * (1 + 1.001e-9)).all()
    return norms


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("count", "dimension"), [(1, 1), (3, 2), (17, 3), (9, 9), (300, 11)])
def test_norms_agree_with_other_solvers(path, kind, count, dimension):
    vertices, points = problem(kind, count, dimension)
    norms = check_tight(kind, vertices, points)
    expected = [reference(kind, vertices, point) for point in points[:2]]
    np.testing.assert_allclose(norms.upper[:2], expected, rtol=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_a_hull_of_many_tiles(path, kind):
    check_tight(kind, *problem(kind, 5003, 5))


@pytest.mark.parametrize("kind", KINDS)
def test_thresholds_are_decided_rightly(path, kind):
    vertices, points = problem(kind, 200, 6, points=40)
    sizes = 1 + np.geomspace(1e-8, 0.5, 40) * np.resize([1, -1], 40)
    points *= (sizes / solve(kind, vertices, points).upper)[:, None]
    norms = solve(kind, vertices, points, inside=1, outside=1)
    check_witnesses(kind, vertices, points, norms)
    assert ((norms.upper <= 1) == (sizes < 1)).all()
    assert ((norms.lower >= 1) == (sizes > 1)).all()
    assert (norms.upper / norms.lower).max() > 1.01


@pytest.mark.parametrize("kind", KINDS)
def test_degenerate_hulls(path, kind, monkeypatch):
    if path == "numpy" and kind in KINDS[2:]:
        monkeypatch.undo()  # undamped, it may stall on a vertex of a curved body, and call HiGHS
    vertices, points = (np.round(part) for part in problem(kind, 150, 5))
    vertices = np.concatenate((vertices, -vertices[:40], 0 * vertices[:5], vertices[:40] / 2))
    on_faces = np.concatenate((vertices[:20], vertices[:20] + vertices[20:40], 0 * vertices[:1]))
    check_tight(
        kind, vertices, np.concatenate((points, on_faces.real if kind == "ellipses" else on_faces))
    )


def test_vertices_that_single_precision_cannot_tell_apart(path):
    vertices, points = problem("real", 8, 4)
    jitter = 1e-7 * np.random.default_rng(1).standard_normal((2000, 4))
    check_tight("real", np.tile(vertices, (250, 1)) + jitter, points)


@pytest.mark.parametrize("kind", KINDS)
def test_flat_hulls(path, kind):
    vertices, points = problem(kind, 40, 3)
    lift = np.random.default_rng(1).standard_normal((3, 7))
    norms = check_tight(kind, vertices @ lift, points @ lift)
    np.testing.assert_allclose(norms.upper, solve(kind, vertices, points).upper, rtol=1e-8)
    away = points @ lift + 1e-6 * np.eye(7)[0]
    escaped = solve(kind, vertices @ lift, away)
    assert np.isinf(escaped.lower).all() and np.isinf(escaped.upper).all()
    values = (escaped.dual * away).sum(axis=1).real
    assert (np.abs(escaped.dual @ (vertices @ lift).T).max(axis=1) < 1e-6 * values).all()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("scales", [[1e200] * 4, [1e-200] * 4, [1e-150, 1, 1e-9, 1e150]])
def test_scaled_coordinates_change_nothing(path, kind, scales):
    vertices, points = problem(kind, 30, 4)
    norms = check_tight(kind, vertices * scales, points * scales)
    np.testing.assert_allclose(norms.upper, solve(kind, vertices, points).upper, rtol=1e-8)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("thinness", [1e-4, 1e-8])
def test_thin_hulls_in_a_skew_position(path, kind, thinness):
    vertices, points = problem(kind, 60, 4)
    turn = np.linalg.qr(np.random.default_rng(1).standard_normal((4, 4)))[0]
    squash = np.geomspace(1, thinness, 4)[:, None] * turn
    norms = check_tight(kind, vertices @ squash, points @ squash, accuracy=1e-13 / thinness)
    np.testing.assert_allclose(norms.upper, solve(kind, vertices, points).upper, rtol=1e-6)


def test_a_long_vertex_outside_the_sample(path):
    vertices, points = problem("real", 3000, 3)
    vertices[1] *= 1e7
    check_tight("real", vertices, points, accuracy=1e-8)


@pytest.mark.parametrize("kind", KINDS)
def test_good_and_bad_hints_give_the_same_norms(path, kind):
    vertices, points = problem(kind, 100, 5)
    plain = solve(kind, vertices, points)
    bad = np.tile([NO_VERTEX, -1, 100, -101, 7, 7], (len(points), 1))
    for start in (plain.index, bad):
        hinted = check_tight(kind, vertices, points, start=start)
        np.testing.assert_allclose(hinted.upper, plain.upper, rtol=3e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_each_fallback_finishes_what_the_one_before_left(kind, monkeypatch):
    vertices, points = problem(kind, 40, 3, points=3)
    monkeypatch.setattr(tuning, "COMPILED_PRODUCTS", 1)
    monkeypatch.setattr(tuning, "SCAN_ROUNDS", 1)
    check_tight(kind, vertices, points)

    def stalled(frame, rows, goal, start):
        result = Norms.blank(len(rows), rows.shape[1], rows.shape[1], frame.vertices.dtype)
        result.upper[:] = np.nan
        return result

    monkeypatch.setattr(kernel, "solve_batch", stalled)
    check_tight(kind, vertices, points)


@pytest.mark.parametrize("kind", KINDS)
def test_threads_do_not_change_a_bit(kind):
    vertices, points = problem(kind, 300, 16, points=401)
    results = []
    for threads in (1, 3):
        with kernel_settings(threads=threads):
            results.append(vars(solve(kind, vertices, points, tolerance=1e-5)))
    np.testing.assert_equal(*results)


@pytest.mark.parametrize("kind", KINDS)
def test_a_growing_hull_has_the_norms_of_its_vertices_so_far(path, kind):
    vertices, points = problem(kind, 150, 6)
    vertices[120] *= 1e4
    hull, rule = GrowingHull(KINDS.index(kind)), StopRule.of(len(points), 1e-9, None, None)
    # It grows within a tile, beyond one, not at all, beyond its room, and out of round.
    for count in (41, 43, 59, 59, 110, 150):
        norms = hull.norms(vertices[:count], points, rule, np.zeros((len(points), 0), int))
        check_witnesses(kind, vertices[:count], points, norms, accuracy=1e-9)
        assert (norms.upper <= norms.lower * (1 + 1.001e-9)).all()


def test_the_thread_count_follows_the_environment_and_then_the_setting(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "5")
    assert thread_count() == 5
    with kernel_settings(threads=3), kernel_settings(compiled=False):
        assert thread_count() == 3
    monkeypatch.setenv("OMP_NUM_THREADS", "many")
    assert thread_count() >= 1


def run_fresh(code, **environment):
    prelude = "import sys, numpy as np; from certell.search.kernel.hull_norms import *\n"
    command = [sys.executable, "-c", prelude + code]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_small_problems_load_no_heavy_library():
    code = "v = np.arange(300.).reshape(100, 3) ** 2 % 7; point_norms(v, v); complex_norms(v, v)\n"
    assert run_fresh(code + "print({'numba', 'scipy', 'highspy'} & {*sys.modules})") == "set()"


def test_empty_input():
    assert point_norms(np.zeros((0, 2)), [[0, 0], [1, 0]]).upper.tolist() == [0, np.inf]
    assert complex_norms([[1, 1j]], []).upper.shape == (0,)


@pytest.mark.parametrize(
    ("vertices", "points", "start", "message"),
    [
        ([[1, 0]], [[1, 0, 0]], None, "same length"),
        ([[1, 0], [np.nan, 1]], [[1, 0]], None, "vertex 1"),
        ([[1, 0]], [[np.inf, 0]], None, "point 0"),
        ([[1, 0]], [[1j, 0]], None, "complex_norms"),
        ([[1, 0]], [[1, 0]], [0], "start"),
    ],
)
def test_bad_input(vertices, points, start, message):
    with pytest.raises(InputError, match=message):
        point_norms(vertices, points, start=start)


def test_numba_may_be_disabled():
    code = "v = np.eye(12); print(point_norms(v, [v.sum(0)]).upper.round(6), is_ready())"
    assert run_fresh(code, NUMBA_DISABLE_JIT="1") == "[12.] False"


@pytest.mark.parametrize("kind", KINDS)
def test_only_zero_points(path, kind):
    vertices, points = problem(kind, 20, 3)
    assert not solve(kind, vertices, 0 * points).upper.any()


@pytest.mark.parametrize(("count", "dimension"), [(12, 12), (17, 13), (160, 16), (333, 25)])
@pytest.mark.parametrize("scale", [1e-60, 1, 1e60])
def test_a_small_real_hull_is_solved_whole(count, dimension, scale, monkeypatch):
    monkeypatch.setattr(kernel, "pack", forbidden)
    monkeypatch.setattr(kernel, "_framed", forbidden)
    vertices, points = (part.real for part in problem("real", count, dimension))
    points[0] = vertices[3] / 2
    expected = np.array([reference("real", vertices, point) for point in points])
    norms = point_norms(vertices * scale, points * scale)
    check_witnesses("real", vertices * scale, points * scale, norms)
    assert norms.lower == pytest.approx(expected) and norms.upper == pytest.approx(expected)
    level = np.median(expected)
    decided = point_norms(vertices, points, inside=level, outside=level)
    assert ((decided.upper <= level) == (expected < level)).all()
    assert ((decided.lower >= level) == (expected > level)).all()


@pytest.mark.parametrize("thickness", [1e-3, 1e-7, 0])
def test_a_small_thin_hull_keeps_its_norms(thickness):
    vertices, points = (part.real for part in problem("real", 40, 12))
    turn = np.linalg.qr(vertices[:12])[0]
    squeeze = np.diag([thickness] + [1] * 11) @ turn
    kept = slice(int(thickness == 0), None)
    expected = [reference("real", vertices[:, kept], point[kept]) for point in points]
    assert point_norms(vertices @ squeeze, points @ squeeze).upper == pytest.approx(expected)


def test_a_needle_whose_width_the_sample_misses_is_packed(monkeypatch):
    monkeypatch.setattr(kernel, "_framed", forbidden)
    vertices, points = (part.real for part in problem("real", 3000, 12))
    vertices[::3, 1:] = vertices[::3, :1]
    check_tight("real", vertices, points)
