"""The files that the commands read and write."""

import os
from argparse import Namespace
from collections.abc import Sequence

from certell.cli.output import tell
from certell.errors import InputError
from certell.formats.reading import Reading
from certell.formats.sources import read_family
from certell.model.family import Family
from certell.model.storage import require_writable


def reading_of(options: Namespace) -> Reading:
    return Reading(options.rationalize, options.variables, options.axis, options.decimal)


def family_of(sources: Sequence[str], options: Namespace) -> Family:
    """The family in the sources. Any warnings go to standard error."""
    reading = reading_of(options)
    family = read_family(sources[0] if len(sources) == 1 else sources, reading)
    for message in reading.warnings:
        tell(f"note: {message}")
    return family


def require_outputs(options: Namespace, sources: Sequence[str]) -> None:
    """Refuse, before the search, what would keep the certificate or the plot from being saved."""
    taken = {os.path.realpath(source) for source in sources if os.path.isfile(source)}
    for path in (options.output, options.plot):
        if path is None:
            continue
        if path in ("", "-") or path.endswith(os.sep):
            raise InputError(f"cannot write {path!r}: give a file's name")
        if os.path.realpath(path) in taken:
            raise InputError(f"cannot write {path}: this command already uses that file")
        taken.add(os.path.realpath(path))
        require_writable(path)
    if options.plot:
        from certell.plot.canvas import image_format

        image_format(options.plot)
