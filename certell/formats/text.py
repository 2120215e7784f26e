"""Text files: decoding them, undoing typography, and telling their formats apart."""

import codecs
import contextlib
import re
from collections.abc import Mapping
from typing import Any

from certell.errors import InputError
from certell.exact.limits import MAX_DIMENSION, MAX_FILE_BYTES, MAX_NESTING
from certell.formats.reading import Reading, require_size
from certell.formats.variables import select
from certell.model.family import Family
from certell.model.storage import parse_json

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
# Not Unicode's NFKC, which would turn 2² into 22.
_PLAIN = {
    **dict.fromkeys("−–‐‑‒﹣", "-"),
    **dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " "),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", ""),
    **dict.fromkeys("\x85\u2028\u2029", "\n"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”„", '"'),
    "…": "...",
    **{chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)},
}
_R_LABELS = re.compile(r"\[\[\d+\]\](?=\n +\[,1\])|\[,\d+\]|^ *\[\d+,\]", re.M)
_COMMENT_LINE = re.compile(r"^[ \t]*(?:#|%|//).*", re.M)
# A bracket that opens a matrix and not a header's unit, or a call or statement of a script.
_SCRIPT = re.compile(
    r"""[\[{]\s*(?:[-+.(\[\]{}"'√%#\d]|\w+[(\[])|(?:=|<-) *[\w.]*[\[{(]|\(c\(|\w *= *[-\w.]+;[^;]"""
)
_ANNOUNCEMENT = re.compile(r"^.*[=:][ \t]*$", re.M)
_LONG_ROW = re.compile(rf"\[(?:[^\[\],(]*+,){{{MAX_DIMENSION}}}")
_LIST = re.compile(r"\s*+\[\s*+[\[\]]")
_OBJECT = re.compile(r'^[ \t]*\{\s*["}]', re.M)


def decode(data: bytes) -> str:
    """The text, in whichever Unicode encoding it has. Numbers read the same in every code page."""
    encoding = next((name for marks, name in _MARKS if data.startswith(marks)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("this is neither text nor a .mat, .npy or .npz file")
    return text


def tidy(text: str) -> str:
    """The text with plain line ends, spaces, signs and quotes, and without Markdown's fences."""
    require_size(rows=max(text.count("\n"), text.count("\r") // 2))
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        for fancy, plain in _PLAIN.items():
            text = text.replace(fancy, plain)
    return re.sub(r"(?m)^```\w*$", "", text) if "```" in text else text


def read_text(text: str, suffix: str, reading: Reading) -> Any:
    """The matrices in text of any supported form."""
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"the text is larger than the limit, {MAX_FILE_BYTES // 2**20} MiB")
    original, text = text, tidy(text)
    if not text.strip():
        raise InputError("the input is empty: give at least one matrix")
    if re.search(r"^# name: .*\n# type: ", text[:4096], re.M):
        from certell.formats.octave import read_octave

        return read_octave(text, reading)
    if _OBJECT.search(text[:4096]):
        data = read_json(original)
        if not isinstance(data, dict):
            raise InputError('a JSON family is {"matrices": [...]} or a list of matrices')
        return read_object(data, reading)
    if _LIST.match(text):
        _require_json_size(text)
        with contextlib.suppress(InputError):
            return parse_json(text)
    return _read_typed(text, suffix, reading)


def _read_typed(text: str, suffix: str, reading: Reading) -> Any:
    """A table or a script. Their parsers load late, to keep the command's start quick."""
    from certell.formats.scripts import read_script
    from certell.formats.tables import read_table

    if "[,1]" in text:
        return read_table(_R_LABELS.sub(" ", text), reading)
    sample = _ANNOUNCEMENT.sub("", _COMMENT_LINE.sub("", text[: 2**16]))
    is_table = suffix in (".csv", ".tsv") and not sample.lstrip().startswith(("[", "{"))
    if is_table or not (_SCRIPT.search(sample) or sample.lstrip().startswith(("[", "{"))):
        return read_table(text, reading)
    return read_script(text, reading)


def read_json(text: str) -> Any:
    """JSON, also as people type it: with a title, comment lines, curly quotes or final commas."""
    _require_json_size(text)
    with contextlib.suppress(InputError):
        return parse_json(text)
    text = _COMMENT_LINE.sub("", tidy(text))
    # Blanking, not cutting, keeps the line numbers of errors right.
    text = re.sub(r"\A[^\[{]*\n", lambda title: "\n" * title[0].count("\n"), text)
    try:
        return parse_json(re.sub(r"(?<=[^\[{,\s]),(?=\s*[\]}])", " ", text))
    except InputError as error:
        has_formula = re.search(r"[\[,]\s*[-\w.]++[/(]", text)
        advice = '; put entries such as "1/3" in quotes' if has_formula else ""
        raise InputError(f"{error}{advice}") from None


def _require_json_size(text: str) -> None:
    require_size(entries=text.count(","), rows=text.count("[") + text.count("{") + text.count(":"))
    if _LONG_ROW.search(text):
        require_size(dimension=MAX_DIMENSION + 1)
    if re.match(rf"\s*(?:\[\s*){{{MAX_NESTING}}}", text):
        raise InputError(f"brackets are nested past the limit, {MAX_NESTING} levels")


def read_object(data: Mapping[Any, Any], reading: Reading) -> Any:
    """The field "matrices", with the name and origin beside it, or else one matrix a field."""
    if "ellipse" in data and "polytope" in data:
        raise InputError("this is a containment problem, for `certell contains`, and not a family")
    if "matrices" not in data or reading.variables:
        return select({str(name): value for name, value in data.items()}, reading)
    matrices = data["matrices"]
    name, origin = (x if isinstance(x := data.get(key), str) else "" for key in ("name", "origin"))
    return Family(select(matrices, reading) if type(matrices) is dict else matrices, name, origin)
