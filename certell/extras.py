"""Importing the libraries that come with an optional extra."""

from importlib import import_module
from types import ModuleType

from certell.errors import InputError


class MissingExtra(InputError, ImportError):
    """An optional library is not installed. The message names the install command."""


def require(module: str, extra: str) -> ModuleType:
    """Import `module`, or raise an error that says how to install the extra that brings it.

    >>> require("no_such_library", "plot")
    Traceback (most recent call last):
    certell.extras.MissingExtra: this needs no_such_library...pip install "certell[plot]"
    """
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtra(
            f"this needs {module.partition('.')[0]}, which could not be imported ({error}). "
            f'Install it with: pip install "certell[{extra}]"'
        ) from None
