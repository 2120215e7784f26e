"""Typed access to a certificate's JSON. Whatever is malformed is refused by name."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from flint import fmpq

from certell.errors import InputError, InvalidCertificate, NumberPastLimit, PastLimit
from certell.trusted.numbers.fields import (
    Field,
    Number,
    degree_of,
    height,
    polynomial_of,
    sign,
    spend_exactly,
)
from certell.trusted.numbers.limits import MAX_FIELD_DEGREE, MAX_PRECISION, MIN_PRECISION
from certell.trusted.numbers.rationals import MAX_BITS, short_rationals, shorten, to_rational
from certell.trusted.numbers.work import hold
from certell.trusted.problems.certificate import VERSION


def require(condition: bool, reason: str) -> None:
    """Refuse unless the condition holds. State what must be true: an undecided ball is false."""
    if not condition:
        raise InvalidCertificate(reason)


def field(data: Any, name: str) -> Any:
    if not isinstance(data, (dict, Mapping)) or name not in data:
        raise InvalidCertificate(f"the field '{name}' is missing")
    return data[name]


def only_fields(data: Mapping[str, Any], names: Collection[str]) -> None:
    """From version 2 on, a field that the checker does not know may not be passed over."""
    for name in data:
        require(name in names, f"unknown field {shorten(name)}")


def items(value: Any, what: str, length: int | None = None) -> list[Any]:
    if not isinstance(value, list):
        raise InvalidCertificate(f"{what} must be a list")
    if length is not None and len(value) != length:
        raise InvalidCertificate(f"{what} has {len(value)} items, not {length}")
    return value


def listed(value: Any) -> list[Any]:
    """The items, if it is a list: for counting before the field is read."""
    return value if isinstance(value, list) else []


def integer(value: Any, what: str, start: int, stop: int) -> int:
    """An integer in range(start, stop)."""
    if type(value) is not int or not start <= value < stop:
        raise InvalidCertificate(f"{what} is out of range: it must be from {start} to {stop - 1}")
    return value


def read_version(value: Any) -> int:
    if type(value) is not int or not 1 <= value <= VERSION:
        raise InvalidCertificate(
            f"unknown format version: this release reads versions 1 to {VERSION}"
        )
    return value


def read_precision(value: Any) -> int:
    return integer(value, "the precision", MIN_PRECISION, MAX_PRECISION + 1)


def rational(value: Any, what: str) -> fmpq:
    """An integer, or text that spells a decimal or a fraction."""
    if type(value) not in (int, str):
        raise InvalidCertificate(f"{what}: {shorten(value)} is not a number as text")
    if type(value) is int and value.bit_length() > MAX_BITS:
        raise PastLimit(f"{what} is past the limit, {MAX_BITS} bits")
    try:
        return to_rational(value)
    except InputError as error:
        refusal = PastLimit if isinstance(error, NumberPastLimit) else InvalidCertificate
        raise refusal(f"{what}: {error}") from None


def stated_bounds(data: Any, least: fmpq, most: fmpq) -> tuple[fmpq, fmpq]:
    """The fields `lower` and `upper`, if they follow from these proved bounds."""
    lower = rational(field(data, "lower"), "the lower bound")
    upper = rational(field(data, "upper"), "the upper bound")
    require(lower <= least, "the stated lower bound does not follow from the evidence")
    require(upper >= most, "the stated upper bound does not follow from the evidence")
    return lower, upper


def rationals(value: Any, what: str, length: int | None = None) -> list[fmpq]:
    return [rational(item, what) for item in items(value, what, length)]


def read_field(data: Any) -> Field:
    """The number field that `polynomial` and `root` state."""
    stated = items(field(data, "polynomial"), "a field's polynomial")
    if len(stated) > MAX_FIELD_DEGREE + 1:
        raise PastLimit(f"the degree of a field is past the limit, {MAX_FIELD_DEGREE}")
    polynomial = polynomial_of(rationals(stated, "a field's polynomial"))
    return Field(polynomial, integer(field(data, "root"), "a field's root", 0, MAX_FIELD_DEGREE))


def number(value: Any, what: str, within: Field | None) -> Number:
    """A rational, or a list of the rational coefficients of 1, θ, θ², … in the field."""
    if not isinstance(value, list):
        result = rational(value, what)
    elif within is None or len(value) > within.degree:
        raise InvalidCertificate(f"{what} is not a number of the field")
    else:
        result = within.number(polynomial_of(rationals(value, what)))
    hold(height(result) * degree_of(result))
    return result


def numbers(value: Any, what: str, length: int, within: Field | None) -> list[Number]:
    """A list of so many numbers."""
    if short := short_rationals(stated := items(value, what, length)):
        hold(sum(map(fmpq.height_bits, short)))
        return short
    return [number(item, what, within) for item in stated]


def weights(
    stated: Any, index: Callable[[Any], int], within: Field | None
) -> list[tuple[int, Number]]:
    """Pairs of an index and a number c, with Σ |c| ≤ 1."""
    pairs = (items(pair, "a term", 2) for pair in items(stated, "the weights"))
    terms = [(index(k), number(weight, "a weight", within)) for k, weight in pairs]
    spend_exactly(len(terms), len(terms), [[weight for _, weight in terms]])
    require(sign(sum((abs(c) for _, c in terms), fmpq(-1))) <= 0, "a row's weights exceed 1")
    return terms
