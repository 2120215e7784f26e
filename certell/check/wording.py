"""Phrases for the steps of a proof. Nothing that is checked depends on them."""

from flint import arb, fmpq

from certell.exact.fields import Number, enclose
from certell.exact.rationals import decimal_text, to_rational

_DIGITS = 15


def scale_text(scale: Number | arb) -> str:
    """The scale, with = only if the digits are its value.

    >>> scale_text(fmpq(5, 2)), scale_text(fmpq(1, 3))
    ('s = 2.5', 's ≈ 0.333333333333333')
    """
    if isinstance(scale, arb) and scale.is_exact():
        scale = to_rational(scale)
    if isinstance(scale, fmpq):
        below, above = (decimal_text(scale, up=up, digits=_DIGITS) for up in (False, True))
        if below == above:
            return f"s = {below}"
    return f"s ≈ {enclose(scale).mid().str(_DIGITS, radius=False)}"


def counted(count: int, one: str, many: str) -> str:
    return f"{count} {one if count == 1 else many}"
