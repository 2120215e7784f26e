"""CSV, TSV and plain text, with blank lines or titles between the matrices."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, islice
from typing import NamedTuple

from certell.errors import InputError
from certell.exact.limits import MAX_SCRIPT_CHARACTERS
from certell.formats.marks import with_decimal_points
from certell.formats.reading import Reading, listed, require_size

# A cell that is meant as a number, whether or not it is a valid one.
_NUMERIC = re.compile(
    r"[-+*/.,(√$€£#\d]|(?:pi|π|[ijI]|im|nan|na|inf|infinity)\b(?![ _.]\w)|[a-z]+\(", re.I
)
# Comments and rules, but not a spreadsheet's #DIV/0! or #N/A.
_IGNORED = re.compile(r"\s*(?:%|#(?![A-Z]+[/!?]))|[|: ]*[-=]{3}[-=|:+ ]*$")
_SPACED_NUMBERS = re.compile(r"\d +[-+]?\.?\d")
_SPACED_OPERATOR = re.compile(r"(?<=\S) +([-+*/]|\+/-|±) +(?=\S)")


class _Line(NamedTuple):
    number: int
    cells: list[str]

    @property
    def is_labelled(self) -> bool:
        return not _NUMERIC.match(self.cells[0])

    @property
    def has_words(self) -> bool:
        """Whether a cell after the first is a word."""
        return not all(_NUMERIC.match(cell) for cell in self.cells[1:] if cell)


def read_table(text: str, reading: Reading) -> list[list[list[str]]]:
    """The matrices in a table. Skipped titles, headers and labels go into the notes."""
    lines = _lines(text, reading)
    titles = _titles([line for line in lines if line.cells])
    blocks: list[list[_Line]] = [[]]
    for line in lines:
        if line.cells and line.number not in titles:
            blocks[-1].append(line)
        elif blocks[-1]:
            blocks.append([])
    blocks = _rejoined([_without_margins(x, titles, reading) for x in blocks if x], reading)
    if not blocks:
        raise InputError("no matrix was found: no line is a row of numbers")
    if titles:
        reading.notes.append(f"taken as titles: line {listed(sorted(titles))}")
    _explain_shape(blocks)
    return with_decimal_points([[line.cells for line in block] for block in blocks], reading)


def _lines(text: str, reading: Reading) -> list[_Line]:
    declared = re.match(r'"?sep=(.)"?\n', text, re.I)
    lines = text.split("\n")
    if max(map(len, lines)) > MAX_SCRIPT_CHARACTERS:
        raise InputError(f"a line is past the limit, {MAX_SCRIPT_CHARACTERS >> 20} MiB")

    def kept() -> Iterator[tuple[int, str]]:
        for number, line in enumerate(lines, 1):
            if not _IGNORED.match(line) and not (declared and number == 1):
                yield number, line.rstrip(" \t,;|")

    sample = [line for _, line in islice(kept(), 200)]
    delimiter = declared[1] if declared else _delimiter(sample, reading)
    for entries in accumulate(len(line.split(delimiter.strip() or None)) for line in lines):
        require_size(entries=entries)
    table, height = [], 0
    for number, line in kept():
        cells = _cells(line, delimiter, number)
        height = height + 1 if cells and _NUMERIC.match(cells[-1]) else 0
        # One row and one column may be labels.
        require_size(dimension=max(height, len(cells)) - 1)
        table.append(_Line(number, cells))
    return table


def _delimiter(lines: list[str], reading: Reading) -> str:
    """Rows decide, and titles don't. A comma comes last, as it may be a decimal mark."""
    starts = (line[:2000].strip() for line in lines)
    rows = [line for line in starts if re.search(r"\d", line) and not line.endswith(("=", ":"))]
    rows = [line for line in rows if not re.search(r"[^\W\d_]{2,} \w|: ", line)] or rows
    bare = re.sub(r'"[^"\n]*"', "0", "\n".join(rows))
    for delimiter in ";|":
        if delimiter in bare:
            return delimiter
    has_only_marks = not re.search(r"(?<!\d),|,(?!\d)", re.sub(r"\w\([^()\n]*\)", "", bare))
    if "\t" in bare and has_only_marks:
        return " " if _SPACED_NUMBERS.search(bare) and "," not in bare else "\t"
    is_spaced = has_only_marks and (reading.decimal == "comma" or _SPACED_NUMBERS.search(bare))
    return "," if "," in bare and not is_spaced else " "


