"""Expressions as MATLAB, Julia, R, Python and Mathematica write them.

sum      = product {("+" | "-" | "+/-") product}
product  = fraction {("*" | "/") fraction}
fraction = signed {"//" signed}
signed   = {"+" | "-"} atom [signed, if it touches a number] {"'"} ["^" signed]
atom     = number | name | call | "(" sum ")" | "[" rows "]" | "{" rows "}"
"""

import re

from certell.errors import InputError
from certell.exact.limits import MAX_NESTING, MAX_SCRIPT_CHARACTERS
from certell.formats import values
from certell.formats.reading import require_size
from certell.formats.tokens import Tokens
from certell.formats.values import Value
from certell.formats.variables import shape

_CONSTANTS = {
    **{name: name for name in ("pi", "i", "j", "I", "im")},
    **dict.fromkeys(("TRUE", "True", "true"), "1"),
    **dict.fromkeys(("FALSE", "False", "false"), "0"),
    "np.pi": "pi",
}
# These pass on as text, so that the error names their matrix and row.
_NOT_FINITE = ("nan", "inf", "infinity", "na", "null", "none", "np.nan", "np.inf")


def _require_depth(depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"brackets are nested past the limit, {MAX_NESTING} levels")


class Expressions:
    """A parser that works out values as it goes. `unused` holds the variables not yet read."""

    def __init__(self, text: str) -> None:
        self.tokens = Tokens(text)
        code = re.sub(r"[%#].*", "", text)
        has_matrix_brackets = re.search(r"(?<!\w)\[", code)
        self.is_mathematica = bool(re.search(r"\{\s*\{", code)) and not has_matrix_brackets
        self.variables: dict[str, Value] = {}
        self.unused: set[str] = set()
        self.depth, self.room = 0, MAX_SCRIPT_CHARACTERS
        # Inside MATLAB's brackets, spaces and line ends separate entries; inside ( ) neither does.
        self.spaces_separate = self.lines_continue = False

    def counted(self, value: Value, depth: int = 0) -> Value:
        """Charge for a value that was not written out, since a few lines can double it often."""
        _require_depth(depth)
        self.spend(4 + len(value))
        for item in () if isinstance(value, str) else value:
            self.counted(item, depth + 1)
        return value

    def spend(self, characters: int) -> None:
        self.room -= characters
        if self.room < 0:
            raise InputError("the text expands past the limit; save the matrices as .mat or .npz")

    def combine(self, left: Value, operator: str, right: Value) -> Value:
        if isinstance(left, str) and isinstance(right, str):
            self.spend((len(left) + len(right)) // 64)
        else:
            number = left if isinstance(left, str) else right
            self.spend((values.size(left) + values.size(right)) * (4 + len(number)))
        return values.combined(left, operator, right)

    def negated(self, value: Value) -> Value:
        return values.negated(value if isinstance(value, str) else self.counted(value))

    def operator(self, *choices: str) -> str:
        tokens = self.tokens
        if self.lines_continue:
            tokens.skip_lines()
        is_sign = tokens.next.text in ("+", "-") and tokens.next.after_space
        if self.spaces_separate and is_sign and not tokens.second.after_space:
            return ""
        return tokens.take(*choices)

    def sum(self) -> Value:
        value = self.product()
        while operator := self.operator("+", "-", "+/-"):
            value = self.combine(value, operator, self.product())
        return value

    def product(self) -> Value:
        value = self.fraction()
        while (operator := self.operator("*", "/", ".*", "./")) or self.is_implied_product():
            value = self.combine(value, operator or "*", self.fraction())
        return value

    def is_implied_product(self) -> bool:
        token = self.tokens.next
        is_factor = token.kind == "name" or token.text in ("(", "{")
        return self.is_mathematica and is_factor

    def fraction(self) -> Value:
        value = self.signed()
        while self.operator("//"):
            value = self.combine(value, "/", self.signed())
        return value

    def signed(self, *, is_exponent: bool = False) -> Value:
        tokens = self.tokens
        self.depth += 1
        _require_depth(self.depth)
        if self.lines_continue:
            tokens.skip_lines()
        if sign := tokens.take("+", "-"):
            value = self.signed(is_exponent=is_exponent)
            value = self.negated(value) if sign == "-" else value
        else:
            value = self.power(is_exponent)
        self.depth -= 1
        return value

    def power(self, is_exponent: bool) -> Value:
        tokens = self.tokens
        is_number, value = tokens.next.kind == "number", self.atom()
        if is_number and not tokens.next.after_space and not self.is_mathematica:
            if tokens.take("i", "j"):
                value += "i"
            elif tokens.next.kind == "name" or tokens.next.text in ("(", "√"):
                value = self.combine(value, "*", self.signed())
        while not tokens.next.after_space and (mark := tokens.take("'", ".'")):
            value = values.transposed(self.counted(value), conjugate=mark == "'")
        if self.operator("^", ".^"):
            if is_exponent:
                raise InputError("a^b^c differs between languages; add brackets")
            value = self.combine(value, "^", self.signed(is_exponent=True))
        return value

    def atom(self) -> Value:
        tokens = self.tokens
        if tokens.next.kind == "number":
            return tokens.pop().text
        if tokens.next.kind == "text":
            return tokens.pop().text[1:-1]
        if tokens.next.kind == "name":
            return self.named(tokens.pop().text)
        if tokens.take("√"):
            return values.called("sqrt", [self.root_argument()], {})
        if tokens.take("("):
            items, options = self.arguments(")")
            return items[0] if len(items) == 1 and not options else [*items, *options.values()]
        if self.is_mathematica and tokens.take("{"):
            return self.arguments("}")[0]
        if bracket := tokens.take("[", "{"):
            return self.rows("]" if bracket == "[" else "}")
        raise tokens.unexpected("a number or a matrix")

    def root_argument(self) -> Value:
        if self.tokens.next.text == "√":
            raise self.tokens.unexpected("a number or '('")
        return self.atom()

    def named(self, name: str) -> Value:
        tokens = self.tokens
        opening, closing = "[]" if self.is_mathematica else "()"
        is_call = tokens.next.text == opening and not (
            self.spaces_separate and tokens.next.after_space
        )
        if is_call and name not in self.variables:
            tokens.pop()
            return self.counted(values.called(name, *self.arguments(closing)))
        if name in self.variables:
            if tokens.next.text in ("(", "{", "[") and not tokens.next.after_space:
                raise InputError(f"parts of {name[:30]} cannot be used or changed here")
            self.unused.discard(name)
            return self.counted(self.variables[name])[:]
        if name in _CONSTANTS or name.lower() in _NOT_FINITE:
            return _CONSTANTS.get(name, name)
        raise InputError(f"{name[:30]} has no value here; entries must be numbers")

    def arguments(self, closing: str) -> tuple[list[Value], dict[str, Value]]:
        tokens, outer = self.tokens, (self.spaces_separate, self.lines_continue)
        self.spaces_separate, self.lines_continue = False, True
        items, options = [], {}
        tokens.skip_lines()
        while not tokens.take(closing):
            if tokens.next.kind == "name" and tokens.second.text == "=":
                name, _ = tokens.pop().text, tokens.pop()
                options[name] = self.sum()
            else:
                items.append(self.sum())
            if tokens.next.text != closing and not tokens.take(","):
                raise tokens.unexpected(f"',' or '{closing}'")
            tokens.skip_lines()
        self.spaces_separate, self.lines_continue = outer
        return items, options

    def rows(self, closing: str) -> Value:
        tokens, outer = self.tokens, (self.spaces_separate, self.lines_continue)
        self.spaces_separate, self.lines_continue = True, False
        rows: list[list[Value]] = [[]]
        has_spaces, is_one_list, last = False, True, "["
        while not tokens.take(closing):
            if mark := tokens.take(";", "\n", ","):
                if mark == "," and last in (",", "[", ";"):
                    raise InputError("an entry is missing before this comma")
                if mark != "," and rows[-1]:
                    rows.append([])
                last = last if mark == "\n" and last != "entry" else mark
                continue
            if last == "entry" and not tokens.next.after_space:
                raise tokens.unexpected(f"a separator or '{closing}'")
            has_spaces |= last == "entry"
            is_one_list &= last in ("[", ",")
            is_bracket, item = tokens.next.text == "[", self.sum()
            is_scalar_matrix = closing == "}" and is_bracket and shape(item) == (1,)
            rows[-1].append([item] if is_scalar_matrix else item)
            require_size(dimension=max(len(rows), len(rows[-1])) if isinstance(item, str) else 0)
            last = "entry"
        self.spaces_separate, self.lines_continue = outer
        rows = [row for row in rows if row]
        # After a comma a line end continues a list, but in MATLAB it still ends a row of numbers.
        is_square = all(len(row) == len(rows) and isinstance(row[0], str) for row in rows)
        if is_one_list and not is_square:
            rows = [[item for row in rows for item in row]]
        if closing == "}":
            return values.cell_array(rows)
        return values.concatenated(rows, has_spaces=has_spaces)
