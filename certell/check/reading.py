"""Typed access to a certificate's JSON. Whatever is malformed is refused by name."""

from collections.abc import Mapping
from typing import Any

from flint import fmpq

from certell.errors import InputError, InvalidCertificate
from certell.exact.rationals import MAX_BITS, shorten, to_rational


def require(condition: bool, reason: str) -> None:
    """Refuse unless the condition holds. State what must be true: an undecided ball is false."""
    if not condition:
        raise InvalidCertificate(reason)


def field(data: Any, name: str) -> Any:
    if not isinstance(data, Mapping) or name not in data:
        raise InvalidCertificate(f"the field '{name}' is missing")
    return data[name]


def items(value: Any, what: str, length: int | None = None) -> list[Any]:
    if not isinstance(value, list):
        raise InvalidCertificate(f"{what} must be a list")
    if length is not None and len(value) != length:
        raise InvalidCertificate(f"{what} has {len(value)} items, not {length}")
    return value


def integer(value: Any, what: str, start: int, stop: int) -> int:
    """An integer in range(start, stop)."""
    if type(value) is not int or not start <= value < stop:
        raise InvalidCertificate(f"{what} is out of range: it must be from {start} to {stop - 1}")
    return value


def rational(value: Any, what: str) -> fmpq:
    """An integer, or text that spells a decimal or a fraction."""
    if type(value) not in (int, str):
        raise InvalidCertificate(f"{what}: {shorten(value)} is not a number as text")
    if type(value) is int and value.bit_length() > MAX_BITS:
        raise InvalidCertificate(f"{what} is past the limit, {MAX_BITS} bits")
    try:
        return to_rational(value)
    except InputError as error:
        raise InvalidCertificate(f"{what}: {error}") from None


def rationals(value: Any, what: str, length: int | None = None) -> list[fmpq]:
    return [rational(item, what) for item in items(value, what, length)]