def _cells(line: str, delimiter: str, number: int) -> list[str]:
    if line.endswith(("=", ":")):  # as MATLAB and Julia announce a matrix
        return ["title"]
    if delimiter == " ":
        line = _SPACED_OPERATOR.sub(r"\1", " ".join(line.split()))
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except (csv.Error, ValueError) as error:
        raise InputError(f"line {number}: {error}") from None
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _titles(lines: list[_Line]) -> set[int]:
    """The lines that are not rows. A row with a mistyped entry must not be among them."""
    clean = [line for line in lines if not line.has_words]
    rows = [line for line in clean if not line.is_labelled] or [x for x in clean if x.cells[1:]]
    if not rows:
        return {x.number for x in lines if not any(map(_NUMERIC.match, x.cells))}
    width = Counter(len(line.cells) for line in rows).most_common(1)[0][0]
    numbers = {line.number for line in lines}

    def is_title(line: _Line) -> bool:
        if not any(map(_NUMERIC.match, line.cells)):
            return True
        is_odd_one = len(line.cells[0]) > 2 and line.is_labelled and not rows[0].is_labelled
        if is_odd_one and (line.has_words or (len(line.cells) == 2 and line.cells[1].isdigit())):
            return True  # "Matrix A (3×3)" or "Matrix 1"
        is_prose = line.has_words or " " in line.cells[0]
        opens_block = line.is_labelled or line.number - 1 not in numbers
        return is_prose and opens_block and len(line.cells) != width

    return {line.number for line in lines if is_title(line)}


def _counts_up(cells: list[str], starts: tuple[int, ...] = (0, 1)) -> bool:
    return any(cells == [str(start + k) for k in range(len(cells))] for start in starts)


def _numbers_columns(header: _Line, rows: list[_Line]) -> bool:
    """Whether a line is 0, 1, 2, ... above a square matrix, as pandas writes or prints it."""
    size = len(rows)
    if size < 2 or len(header.cells) not in (size, size + 1):
        return False
    if len(rows[0].cells) == size:
        return len(header.cells) == size and _counts_up(header.cells, (0,))
    has_labels = all(row.is_labelled for row in rows) or _counts_up([row.cells[0] for row in rows])
    has_corner = len(header.cells) > size
    return has_labels and has_corner == header.is_labelled and _counts_up(header.cells[-size:])


def _without_margins(block: list[_Line], titles: set[int], reading: Reading) -> list[_Line]:
    """The block without empty columns on its left, row labels, and a header of numbers."""
    margin = min(next(k for k, cell in enumerate(line.cells) if cell) for line in block)
    block = [_Line(line.number, line.cells[margin:]) for line in block]
    if _numbers_columns(block[0], block[1:]):
        titles.add(block.pop(0).number)
    is_numbered = block[0].number - 1 in titles and _counts_up([x.cells[0] for x in block])
    is_worded = all(line.is_labelled for line in block)
    if len(block[0].cells) == len(block) + 1 and (is_numbered or is_worded):
        if "the first column taken as labels" not in reading.notes:
            reading.notes.append("the first column taken as labels")
        return [_Line(line.number, line.cells[1:]) for line in block]
    return block


def _rejoined(blocks: list[list[_Line]], reading: Reading) -> list[list[_Line]]:
    """The blocks without stray blank lines. Blocks of equal height are matrices, square or not."""
    if len({len(block) for block in blocks}) == 1 and len(blocks[0]) > 1:
        return blocks
    joined: list[list[_Line]] = []
    for block in blocks:
        width = len(block[0].cells)
        if joined and len(joined[-1]) + len(block) <= width == len(joined[-1][0].cells):
            reading.warn("blank lines that would cut a square matrix in two are ignored.")
            joined[-1] += block
        else:
            joined.append(block)
    return joined


def _explain_shape(blocks: list[list[_Line]]) -> None:
    for letter, block in enumerate(blocks):
        width = len(block[0].cells)
        if len(block) != width and all(len(line.cells) == width for line in block):
            raise InputError(
                f"matrix {letter}, from row 0 on line {block[0].number}, is not square: it is "
                f"{len(block)}×{width}. Put a blank line between matrices, and none inside one. "
                "If commas are decimal marks, pass --decimal comma"
            )
