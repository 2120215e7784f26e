"""Numbers are taken exactly, and written with outward rounding."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from flint import arb, ctx, fmpq, fmpz
from hypothesis import example, given
from hypothesis import strategies as st

from certell.errors import InputError, PastLimit
from certell.trusted.check.reading import numbers
from certell.trusted.numbers import work
from certell.trusted.numbers.entries import to_entry
from certell.trusted.numbers.rationals import (
    decimal_text,
    lower_end,
    short_rationals,
    to_fraction,
    to_json,
    to_rational,
    upper_end,
)
from certell.trusted.problems import matrices

NUMBERS = [
    (-7, -7),
    (10**30 + 1, 10**30 + 1),
    (0.1, Fraction(0.1)),
    (5e-324, Fraction(1, 2**1074)),
    (Fraction(-2, 3), Fraction(-2, 3)),
    (Decimal("0.1"), Fraction(1, 10)),
    (Decimal("-1.5E+40"), -15 * 10**39),
    ("0.1", Fraction(1, 10)),
    (" -1 / 3 ", Fraction(-1, 3)),
    ("+.5e-3", Fraction(1, 2000)),
    ("5.", 5),
    ("007", 7),
    (np.int8(-128), -128),
    (np.uint64(2**64 - 1), 2**64 - 1),
    (np.float16(0.1), Fraction(819, 8192)),
    (np.float32(0.1), Fraction(13421773, 2**27)),
    (np.float64(0.1), Fraction(0.1)),
    (np.longdouble(1) / 3, Fraction(*(np.longdouble(1) / 3).as_integer_ratio())),
    (sympy.Integer(0), 0),
    (sympy.Rational(-2, 3), Fraction(-2, 3)),
    (sympy.Float(-0.1), Fraction(-0.1)),
    (sympy.Float(0), 0),
    (mpmath.mpf(-0.1), Fraction(-0.1)),
    (mpmath.mpf(0), 0),
    (mpmath.fadd(1, mpmath.ldexp(1, -200), exact=True), 1 + Fraction(1, 2**200)),
    (fmpz(3), 3),
    (fmpq(1, 3), Fraction(1, 3)),
    (arb(-0.375), Fraction(-3, 8)),
]
NOT_FINITE = [
    *(float("nan"), float("-inf"), np.float32("inf"), np.float64("nan"), "nan", "-inf"),
    *(Decimal("NaN"), Decimal("Infinity"), mpmath.nan, mpmath.inf, -mpmath.inf),
    *(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo, arb.nan(), arb.pos_inf()),
]


@pytest.mark.parametrize("read", [to_rational, to_entry])
@pytest.mark.parametrize(("value", "expected"), NUMBERS)
def test_every_type_is_taken_exactly(read, value, expected):
    assert to_fraction(read(value)) == expected


@pytest.mark.parametrize("read", [to_rational, to_entry])
@pytest.mark.parametrize("value", NOT_FINITE)
def test_nan_and_infinity_are_called_not_finite(read, value):
    with pytest.raises(InputError, match="not a finite"):
        read(value)


@pytest.mark.parametrize(
    "value",
    [True, None, b"1", [1], "", ".", "1/0", "1_000", "0x10", "١", 1j, sympy.pi, arb(1, 1)],
)
def test_other_values_are_no_rationals(value):
    with pytest.raises(InputError):
        to_rational(value)


@given(st.decimals(allow_nan=False, allow_infinity=False) | st.fractions())
def test_text_and_json_keep_the_value(number):
    assert to_fraction(to_rational(str(number))) == Fraction(number)
    assert Fraction(to_json(to_rational(number))) == Fraction(number)


def test_json_holds_no_integer_that_a_float_would_round():
    assert [to_json(fmpq(2**53 - 1)), to_json(fmpq(2**53))] == [2**53 - 1, str(2**53)]


@given(st.fractions(), st.integers(-40, 40), st.integers(1, 30), st.booleans())
@example(Fraction(9999, 10000), 0, 3, True)
@example(Fraction(1), 24, 25, False)
def test_decimal_text_rounds_as_the_decimal_module_does(number, exponent, digits, up):
    number *= Fraction(10) ** exponent
    context = Context(digits, ROUND_CEILING if up else ROUND_FLOOR)
    expected = context.divide(number.numerator, number.denominator)
    assert Decimal(decimal_text(to_rational(number), up=up, digits=digits)) == expected


def test_the_ends_of_a_ball_round_outward_at_a_lower_precision():
    with ctx.workprec(300):
        ball = arb(2).sqrt()
    with ctx.workprec(20):
        assert lower_end(ball) ** 2 < 2 < upper_end(ball) ** 2


@given(st.lists(st.text("-/012 ", max_size=5) | st.integers() | st.booleans(), max_size=3))
@example(["1/2/3", "4"])
@example(["1/0"])
@example(["1/-2"])
@example(["1/2\n"])
@example([1, True])
def test_a_list_read_in_one_go_has_the_numbers_that_its_items_have(values):
    assert short_rationals(values) in (None, [*map(_rational_or_none, values)])


def _rational_or_none(value):
    try:
        return to_rational(value)
    except InputError:
        return None


def test_short_lists_are_read_in_one_go():
    assert short_rationals(["-6/4", "0/7"]) == [fmpq(-3, 2), 0]
    assert short_rationals([3, -(2**63)]) == [3, -(2**63)]


@pytest.mark.parametrize("value", [2**64, "1" * 41 + "/3", "3/" + "1" * 41, "\u0661/2", "1_0/3"])
def test_long_or_odd_numbers_are_left_to_the_reader_that_knows_the_limits(value):
    assert short_rationals([value]) is None


@pytest.mark.parametrize("value", [2**60, f"1/{2**60}"])
def test_lists_read_in_one_go_count_towards_the_limits(value, monkeypatch):
    monkeypatch.setattr(matrices, "MAX_FAMILY_BITS", 200)
    monkeypatch.setattr(work, "MAX_EVIDENCE_BITS", 200)
    with pytest.raises(InputError, match="past the limit of 200 bits"):
        matrices.read_matrices([[[value] * 2] * 2])
    with work.limited_work(), pytest.raises(PastLimit, match="memory limit"):
        numbers([value] * 4, "a row", 4, None)
