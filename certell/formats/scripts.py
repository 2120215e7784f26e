"""Matrices in a script's statements. The text is parsed, never run; what is unknown is refused."""

import re
from typing import Any

from certell.errors import InputError
from certell.exact.limits import MAX_SCRIPT_CHARACTERS
from certell.formats.reading import Reading, listed
from certell.formats.syntax import Expressions
from certell.formats.values import Value, count
from certell.formats.variables import select, shape

# Statements that change no matrix: housekeeping, prompts, preallocation and calls of a solver.
_CHORE = re.compile(
    r"""(?:clear|clearvars|clc|close|format|using|import|from|library|addpath|save|disp|print)\b
          (?=[^\n;=\[]*(?:[\n;]|\Z))[^\n;]*
      | function\b[^\n]* | end(?:function)?\b | const\b | >>>? | julia> | (?:In|Out)\[\d+\]:?=
      | \w+\ *=\ *(?:cell\([\d, ]*\)|zeros\((?:\ *\d+\ *,){2}\ *\d+\ *\))
      | (?:(?:\w+|\[[\w,~ ]*\])\ *=\ *)?t?jsr\w*\(\w+(?:,[^\n()]*)?\)
    """,
    re.X,
)
_TITLE = re.compile(
    r"(?!(?:if|else|elseif|for|while|switch|return)\b)[^\W\d]\w*(?:[,:-]? \w[^\n=\[\]{}<*]*)?:? *\n"
)
_TARGET = re.compile(
    r"""(?P<name>[^\W\d]\w*)\ *
    (?: \{\ *(?P<cell>\d{1,9}|end\ *\+\ *1)\ *\} | \(\ *:\ *,\ *:\ *,\ *(?P<page>\d{1,9})\ *\) )?
    [ \t]*(?::?=|<-|:)""",
    re.X,
)


def read_script(text: str, reading: Reading) -> Any:
    """The matrices in MATLAB, Octave, Julia, R, Python or Mathematica text."""
    if len(text) > MAX_SCRIPT_CHARACTERS:
        raise InputError(
            f"text with brackets is past the limit, {MAX_SCRIPT_CHARACTERS >> 20} MiB; "
            "save the matrices as .mat, .npz, CSV or valid JSON"
        )
    script = _Script(text)
    try:
        while script.tokens.next.text:
            script.statement()
    except InputError as error:
        raise InputError(f"{script.tokens.place()}: {error}") from None
    if script.titles:
        reading.notes.append(f"taken as titles: {listed(script.titles)}")
    return script.family(reading)


def _as_member(value: Value) -> Value:
    """In a family, [2] is a 1×1 matrix."""
    return [value] if shape(value) == (1,) else value


class _Script(Expressions):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.unnamed: list[Value] = []
        self.titles: list[str] = []

    def family(self, reading: Reading) -> Any:
        if reading.variables or not self.unnamed:
            return select(self.variables, reading)
        if len(self.unnamed) == 1 and len(shape(self.unnamed[0])) > 2:
            return self.unnamed[0]
        if any(len(shape(self.variables[name])) > 1 for name in self.unused):
            raise InputError("some matrices have names and some have none; name all or none")
        members = [_as_member(value) for value in self.unnamed]
        return members[0] if len(members) == 1 and shape(members[0]) else members

    def statement(self) -> None:
        tokens = self.tokens
        if tokens.take(";", ",", "\n"):
            return
        text, start = tokens.text, tokens.next.offset
        if chore := _CHORE.match(text, start):
            tokens.skip_to(chore.end())
        elif tokens.next.text in self.variables and tokens.second.text in ("", ";", "\n"):
            tokens.pop()  # a name alone only displays its matrix
        elif tokens.next.text not in self.variables and (title := _TITLE.match(text, start)):
            self.titles.append(title[0].strip())
            tokens.skip_to(title.end())
        else:
            if target := _TARGET.match(text, start):
                tokens.skip_to(target.end())
                tokens.skip_lines()
                self.assign(target["name"], target["cell"] or target["page"], self.sum())
            else:
                self.unnamed.append(self.sum())
            is_next_matrix = tokens.next.text == "[" and tokens.next.after_space and not target
            if tokens.next.text not in ("", ";", ",", "\n") and not is_next_matrix:
                raise tokens.unexpected("the end of the statement")

    def assign(self, name: str, index: str | None, value: Value) -> None:
        if index:
            items = self.variables.setdefault(name, [])
            is_list = items == [] or len(shape(items)) > 2
            if not is_list or (index.isdigit() and count(index) != len(items) + 1):
                raise InputError(f"give the matrices of {name[:30]} in order, from 1, each once")
            items.append(_as_member(value))
        elif name in self.unused and len(shape(self.variables[name])) > 1:
            raise InputError(f"{name[:30]} is assigned twice; give each matrix its own name")
        else:
            self.variables[name] = _as_member(value)
        self.unused.add(name)
