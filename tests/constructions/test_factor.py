"""The complex-polytope factor against closed forms and Clarabel, and forgeries of it."""

import math
from dataclasses import replace
from fractions import Fraction

import clarabel
import numpy as np
import pytest
from scipy import sparse

from certell import Ellipse, EllipticPolytope, InputError, InvalidCertificate
from certell.constructions import complex_factor, half_factor, zero_factor

DISC = Ellipse([1, 0], [0, 1])


def clarabel_complex_norm(vertices, target):
    """The largest Re(c·target) with every |c·v| ≤ 1."""
    blocks = [
        [0 * np.r_[v.real, v.real], np.r_[v.real, -v.imag], np.r_[v.imag, v.real]] for v in vertices
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    width = 2 * len(target)
    solver = clarabel.DefaultSolver(
        sparse.csc_matrix((width, width)),
        -np.r_[target.real, -target.imag],
        sparse.csc_matrix(np.vstack(blocks)),
        np.tile([1.0, 0, 0], len(vertices)),
        [clarabel.SecondOrderConeT(3)] * len(vertices),
        settings,
    )
    return -solver.solve().obj_val


@pytest.mark.parametrize("conjugates", [True, False])
@pytest.mark.parametrize("dimension", [2, 3, 5])
def test_the_complex_norm_agrees_with_clarabel(dimension, conjugates):
    target, *vertices = np.random.default_rng(dimension).normal(size=(8, dimension, 2)) @ [1, 1j]
    polytope = EllipticPolytope([Ellipse(v) for v in vertices])
    factor = complex_factor(polytope, Ellipse(target), conjugates=conjugates)
    vertices += [v.conj() for v in vertices if conjugates]
    expected = float(polytope.norm(Ellipse(target))) / clarabel_complex_norm(vertices, target)
    assert factor.verify() == (factor.lower, factor.upper)
    assert [factor.lower, factor.upper] == pytest.approx([expected] * 2, rel=1e-5)


@pytest.mark.parametrize("epsilon", [100, "0.2", "0.01", "0.0005"])
def test_half_factor_has_the_regular_polygons_value(epsilon):
    factor = half_factor(epsilon)
    expected = 1 / (2 * math.cos(math.pi / (2 * len(factor.polytope.ellipses))))
    assert Fraction(1, 2) < factor.lower <= factor.upper < Fraction(1, 2) + Fraction(epsilon)
    assert factor.upper == pytest.approx(expected, abs=float(epsilon) / 10)


def test_conjugates_raise_the_zero_factor_to_one():
    zero = zero_factor()
    assert zero.verify() == (0, 0)
    assert complex_factor(zero.polytope, zero.ellipse).lower > 0.999999


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"upper": Fraction(1, 2)}, "do not follow"),
        ({"lower": Fraction(3, 4)}, "do not follow"),
        ({"ellipse": Ellipse([1, 0], [0, 2])}, "another problem"),
        ({"polytope": EllipticPolytope([DISC])}, "another problem"),
    ],
)
def test_forgeries(change, reason):
    with pytest.raises(InvalidCertificate, match=reason):
        replace(half_factor("0.1"), **change).verify()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: half_factor(0), "positive"),
        (lambda: half_factor("1e-999"), "limit"),
        (lambda: complex_factor([DISC], [0, 0]), "no factor"),
        (lambda: complex_factor([[1, 0]], DISC), "no factor"),
        (lambda: complex_factor([DISC], [1, 2, 3]), "dimension"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(InputError, match=message):
        call()
