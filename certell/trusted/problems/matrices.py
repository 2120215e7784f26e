"""Reading a list of square matrices of one size, exactly and within the limits."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from flint import fmpq

from certell.errors import InputError
from certell.outside import outside
from certell.trusted.numbers.entries import Entry, Expression, to_entry
from certell.trusted.numbers.limits import (
    LEAST_PACKED,
    MAX_DIGITS,
    MAX_DIMENSION,
    MAX_ENTRIES,
    MAX_FAMILY_BITS,
)
from certell.trusted.numbers.rationals import MAX_BITS, short_rationals
from certell.trusted.problems.nested import as_list

if TYPE_CHECKING:
    from certell.trusted.problems.packed import Packed

Entries = Sequence[tuple[Entry, ...]]
_split_stack = outside("values.arrays", "split_stack")


def read_matrices(value: Any, *, any_shape: bool = False) -> tuple[Entries, ...]:
    """The entries of a list of matrices, or of a single one. All are packed, or none is."""
    if hasattr(value, "shape"):
        value = _split_stack(value)
    if (single := _packed(value, 0)) is not None:
        value = [single]
    if isinstance(value, list | tuple) and value and (first := _packed(value[0], 0)) is not None:
        require_room(len(value), len(first))
        others = (_packed(matrix, letter) or matrix for letter, matrix in enumerate(value[1:], 1))
        value = [first, *others]
        is_uniform = all(type(m) is type(first) and len(m) == len(first) for m in value)
        if is_uniform and LEAST_PACKED <= len(first) <= MAX_DIMENSION:
            return tuple(value)
    return _read_entries(_read_shapes(value, any_shape))


def _packed(matrix: Any, letter: int) -> "Packed | None":
    """The matrix, if it is spelled as a packed one, or is large, square and made of floats."""
    if isinstance(matrix, list | tuple) and not LEAST_PACKED <= len(matrix) <= MAX_DIMENSION:
        return None
    from certell.trusted.problems.packed import read_packed

    try:
        return read_packed(matrix)
    except InputError as error:
        raise InputError(f"matrix {letter}, {error}") from None


def require_room(count: int, size: int) -> None:
    if count * size**2 > MAX_ENTRIES:
        raise InputError(f"the family is past the limit of {MAX_ENTRIES} entries")


def _read_shapes(value: Any, any_shape: bool) -> list[list[list[Any]]]:
    matrices = as_list(value)
    if matrices is None:
        raise InputError("a family is a list of square matrices; certell.load reads files and text")
    if not matrices:
        raise InputError("the family is empty: give at least one matrix")
    if (first := as_list(matrices[0])) is not None:
        # An iterator can be read only once, so the rows that are read here are kept.
        inner = [*map(as_list, first)]
        matrices[0] = [x if row is None else row for x, row in zip(first, inner, strict=True)]
        if first and all(row is None for row in inner):
            matrices = [matrices]
    shaped: list[list[list[Any]]] = []
    for letter, matrix in enumerate(matrices):
        spelled = _packed(matrix, letter) if isinstance(matrix, dict) else None
        rows = _read_rows(spelled or matrix, f"matrix {letter}")
        size, width = len(rows), len(rows[0])
        if width != size and not (any_shape and 0 < width <= MAX_DIMENSION):
            need = f"so row 0 would need length {size}"
            raise InputError(f"matrix {letter} is not square: it is {size}×{width}, {need}")
        if shaped and size != len(shaped[0]) and not any_shape:
            raise InputError(
                f"matrix {letter} has {size} rows and columns, but matrix 0 has {len(shaped[0])}"
            )
        require_room(len(matrices), max(size, width))
        shaped.append(rows)
    return shaped


def _read_rows(matrix: Any, place: str) -> list[list[Any]]:
    listed = as_list(matrix)
    if not listed:
        raise InputError(
            f"{place} " + ("is not a list of rows" if listed is None else "has no rows")
        )
    if len(listed) > MAX_DIMENSION:
        raise InputError(f"{place} has {len(listed)} rows; the limit is {MAX_DIMENSION}")
    rows: list[list[Any]] = []
    for i, row in enumerate(map(as_list, listed)):
        if row is None:
            raise InputError(f"{place}, row {i} is not a list of entries")
        if rows and len(row) != len(rows[0]):
            count = f"{len(row)} " + ("entry" if len(row) == 1 else "entries")
            raise InputError(f"{place}, row {i} has {count}, but row 0 has {len(rows[0])}")
        rows.append(row)
    return rows


def bits_of(entry: Entry) -> int:
    """The size of an entry. Raises InputError if a certificate could not hold it."""
    if isinstance(entry, Expression):
        return entry.bits
    bits = int(entry.height_bits())
    # A certificate holds the entry as a fraction, which the checker must be able to read.
    if bits > MAX_DIGITS and (bits > MAX_BITS or len(str(entry)) > MAX_DIGITS):
        raise InputError(f"as a fraction, the number is past the limit, {MAX_DIGITS} characters")
    return bits


def _within_limit(bits: int) -> int:
    if bits > MAX_FAMILY_BITS:
        raise InputError(f"the family is past the limit of {MAX_FAMILY_BITS} bits")
    return bits


def _read_entries(matrices: list[list[list[Any]]]) -> tuple[Entries, ...]:
    bits = 0
    for letter, matrix in enumerate(matrices):
        for i, row in enumerate(matrix):
            if short := short_rationals(row):
                row[:] = short
                bits = _within_limit(bits + sum(map(fmpq.height_bits, short)))
                continue
            for j, value in enumerate(row):
                try:
                    row[j] = entry = to_entry(value)
                    length = bits_of(entry)
                except InputError as error:
                    raise InputError(f"matrix {letter}, row {i}, column {j}: {error}") from None
                bits = _within_limit(bits + length)
    return tuple(tuple(map(tuple, matrix)) for matrix in matrices)
