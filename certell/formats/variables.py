"""Choosing the family among the named variables of a file."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from certell.errors import InputError
from certell.formats.reading import Reading, listed


def natural_key(name: str) -> list[Any]:
    """A key that sorts A2 before A10."""
    parts = re.split(r"([0-9]{1,18})", name.lower())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)]


def shape(value: Any) -> tuple[int, ...]:
    """The lengths of an array, or of nested lists along their first items."""
    lengths = []
    while isinstance(value, list | tuple):
        lengths.append(len(value))
        value = value[0] if value else None
    return (*lengths, *getattr(value, "shape", ()))


def select(
    variables: Mapping[str, Any], reading: Reading, unstack: Callable[[Any], Any] = list
) -> list[Any]:
    """The matrices of the variables asked for, or else of those that are evidently the family.

    `unstack` turns a variable of three dimensions into its matrices.
    """
    names = _asked(variables, reading) or _evident(variables)
    matrices: list[Any] = []
    for name in names:
        value, lengths = variables[name], shape(variables[name])
        if len(lengths) > 2:
            matrices.extend(unstack(value))
        else:
            matrices.append([[value]] if not lengths else [value] if lengths == (1,) else value)
    letters = [f"A{letter}" for letter in range(len(matrices))]
    note = f"from {listed(names)}"
    if len(names) == len(letters) > 1 and names != letters:
        note += f" (here called {listed(letters)})"
    if unused := [name for name in variables if name not in names]:
        note += f"; not used: {listed(unused)}"
    reading.notes.append(note)
    return matrices


def _asked(variables: Mapping[str, Any], reading: Reading) -> list[str]:
    asked = reading.variables or []
    names = asked.replace(",", " ").split() if isinstance(asked, str) else list(asked)
    for name in names:
        if name not in variables:
            raise InputError(f"there is no variable {name}, only {listed(variables)}")
    return names


def _evident(variables: Mapping[str, Any]) -> list[str]:
    shapes = {name: shape(value) for name, value in variables.items() if value is not None}
    stacks = [name for name, lengths in shapes.items() if len(lengths) > 2]
    if len(stacks) > 1:
        raise InputError(
            f"each of {listed(stacks)} holds a family; choose with --variables {stacks[0]} "
            f'(variables="{stacks[0]}" in Python)'
        )
    matrices = [name for name, size in shapes.items() if len(size) == 2 and size != (1, 1)]
    # Vectors and scalars beside square matrices are parameters. Anything else is read, to be
    # refused by name if it is not square.
    names = stacks or [name for name in matrices if min(shapes[name]) != 1] or matrices
    names = names or [name for name, size in shapes.items() if size] or list(shapes)
    if not names:
        raise InputError("the input holds no matrices")
    is_numbered = len({name.rstrip("0123456789") for name in names}) == 1
    return sorted(names, key=natural_key) if is_numbered else names
