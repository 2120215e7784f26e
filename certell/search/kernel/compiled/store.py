"""Where the kernel's machine code is kept, and what it is named after."""

from __future__ import annotations

import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from certell.search.kernel.compiled.layout import ENTRIES

_HERE = Path(__file__).parent
_MODULES = {
    "jit",
    "lanes",
    "layout",
    "pricing",
    "vectors",
    *(entry.module for entry in ENTRIES.values()),
}
# The constants of norms.py are compiled in.
SOURCES = [*(_HERE / f"{name}.py" for name in sorted(_MODULES)), _HERE.parent / "norms.py"]
_NO_EFFECT_ON_CODE = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS", "NUMBA_THREADING_LAYER")


def folders() -> list[Path]:
    if stated := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(stated).absolute()]
    own = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "~/.cache"
    candidates = Path(os.path.expanduser(own), "certell"), _HERE / "__pycache__"
    return [folder for folder in candidates if folder.is_absolute()]


def writable_folder() -> Path | None:
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


@cache
def stem() -> str:
    """A name for all that the code depends on but the processor, so stale code is never found."""
    settings = [x for x in os.environ.items() if x[0].startswith("NUMBA_")]
    settings = sorted(x for x in settings if x[0] not in _NO_EFFECT_ON_CODE)
    sources = (path.read_bytes() for path in (*SOURCES, *version_files()))
    return f"kernel-{_digest(repr(settings).encode(), *sources)[:16]}"


def _digest(*parts: bytes) -> str:
    # OpenSSL takes longer to load than an easy family takes to solve.
    import hashlib

    return hashlib.sha256(b"".join(parts)).hexdigest()


def version_files() -> list[Path]:
    """Importing Numba to ask for its version would take longer than most searches."""
    specs = map(find_spec, ("numba", "llvmlite"))
    return [Path(spec.origin).with_name("_version.py") for spec in specs if spec and spec.origin]


@cache
def target() -> tuple[Any, dict[str, str]]:
    """LLVM, and this processor."""
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    features = ""
    with suppress(RuntimeError):
        features = binding.get_host_cpu_features().flatten()
    return binding, {"cpu": binding.get_host_cpu_name(), "features": features}


def machine() -> Any:
    binding, processor = target()
    triple = binding.Target.from_triple(binding.get_process_triple())
    return triple.create_target_machine(**processor, opt=3, jit=True)


def file_name() -> str:
    binding, processor = target()
    digest = _digest(repr((binding.get_process_triple(), processor)).encode())
    return f"{stem()}-{digest[:12]}.code"


def stored_code() -> bytes | None:
    for folder in folders():
        # zlib's checksum keeps damaged code from being run. With no candidate, LLVM is not loaded.
        with suppress(OSError, zlib.error):
            if any(folder.glob(f"{stem()}-*.code")):
                return zlib.decompress((folder / file_name()).read_bytes())
    return None


def failure_note(folder: Path) -> Path:
    return folder / f"{stem()}.failed"


@contextmanager
def build_lock(folder: Path) -> Iterator[bool]:
    """Whether this process got the right to build. The system frees it if the process dies."""
    with open(folder / f"{stem()}.lock", "ab") as file:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            is_held = True
        except (BlockingIOError, PermissionError):
            is_held = False
        yield is_held
