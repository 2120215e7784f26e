"""The bounds against published values, closed forms and independent computations."""

import json
from fractions import Fraction

import numpy as np
import pytest

import certell
from certell.questions.exponent import tuning
from certell.questions.exponent.provers import registry
from tests.questions.exponent import oracles
from tests.questions.exponent.oracles import NEEDS_DWELL, NO_QUADRATIC, gain, hurwitz

WORST = Fraction("-0.0704279314885346")


def exponent(matrices, **options):
    result = certell.lyapunov_exponent(matrices, time_limit=None, **options)
    assert certell.verify(json.loads(result.certificate.to_json())) == result.claim
    return result


def verdict(matrices, dwell=None):
    return certell.stability(matrices, None, continuous=True, dwell=dwell).verdict


@pytest.fixture
def only(monkeypatch):
    """Leave the search these methods, and richer functions of these degrees and so many forms."""

    def choose(*names, degrees=(), forms=1):
        chosen = [prover for prover in registry.PROVERS if prover.name in ("modes", *names)]
        monkeypatch.setattr("certell.questions.exponent.solve.PROVERS", chosen)
        monkeypatch.setattr(tuning, "DEGREES", degrees)
        monkeypatch.setattr(tuning, "MOST_FORMS", forms)

    return choose


def test_published_thresholds():
    assert [verdict(gain(k)) for k in ("6.98512", "6.98514")] == ["stable", "unstable"]
    assert [verdict(NEEDS_DWELL, t) for t in ("2.7077", "2.7079")] == ["unstable", "stable"]
    assert [verdict(gain(7), t) for t in ("0.6072", "0.6074")] == ["unstable", "stable"]


@pytest.mark.parametrize("scale", ["1", "1e200", "1e-500"])
def test_any_time_scale(scale):
    result = exponent([[[f"({x})*{scale}" for x in row] for row in m] for m in NO_QUADRATIC])
    for bound in (result.lower, result.upper):
        assert abs(bound / Fraction(scale) - WORST) < 1e-11


def test_any_units_of_the_state():
    result = exponent([[[-1, "-1e9"], ["1e-9", -1]], [[-1, "-1e10"], ["1e-10", -1]]])
    assert WORST - Fraction(1, 10**11) < result.lower <= result.upper < WORST + Fraction(1, 10**11)


