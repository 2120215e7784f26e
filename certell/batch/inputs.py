"""The families of a batch: JSON Lines, or a folder with one family a file."""

import hashlib
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from certell.errors import InputError
from certell.formats.reading import Reading
from certell.formats.sources import content, files_in, read_family
from certell.formats.text import decode, read_json, tidy


@dataclass(frozen=True)
class Job:
    """A named family as JSON data with its digest, or else the reason why it cannot be read."""

    name: str
    matrices: Any = None
    digest: str = ""
    error: str = ""


def read_jobs(source: str, reading: Reading) -> list[Job]:
    """One job a family, with distinct names. Each kind of warning is kept once."""
    jobs: dict[str, Job] = {}
    hints: dict[str, str] = {}
    is_folder = os.path.isdir(source)
    for place, item in ((x.name, x) for x in files_in(source)) if is_folder else _lines(source):
        alone = replace(reading)
        job = _job(place, item, alone)
        while job.name in jobs:
            job = replace(job, name=f"{job.name} ({place})")
        jobs[job.name] = job
        for message in alone.warnings:
            hints.setdefault(message[-40:], f"{job.name}: {message}")
    if not jobs:
        raise InputError(f"{source} holds no families")
    reading.warnings += hints.values()
    return list(jobs.values())


def _lines(source: str) -> Iterator[tuple[str, str]]:
    for number, line in enumerate(tidy(decode(content(source))).split("\n"), 1):
        if line.strip() and not line.lstrip().startswith(("#", "%")):
            yield f"line-{number}", line.strip().removesuffix(",")


def _job(name: str, item: Any, reading: Reading) -> Job:
    try:
        if isinstance(item, str) and item[1:].lstrip().startswith('"') and item[0] == "{":
            item = read_json(item)
            name = str(item.get("name") or name)
        elif isinstance(item, str):
            # As bytes a line is content, and never the name of a file.
            item = item.encode(errors="replace")
        matrices = read_family(item, reading).to_json()
    except InputError as error:
        return Job(name, error=str(error))
    return Job(name, matrices, hashlib.sha256(json.dumps(matrices).encode()).hexdigest()[:16])
