"""Rational numbers: taking them exactly from any type, and writing them as text."""

import re
from decimal import Decimal
from fractions import Fraction
from itertools import repeat
from typing import Any

from flint import arb, fmpq, fmpz

from certell.errors import InputError, NumberPastLimit
from certell.outside import outside
from certell.trusted.numbers.limits import MAX_DIGITS, MAX_EXPONENT

_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_FRACTION = re.compile(r"([+-]?)([0-9]+) */ *([0-9]+)")
# The commonest forms, which are read faster.
_SHORT = re.compile(r"(-?[0-9]{1,40})([./])([0-9]{1,40})")
_SHORT_FRACTIONS = re.compile(r"(?:-?[0-9]{1,40}/[1-9][0-9]{0,39}/)*")
# A number within the limits on digits and exponents fits in this many bits.
MAX_BITS = 4 * (MAX_DIGITS + MAX_EXPONENT)
_foreign_rational = outside("values.numbers", "foreign_rational")


def shorten(value: object) -> str:
    """A value as it should stand in an error message."""
    if isinstance(value, str):
        return repr(value if len(value) <= 40 else value[:37] + "...")
    if value is None or isinstance(value, bool | float | complex | Decimal):
        return str(value)[:40]
    return f"a value of type {type(value).__name__}"


def parse_rational(text: str) -> fmpq | None:
    """The number that a decimal or a fraction spells; None for any other text."""
    if len(text) > MAX_DIGITS:
        raise NumberPastLimit(f"a number has {len(text)} characters; the limit is {MAX_DIGITS}")
    if match := _SHORT.fullmatch(text := text.strip()):
        whole, mark, rest = match.groups()
        if mark == ".":
            return fmpq(int(whole + rest), 10 ** len(rest))
        if denominator := int(rest):
            return fmpq(int(whole), denominator)
    if match := _FRACTION.fullmatch(text):
        if not match[3].strip("0"):
            raise InputError(f"{shorten(text)} divides by zero")
        value = fmpq(fmpz(match[2]), fmpz(match[3]))
    elif (match := _DECIMAL.fullmatch(text)) and (match[2] or match[3]):
        decimals, exponent = match[3] or "", match[4] or "0"
        if len(exponent) > 20 or abs(int(exponent)) > MAX_EXPONENT:
            raise NumberPastLimit(
                f"the exponent of {shorten(text)} is past the limit, ±{MAX_EXPONENT}"
            )
        value = fmpz(match[2] + decimals) * fmpq(10) ** (int(exponent) - len(decimals))
    else:
        return None
    return -value if match[1] == "-" else value


def short_rationals(values: list[Any]) -> list[fmpq] | None:
    """A list of short integers, or one of short fractions, read in one go; None for any other."""
    kinds = {*map(type, values)}
    if kinds == {int} and max(map(int.bit_length, values)) <= 64:
        return [*map(fmpq, values)]
    if kinds == {str} and {*map(str.count, values, repeat("/"))} == {1}:
        text = "/".join(values)
        if _SHORT_FRACTIONS.fullmatch(text + "/"):
            parts = [*map(int, text.split("/"))]
            return [*map(fmpq, parts[::2], parts[1::2])]
    return None


def dyadic(mantissa: Any, exponent: Any) -> fmpq:
    """mantissa · 2^exponent."""
    if abs(exponent) > MAX_BITS:
        raise NumberPastLimit(f"a binary exponent is past the limit, ±{MAX_BITS}")
    return fmpz(int(mantissa)) * fmpq(2) ** int(exponent)


def _exactly(ball: arb) -> fmpq:
    if not ball.is_finite():
        raise InputError("a ball is not a finite number")
    if not ball.is_exact():
        raise InputError("a ball with a radius is not one number: take its mid()")
    return dyadic(*ball.man_exp())


def to_rational(value: Any) -> fmpq:
    """A number of any supported type, exactly: text as spelled, a float as its binary value."""
    if isinstance(value, (int, fmpz, fmpq)) and not isinstance(value, bool):
        return value if type(value) is fmpq else fmpq(value)
    # The difference is nan for a float that is not finite. NumPy's own subtraction would warn.
    if isinstance(value, float) and float.__sub__(value, value) == 0:
        return fmpq(*value.as_integer_ratio())
    if isinstance(value, (str, Decimal)):
        number = parse_rational(str(value))
        if number is None:
            raise InputError(f"{shorten(value)} is not a finite rational number")
        return number
    if isinstance(value, Fraction):
        return fmpq(int(value.numerator), int(value.denominator))
    return _exactly(value) if isinstance(value, arb) else _foreign_rational(value)


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def to_json(value: fmpq) -> int | str:
    """A small integer as itself, and anything else as text that no JSON reader rounds."""
    if value.height_bits() > 53:
        return str(value)
    numerator, denominator = int(value.p), int(value.q)
    return numerator if denominator == 1 else f"{numerator}/{denominator}"


def lower_end(ball: arb) -> fmpq:
    """A rational that is at most every point of a finite ball."""
    return _exactly(ball.lower())


def upper_end(ball: arb) -> fmpq:
    """A rational that is at least every point of a finite ball."""
    return _exactly(ball.upper())


def decimal_text(value: fmpq, *, up: bool, digits: int = 25, fewest: int = 1) -> str:
    """A decimal of at most `digits` significant digits that is ≥ value if `up`, else ≤ value.

    It has fewer digits only if it equals the value, and unless it is zero, at least `fewest`.
    """
    if value == 0:
        return "0"
    if value < 0:
        return "-" + decimal_text(-value, up=not up, digits=digits, fewest=fewest)
    magnitude = len(str(value.p)) - len(str(value.q))
    if value < fmpq(10) ** magnitude:
        magnitude -= 1
    scaled = value * fmpq(10) ** (digits - 1 - magnitude)
    text = str(scaled.ceil() if up else scaled.floor())
    magnitude += len(text) - digits
    if scaled.q == 1:
        text = text.rstrip("0").ljust(fewest, "0")
    if not -7 <= magnitude < digits - 1:
        return f"{text[0]}.{text[1:]}".rstrip(".") + f"e{magnitude}"
    if magnitude < 0:
        return "0." + "0" * (-magnitude - 1) + text
    text = text.ljust(magnitude + 1, "0")
    return f"{text[: magnitude + 1]}.{text[magnitude + 1 :]}".rstrip(".")


def short_text(number: Fraction) -> str:
    """A rational exactly: as a decimal if that is short, else as a fraction."""
    value = to_rational(number)
    if value.height_bits() > 200:
        return str(value)
    decimal = decimal_text(value, up=True, digits=20)
    return decimal if decimal == decimal_text(value, up=False, digits=20) else str(value)
