"""A line of progress on standard error, if that is a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from certell.cli.output import is_terminal

# Quick runs end before this many seconds, and never pay for importing rich.
_DELAY = 0.4


class Meter:
    """A bar that fills up to `total`, with a description beside it."""

    def __init__(self, total: float) -> None:
        self.is_visible = is_terminal(sys.stderr)
        self._total, self._start = total, time.monotonic()
        self._display: Any = None

    def update(self, done: float, description: str) -> None:
        if not self.is_visible or time.monotonic() - self._start < _DELAY:
            return
        if self._display is None:
            self._open()
        self._display.update(
            self._task, completed=min(done, 0.999 * self._total), description=description
        )

    def _open(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

        self._display = Progress(
            SpinnerColumn(),
            BarColumn(bar_width=12),
            TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            transient=True,
            refresh_per_second=5,
            redirect_stdout=False,
        )
        self._task = self._display.add_task("", total=self._total)
        self._display.start()

    def close(self) -> None:
        if self._display is not None:
            self._display.stop()


@contextmanager
def meter(total: float) -> Iterator[Meter]:
    """A meter that leaves no trace on the screen."""
    shown = Meter(total)
    try:
        yield shown
    finally:
        shown.close()
