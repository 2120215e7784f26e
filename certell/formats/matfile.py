"""MATLAB's .mat files, read by SciPy once their stated sizes and types are known to be sane."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from certell.errors import InputError
from certell.exact.limits import MAX_FILE_BYTES, MAX_NESTING
from certell.formats.arrays import require_shape, unstack
from certell.formats.reading import Reading, require_size
from certell.formats.variables import select

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _TEXT, _SPARSE, _LAST_NUMERIC = 1, 2, 4, 5, 15
_COMPLEX_FLAG = 0x800


def read_mat(data: bytes, reading: Reading) -> Any:
    """The matrices in a .mat file of version 4 to 7."""
    if data.startswith((b"\x89HDF", b"Octave-1-")) or data[124:128] in (b"\0\2IM", b"\2\0MI"):
        raise InputError(
            "this file is in MATLAB's v7.3 format, in HDF5 or in Octave's own binary format. "
            "Load it there and save it again with: save('family.mat', '-v7')"
        )
    try:
        if data[126:_HEADER] in (b"IM", b"MI"):
            data = _Screen("<" if data[126:_HEADER] == b"IM" else ">").file(data, reading)
        with warnings.catch_warnings(action="ignore"):
            loaded = scipy.io.loadmat(io.BytesIO(data))
        variables = dict(_variables({k: v for k, v in loaded.items() if not k.startswith("__")}))
    except InputError:
        raise
    except Exception as error:  # SciPy reports damage by exceptions of a dozen kinds.
        raise InputError(f"the .mat file is damaged ({str(error)[:80]})") from None
    return select(variables, reading, lambda stack: unstack(stack, reading, default_axis=2))


def _variables(loaded: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Numeric variables and cell arrays of them. The fields of a struct count as variables."""
    for name, value in loaded.items():
        if value.dtype.names and value.size == 1:
            yield from _variables({f"{name}.{k}": value.flat[0][k] for k in value.dtype.names})
        else:
            yield name, _numbers(value)


def _numbers(value: Any) -> Any:
    if scipy.sparse.issparse(value):
        require_size(dimension=max(value.shape))
        value = value.tocsc()
        value.check_format(full_check=True)
        return value.toarray()
    if value.dtype == object:
        cells = [_numbers(cell) for cell in value.ravel(order="F")]
        return cells if any(cell is not None for cell in cells) else None
    require_shape(value.shape)
    return value if value.dtype.kind in "biufc" and np.size(value) else None


class _Screen:
    """SciPy trusts a file's tags: wrong ones can crash it or make it allocate without bound."""

    def __init__(self, byte_order: str) -> None:
        self.order = byte_order
        self.entries = self.arrays = 0

    def file(self, data: bytes, reading: Reading) -> bytes:
        """The same file, unpacked, without the objects and function handles."""
        kept, room = [data[:_HEADER]], MAX_FILE_BYTES
        for kind, body in self.elements(memoryview(data)[_HEADER:]):
            if kind == _COMPRESSED:
                unpacked = zlib.decompressobj().decompress(body, room + 1)
                room -= len(unpacked)
                if room < 0:
                    raise InputError(f"the file unpacks past the limit, {MAX_FILE_BYTES >> 20} MiB")
                kind, body = next(self.elements(memoryview(unpacked)))
            if kind == _MATRIX and self.is_plain(body, 0):
                kept += [struct.pack(self.order + "II", kind, len(body)), bytes(body)]
            else:
                reading.warn(
                    "the file holds objects, such as sym or a function handle, which are left out. "
                    "Convert matrices with double(), or give them as text to keep them exact."
                )
        return b"".join(kept)

    def elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        place = 0
        while place < len(data):
            self.arrays += 1
            require_size(rows=4 * self.arrays)
            kind, length = struct.unpack_from(self.order + "II", data, place)
            start = place + 8
            if kind >> 16:  # a small element lies inside its tag
                kind, length, start = kind & 0xFFFF, kind >> 16, place + 4
                place += 8
            else:
                place = start + length + (0 if kind == _COMPRESSED else -length % 8)
            if start + length > min(place, len(data)):
                raise ValueError("it is cut short")
            yield kind, data[start : start + length]

    def is_plain(self, body: memoryview, depth: int) -> bool:
        """Whether this array holds only numbers and text. Raises if it is unsound."""
        if depth > MAX_NESTING:
            raise InputError(f"cells are nested past the limit, {MAX_NESTING} levels")
        if not body:
            return True
        (_, flags), (_, sizes), *rest = self.elements(body)
        flags_word, _ = struct.unpack(self.order + "II", flags)
        array_class = flags_word & 0xFF
        if array_class not in (_CELL, _STRUCT) and not _TEXT <= array_class <= _LAST_NUMERIC:
            return False
        lengths = struct.unpack(f"{self.order}{len(sizes) // 4}I", sizes)
        if not 2 <= len(lengths) <= 32:
            raise ValueError("an array has no proper shape")
        require_shape(lengths)
        self.entries += math.prod(lengths)
        require_size(entries=self.entries)
        if array_class == _CELL:
            plain, nested = 1, math.prod(lengths)
        elif array_class == _STRUCT:
            (name_length,) = struct.unpack(self.order + "I", rest[1][1])
            plain, nested = 3, math.prod(lengths) * (len(rest[2][1]) // name_length)
        else:
            plain, nested = 2 + 2 * (array_class == _SPARSE) + bool(flags_word & _COMPLEX_FLAG), 0
        kinds = [kind for kind, _ in rest]
        is_sound = len(kinds) == plain + nested and _PLAIN_TYPES.issuperset(kinds[:plain])
        if not is_sound or any(kind != _MATRIX for kind in kinds[plain:]):
            raise ValueError("an array's content does not match its header")
        return all(self.is_plain(cell, depth + 1) for _, cell in rest[plain:])
