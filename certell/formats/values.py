"""What a script's expressions mean. A number is its text; anything else is nested lists."""

import re
from collections.abc import Callable
from typing import Any

from certell.errors import InputError
from certell.exact.entries import to_entry
from certell.formats.reading import require_size
from certell.formats.variables import shape

Value = Any
_SCALAR_FUNCTIONS = ("sqrt", "cos", "sin", "tan", "exp", "log", "root", "daubechies")
# Functions that change a matrix's type only, and solvers whose argument is the family.
_WRAPPERS = (
    "array",
    "asarray",
    "Matrix",
    "matrix",
    "sparse",
    "full",
    "double",
    "sym",
    "jsr",
    "tjsr",
)
_ADVICE = "Compute the matrices, and save them as .mat or .npz"


def _each(value: Value, change: Callable[[str], str]) -> Value:
    return change(value) if isinstance(value, str) else [_each(item, change) for item in value]


def size(value: Value) -> int:
    return 1 if isinstance(value, str) else 1 + sum(map(size, value))


def _grouped(number: str) -> str:
    return (
        number if re.fullmatch(r"[\w.]+|[\d.]+[eE][-+]\d+|\w+\([^()]*\)", number) else f"({number})"
    )


def negated(value: Value) -> Value:
    return _each(value, lambda number: "-" + _grouped(number))


def combined(left: Value, operator: str, right: Value) -> Value:
    """Arithmetic on numbers, and a matrix times or over a number."""
    operator = operator.lstrip(".").replace("//", "/")
    is_scaling = operator == "*" or (operator == "/" and isinstance(right, str))
    if isinstance(left, str) and isinstance(right, str):
        # Sums need no brackets on the left, so long ones do not nest.
        is_sum = operator[0] in "+-"
        return f"{left if is_sum else _grouped(left)}{operator}{_grouped(right)}"
    if is_scaling and isinstance(right, str):
        return _each(left, lambda number: combined(number, operator, right))
    if is_scaling and isinstance(left, str):
        return _each(right, lambda number: combined(left, operator, number))
    raise InputError(f"'{operator}' on matrices is not worked out here. {_ADVICE}")


def _as_matrix(value: Value) -> list[list[str]]:
    rank = len(shape(value))
    matrix: list[Any] = [[value]] if rank == 0 else [value] if rank == 1 else value
    for i, row in enumerate(matrix):
        if isinstance(row, str) or not all(isinstance(entry, str) for entry in row):
            raise InputError("a matrix is needed here")
        if len(row) != len(matrix[0]):
            raise InputError(f"row {i} has length {len(row)}, but row 0 has {len(matrix[0])}")
    return matrix


def _is_real(number: str) -> bool:
    return getattr(to_entry(number), "is_real", True)


def transposed(value: Value, *, conjugate: bool = False) -> Value:
    matrix = _as_matrix(value)
    if conjugate and not all(_is_real(number) for row in matrix for number in row):
        raise InputError("write out the conjugate transpose of a complex matrix")
    columns = [list(column) for column in zip(*matrix, strict=True)]
    return value if isinstance(value, str) else columns


def cell_array(rows: list[list[Value]]) -> Value:
    """The items between braces, by columns as MATLAB counts them."""
    if any(len(row) != len(rows[0]) for row in rows):
        return [item for row in rows for item in row]
    return [item for column in zip(*rows, strict=True) for item in column]


def concatenated(rows: list[list[Value]], *, has_spaces: bool) -> Value:
    """The value between square brackets: a vector, a matrix, a list of them, or blocks."""
    items = [item for row in rows for item in row]
    if all(isinstance(item, str) for item in items):
        return items if len(rows) <= 1 else rows
    is_column = len(items) == len(rows)
    if is_column or (len(rows) == 1 and not has_spaces):
        return items
    if len(rows) == 1 and all(shape(item) == (len(item), len(item)) for item in items):
        return items
    matrix: list[list[str]] = []
    for row in rows:
        blocks = [_as_matrix(item) for item in row]
        if any(len(block) != len(blocks[0]) for block in blocks):
            raise InputError("blocks that stand side by side differ in height")
        matrix += [[x for part in parts for x in part] for parts in zip(*blocks, strict=True)]
    return matrix


def count(value: Value) -> int:
    """A size or an index."""
    if not isinstance(value, str) or not re.fullmatch(r"[0-9]{1,9}", value):
        raise InputError("a size or an index must be a whole number, written out")
    return int(value)


def called(name: str, arguments: list[Value], options: dict[str, Value]) -> Value:
    """The value of a function that builds numbers or matrices."""
    name, ranks = name.rpartition(".")[2], [len(shape(argument)) for argument in arguments]
    if name == "list":
        return [*arguments, *options.values()]
    if name == "matrix" and ranks[:1] == [1] and len(arguments) <= 3:
        sizes = dict(zip(("nrow", "ncol"), arguments[1:], strict=False))
        return _r_matrix(arguments[0], sizes | options)
    if arguments and not options:
        if name.lower() in _SCALAR_FUNCTIONS and not any(ranks):
            return f"{name.lower()}({', '.join(arguments)})"
        if name in _WRAPPERS and len(arguments) == 1:
            return arguments[0]
        if name in ("c", "rbind"):
            return arguments
        if name == "cbind":
            return transposed(arguments)
        if name in ("transpose", "Transpose", "t") and ranks == [2]:
            return transposed(arguments[0])
        if name == "cat" and arguments[0] == "3":
            return [_as_matrix(argument) for argument in arguments[1:]]
        if name == "diag" and ranks == [1]:
            return _diagonal(arguments[0])
        if name in ("eye", "zeros", "ones") and ranks in ([0], [0, 0]):
            height, width = count(arguments[0]), count(arguments[-1])
            require_size(dimension=max(height, width))
            if name != "eye":
                return [["1" if name == "ones" else "0"] * width] * height
            if height == width:
                return _diagonal(["1"] * height)
    raise InputError(f"this call of {name[:30]} is not worked out here. {_ADVICE}")


def _diagonal(entries: list[str]) -> Value:
    require_size(dimension=len(entries))
    return [["0"] * i + [x] + ["0"] * (len(entries) - i - 1) for i, x in enumerate(entries)]


def _r_matrix(entries: list[str], options: dict[str, Value]) -> Value:
    sides = {count(value) for name, value in options.items() if name != "byrow"}
    side = max(sides, default=0)
    if (
        len(sides) != 1
        or not 0 < len(entries) == side**2
        or set(options) - {"nrow", "ncol", "byrow"}
    ):
        raise InputError("matrix() needs d² entries and nrow = d, and takes byrow = TRUE")
    rows = [entries[start : start + side] for start in range(0, len(entries), side)]
    return rows if count(options.get("byrow", "0")) else transposed(rows)
