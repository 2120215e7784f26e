"""Each of the paper's experiments in its quick mode, and their float counts against proofs."""

from importlib import import_module

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from certell import Ellipse, EllipticPolytope
from certell.constructions import complex_factor
from examples.datasets import datasets
from examples.experiment import run
from examples.extremal_fraction import approx_extremal_ellipses, approx_extremal_points, ball, lead
from examples.factor_density import approx_factors
from examples.pictures import pictures

EXPERIMENTS = [
    "cuts_per_level",
    "datasets",
    "extremal_fraction",
    "factor_density",
    "time_against_accuracy",
    "time_by_dimension",
]


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_the_quick_mode_gives_a_table_and_a_figure(name, tmp_path, capsys):
    run(import_module(f"examples.{name}").experiment, name, ["--quick", "--out", str(tmp_path)])
    table = [line for line in capsys.readouterr().out.splitlines() if line.startswith("|")]
    assert len(table) > 2 and len({line.count("|") for line in table}) == 1
    assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_the_pictures_have_labelled_axes():
    axes = [axes for figure in pictures().values() for axes in figure.axes]
    assert axes and all(a.get_xlabel() and a.get_ylabel() for a in axes)


def test_the_float_counts_agree_with_pruning_and_qhull():
    rng = np.random.default_rng(0)
    a, b = ball(rng, 30, 3), ball(rng, 30, 3)
    found = [np.flatnonzero(x).tolist() for x in approx_extremal_points(a)]
    assert found == [sorted(ConvexHull(a).vertices), list(EllipticPolytope(a).pruned().kept)]
    kept = EllipticPolytope(a + 1j * b).pruned().kept
    assert tuple(np.flatnonzero(approx_extremal_ellipses(a + 1j * b))) == kept


def test_a_lead_counts_only_beyond_the_noise():
    hulls = np.array([[0.1, 0.9, 0.5], [0.1, 0.9, 0.52], [0.1, 0.9, 0.48]])
    assert (lead(hulls, 0), lead(hulls, 1)) == ("+", "−")
    hulls[:, 0] = 0.47
    assert lead(hulls, 0) == "·"


def test_the_float_factor_agrees_with_the_certified_one():
    sample = datasets(True)["A (Gaussian)"][-1]
    factor = complex_factor(sample.vertices, Ellipse(sample.targets[0]))
    assert approx_factors(sample, 1) == pytest.approx([float(factor.lower)], abs=1e-3)