@pytest.mark.parametrize("seed", range(8))
def test_the_plane_is_sharp(seed):
    matrices, dwell = hurwitz(2, seed, 2 + seed % 3 // 2), [None, "0.4"][seed % 2]
    result = exponent(matrices, dwell=dwell, tolerance=1e-8)
    assert result.upper - result.lower <= 1e-8
    assert oracles.worst_of_two_pieces(matrices, dwell) <= result.upper + 1e-9
    assert result.lower <= oracles.law_rate(matrices, result.law) + 1e-7


def test_a_real_eigenvalue_leads_in_the_plane():
    result = exponent(
        [[["-5.26", "-3.15"], ["-5.85", "-4.01"]], [["-0.42", "0.07"], ["1.02", "-0.87"]]]
    )
    assert result.upper - result.lower < 1e-10


def test_chattering_approaches_the_mean_matrix():
    result = exponent([[[-1, 10], [0, -1]], [[-1, 0], [10, -1]]], tolerance=1e-8)
    assert 4 - 1e-8 <= result.lower < 4 <= result.upper


@pytest.mark.parametrize(
    ("matrices", "value", "bounded"),
    [
        ([[[-2]], [[0]]], 0, True),
        ([[["-1/3"]]], Fraction(-1, 3), True),
        ([[[0, 0], [0, 0]]], 0, True),
        ([[[1, 1], [-1, -1]]], 0, False),
        ([[[0, 1], [-2, 0]]], 0, True),
        ([[[0, 1, 1, 0], [-1, 0, 0, 1], [0, 0, 0, 1], [0, 0, -1, 0]]], 0, False),
        ([[["10i"]]], 0, True),
        ([[[-1, 1, 0], [0, -1, 1], [0, 0, -1]]], -1, True),
        ([[[0, 1], [-1, 0]], [[0, -2], [2, 0]]], 0, True),
        ([[[0, 1, 0], [-3, 0, 0], [0, 0, -1]], [[0, 1, 0], [-3, -1, 1], [0, -5, -1]]], 0, True),
        ([[[-1, 1, 0], [0, -1, 1], [1, 0, -1]], [[-2, 1, 1], [1, -1, 0], [0, 0, 0]]], 0, True),
        ([[[-1, 100], [0, -2]], [[-3, -7], [0, -1]]], -1, True),
    ],
)
def test_exact_exponents(matrices, value, bounded):
    result = exponent(matrices)
    assert (result.lower, result.upper, result.bounded) == (value, value, bounded)


def test_a_verdict_far_below_the_rounding_of_floats():
    assert verdict([[[0, 1, 0], [0, 0, 1], [-1, -1, "-1-1e-40"]]]) == "stable"
    assert verdict([[[0, 1, 0], [0, 0, 1], [-1, -1, "-1+1e-40"]]]) == "unstable"


def test_a_defective_irrational_matrix():
    result = exponent([[["sqrt(2)", 1], [-1, "sqrt(2)-2"]]])
    assert (result.lower + 1) ** 2 < 2 < (result.upper + 1) ** 2
    assert result.upper - result.lower < 1e-20


@pytest.mark.parametrize("size", [12, 42])
def test_one_large_matrix(size):
    matrix = hurwitz(size, 0, 1)
    result = exponent(matrix, tolerance=1e-6)
    assert result.lower - 1e-9 < np.linalg.eigvals(matrix).real.max() < result.upper + 1e-9
    assert result.upper - result.lower <= 1e-6


def test_a_complex_pair():
    matrices = np.array([[[-1 + 2j, 1], [1j, -2]], [[-1, 3j], [1, -2 - 1j]]])
    result = exponent(matrices, tolerance=1e-8)
    assert abs(result.upper - oracles.worst_of_two_pieces(matrices, None)) < 1e-7


def test_a_box_holds_its_corners():
    box = [[[f"{x} +/- 1e-4" for x in row] for row in m] for m in NO_QUADRATIC]
    result, dice = exponent(box, tolerance=1e-2), np.random.default_rng(0)
    for _ in range(3):
        corner = np.array(NO_QUADRATIC, float) + 0.99e-4 * dice.choice([-1, 1], (2, 2, 2))
        assert result.lower <= exponent(corner, tolerance=1e-6) <= result.upper
    assert result.verdict == "stable"


@pytest.mark.parametrize(("size", "seed"), [(3, 2), (6, 5)])
def test_one_form_is_as_good_as_the_lmi(size, seed, only):
    only("quadratics")
    matrices = hurwitz(size, seed)
    rate = float(exponent(matrices).upper)
    assert oracles.has_common_form(matrices, rate + 1e-4)
    assert not oracles.has_common_form(matrices, rate - 1e-4)


def test_the_first_order_method_agrees_with_newtons(only, monkeypatch):
    matrices = hurwitz(4, 2)
    only("quadratics")
    expected = exponent(matrices, dwell="0.3").upper
    only("ellipsoids")
    monkeypatch.setattr("certell.questions.exponent.tuning.FEWEST_FIRST_ORDER_UNKNOWNS", 0)
    assert abs(exponent(matrices, dwell="0.3").upper - expected) < 1e-3


@pytest.mark.parametrize(("degree", "forms"), [(1, 6), (2, 1), (2, 2)])
def test_richer_functions_prove_what_one_form_cannot(degree, forms, only):
    only("quadratics", degrees=(degree,), forms=forms)
    assert not oracles.has_common_form(np.array([[[0, 1], [-2, -1]], [[0, 1], [-7, -1]]]), 0)
    assert exponent(gain(5)).upper < 0


def test_forms_are_added_along_the_worst_law(only):
    only("laws", "quadratics", degrees=(1,), forms=18)
    result = exponent(hurwitz(4, 2), tolerance=0.04)
    assert result.upper - result.lower <= 0.04
    assert not oracles.has_common_form(hurwitz(4, 2), float(result.lower) + 0.3)


def test_one_form_a_mode_needs_the_published_dwell_time(only):
    only("quadratics")
    assert exponent(NEEDS_DWELL, dwell="2.76").upper < 0 < exponent(NEEDS_DWELL, dwell="2.74").upper


def test_weights_follow_a_dwell_time(only):
    only("weights")
    shears = [[[-1, 10], [0, -1]], [[-1, 0], [10, -1]]]
    upper = exponent(shears, dwell=8).upper
    assert oracles.worst_of_two_pieces(np.array(shears, float), 8) <= upper < 0


def test_a_stiff_law_needs_very_short_pieces():
    matrices = [
        [[-1, 4, 0], [-1, -1, 2], [300, 0, -1000]],
        [[-1, 1, 1], [-5, -1, 0], [0, -400, -500]],
    ]
    law = [(0, 0.00245072), (1, 0.74227745), (0, 0.70738915), (1, 0.0045986)]
    wanted = oracles.law_rate(np.array(matrices, float), law)

    def stop(progress):
        if progress.approx_lower > wanted:
            raise KeyboardInterrupt

    assert exponent(matrices, progress=stop).lower > wanted - 1e-9


def test_a_cascade_is_split_into_blocks():
    matrices = np.zeros((2, 4, 4))
    matrices[:, :2, :2] = np.array(NO_QUADRATIC, float)
    matrices[:, 2:, 2:] = np.array(NO_QUADRATIC, float)[::-1] - np.eye(2)
    matrices[:, :2, 2:] = 50
    result = exponent(matrices, tolerance=1e-9)
    assert abs(result.upper - WORST) < 1e-9
    assert "blocks" in result.kind


def test_no_time_still_gives_bounds():
    matrices = hurwitz(6, 1)
    result = certell.lyapunov_exponent(matrices, time_limit=0)
    assert result.reason == "the time limit was reached"
    assert -0.6 < result.lower < oracles.worst_of_two_pieces(matrices, None) + 1e-9 < result.upper


def test_an_interrupt_gives_bounds():
    def stop(_):
        raise KeyboardInterrupt

    result = exponent(hurwitz(6, 1), progress=stop)
    assert (result.interrupted, result.reason) == (True, "interrupted")


def test_a_family_keeps_its_rules():
    family = certell.Family(NEEDS_DWELL, continuous=True, dwell=3)
    assert exponent(family, tolerance=0.01) < 0 < exponent(family, dwell=2, tolerance=0.01)
    assert certell.stability(family)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dwell": -1}, "negative"),
        ({"dwell": "soon"}, "dwell time"),
        ({"tolerance": -1}, "tolerance"),
        ({"time_limit": "long"}, "time_limit"),
        ({"matrices": certell.Family(NEEDS_DWELL, switching=[(0, 1, 0), (1, 0, 1)])}, "graph"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(certell.InputError, match=message):
        certell.lyapunov_exponent(**{"matrices": NEEDS_DWELL, **options})
