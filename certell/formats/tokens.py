"""The tokens of MATLAB, Octave, Julia, R, Python and Mathematica text."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from certell.errors import InputError

_RULES = {
    "space": r"[ \t\f\v]+|(?:\.\.\.[^\n]*|\\[ \t]*)(?:\n|\Z)",
    "comment": r"[%\#]\{[ \t]*\n.*?(?:\n[ \t]*[%\#]\}|\Z)|\#=(?!=).*?(?:=\#|\Z)|\(\*.*?(?:\*\)|\Z)"
    r"|[%\#][^\n]*",
    # A point that begins an operator, as in 1./3 or 1..., is not part of the number.
    "number": r"(?:\d+(?:_\d+)*(?:\.(?![*/^']|\.\.(?!\.))\d*)?|\.\d+)(?:`+[\d.]*)?"
    r"(?:(?:[eEdDf]|\*\^)[-+]?\d+)?",
    "type": r"(?:Float\d+|Int\d*|BigFloat|ComplexF\d+|Any|[A-Z]\w{3,30}\{[\w{}, ]{1,60}\})(?=\[)",
    "name": r"[^\W\d][\w]*(?:\.[A-Za-z]\w*)*",
    "text": r'"[^"\n]*"' + r"|(?<![\w)\]}.'])'[^'\n]*'",
    "symbol": r"\*\*|//|\+/-|<-(?=[ \w\[])|\.?[*/^']|\n|.",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{rule})" for kind, rule in _RULES.items()), re.S)
_SAME = {"**": "^", "<-": "=", "·": "*", "⋅": "*", "×": "*", "±": "+/-", "π": "pi", "Pi": "pi"}


class Token(NamedTuple):
    kind: str
    text: str
    offset: int
    after_space: bool


def _scan(text: str) -> Iterator[Token]:
    after_space = False
    for match in _TOKEN.finditer(text):
        kind, word = str(match.lastgroup), match[0]
        if kind == "number" and not word.isdigit():
            word = re.sub(r"[dDf]|\*\^", "e", re.sub(r"`+[\d.]*|_", "", word))
        if kind in ("space", "comment"):
            after_space = True
        elif kind != "type":
            yield Token(kind, _SAME.get(word, word), match.start(), after_space)
            after_space = False


class Tokens:
    """A stream of tokens that shows the next two. At its end they have the text ""."""

    def __init__(self, text: str) -> None:
        self.text, self._rest = text, _scan(text)
        self._end = Token("end", "", len(text), True)
        self.next = next(self._rest, self._end)
        self.second = next(self._rest, self._end)

    def pop(self) -> Token:
        token, self.next, self.second = self.next, self.second, next(self._rest, self._end)
        return token

    def take(self, *choices: str) -> str:
        """The next token's text, consumed, if it is one of the choices; else ""."""
        return self.pop().text if self.next.text in choices else ""

    def skip_to(self, offset: int) -> None:
        while self.next.offset < offset:
            self.pop()

    def skip_lines(self) -> None:
        while self.take("\n"):
            pass

    def unexpected(self, wanted: str) -> InputError:
        found = {"": "the end of the text", "\n": "the end of the line"}.get(self.next.text)
        return InputError(f"expected {wanted}, but found {found or repr(self.next.text[:30])}")

    def place(self) -> str:
        offset = self.next.offset
        line, start = self.text.count("\n", 0, offset) + 1, self.text.rfind("\n", 0, offset)
        return f"line {line}, column {offset - start}"
