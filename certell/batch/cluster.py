"""Joining a running Dask scheduler."""

from typing import Any

from certell.errors import InputError
from certell.extras import require

_CONNECT_SECONDS = 10


def connect(address: str) -> Any:
    """A Dask client, to be used in a `with` statement."""
    distributed = require("distributed", "dask")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot join a Dask scheduler at {address} ({error}). Start one with `dask "
            "scheduler`, and give the address that it prints"
        ) from None
