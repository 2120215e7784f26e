"""Machine code is built once and never waited for, and is used only if it is whole and fits."""

import ast
import os
import shutil
import subprocess
import sys
import zlib

import llvmlite
import numba
import numpy as np
import pytest

import certell
from certell.search.kernel.compiled import build, machine_code, rounds, store, whole
from certell.search.kernel.compiled.packed import pack
from certell.search.kernel.hull_norms import point_norms
from certell.search.kernel.norms import REAL, StopRule

PAIR = [[[-3, -2], [2, 2]], [[1, -3], [1, 1]]]


@pytest.fixture
def code():
    return store.stored_code()


@pytest.fixture
def folder(code, tmp_path, monkeypatch):
    """An empty cache, and a process that has loaded nothing."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("CERTELL_BACKGROUND_BUILD")
    monkeypatch.setattr(machine_code, "_loaded", {})
    monkeypatch.setattr(machine_code, "_next_look", 0)
    monkeypatch.setattr(machine_code, "LOOK_SECONDS", 0)
    machine_code._build_in_background.cache_clear()
    yield tmp_path
    store.stem.cache_clear()


@pytest.fixture
def builders(monkeypatch):
    """The folders for which a builder is started. None really is."""
    started = []

    def start(folder, waits):
        started.append(folder)
        return subprocess.Popen([sys.executable, "-S", "-c", ""])

    monkeypatch.setattr(machine_code, "_start_builder", start)
    return started


def test_built_code_runs_without_numba():
    code = (
        "import sys; from certell.search.kernel.compiled import machine_code as m\n"
        "from certell.search.kernel.hull_norms import point_norms\n"
        "print(point_norms([[1, 0], [0, 1]], [[2, 1]]).upper.round(6), end=' ')\n"
        "print(len(m._loaded) > 0, 'numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[3.] True False\n"


def test_a_search_starts_one_builder_and_later_finds_its_code(code, folder, builders, monkeypatch):
    assert certell.jsr(PAIR, time_limit=1).is_exact and not machine_code.is_ready()
    assert builders == [folder]
    monkeypatch.setattr(build, "_compiled", lambda: code)
    build.main()
    assert machine_code.is_ready()


def test_the_builder_is_detached_and_leaves_a_locked_cache_alone(folder):
    with store.build_lock(folder) as is_held:
        builder = machine_code._start_builder(folder, waits=False)
        assert is_held and (os.name != "posix" or os.getpgid(builder.pid) != os.getpgid(0))
        assert builder.wait() == 0
    assert [path.suffix for path in folder.iterdir()] == [".lock"]


@pytest.mark.parametrize("cause", ["switched off", "unwritable", "failed", "locked"])
def test_no_builder_starts_in_vain(cause, folder, builders, monkeypatch):
    if cause == "switched off":
        monkeypatch.setenv("CERTELL_BACKGROUND_BUILD", "0")
    elif cause == "unwritable":
        (folder / "file").touch()
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(folder / "file" / "cache"))
    elif cause == "failed":
        monkeypatch.setattr(build, "_compiled", lambda: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            build.main()
        assert "ZeroDivisionError" in store.failure_note(folder).read_text()
    with store.build_lock(folder if cause == "locked" else folder.parent):
        assert certell.jsr(PAIR).is_exact and not builders


@pytest.mark.parametrize(
    "change", ["source", "version", "setting", "processor", "emptied", "one bit"]
)
def test_stale_or_damaged_code_is_built_anew(change, code, folder, builders, monkeypatch):
    file, data = folder / store.file_name(), bytearray(zlib.compress(code))
    file.write_bytes(data)
    assert store.stored_code() == code
    store.stem.cache_clear()
    if change == "source":
        monkeypatch.setattr(store, "SOURCES", store.SOURCES[1:])
    elif change == "version":
        files = [shutil.copy(path, folder / str(k)) for k, path in enumerate(store.version_files())]
        files[0].write_text(files[0].read_text().replace(numba.__version__, "0.1"))
        monkeypatch.setattr(store, "version_files", lambda: files)
    elif change == "setting":
        monkeypatch.setenv("NUMBA_OPT", "0")
    elif change == "processor":
        other = store.target()[0], {"cpu": "generic", "features": ""}
        monkeypatch.setattr(store, "target", lambda: other)
    else:
        data[len(data) // 2] ^= 1
        file.write_bytes(b"" if change == "emptied" else data)
    assert not machine_code.is_ready() and builders == [folder]


def test_the_name_covers_all_that_is_compiled_in():
    nodes = (node for path in store.SOURCES[:-1] for node in ast.parse(path.read_text()).body)
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    own = {name.rpartition(".")[2] for name in modules if name.startswith("certell")}
    assert own - {"compiled"} <= {path.stem for path in store.SOURCES}
    for library, path in zip((numba, llvmlite), store.version_files(), strict=True):
        assert library.__version__ in path.read_text()


def test_code_that_calls_outside_itself_is_refused():
    module = store.target()[0].parse_assembly(
        "declare double @llvm.sqrt.f64(double)\ndeclare void @numba_do_raise()"
    )
    with pytest.raises(RuntimeError, match=r"would need numba_do_raise$"):
        build.refuse_externals(module)


def test_an_array_of_another_layout_never_reaches_the_code():
    floats = np.zeros((4, 4))
    with pytest.raises(TypeError, match="contiguous"):
        machine_code.call("beam", *[0] * 7, floats[:, ::2], *[floats] * 4)


def call_with_short_array(place):
    def shortened(name, *arguments):
        short = arguments[place].ravel()[: arguments[place].size // 4]
        return machine_code.call(name, *arguments[:place], short, *arguments[place + 1 :])

    return shortened


@pytest.mark.parametrize("place", range(7, 14))
def test_a_short_array_never_reaches_the_code(place, monkeypatch):
    monkeypatch.setattr(whole, "call", call_with_short_array(place))
    with pytest.raises(TypeError, match="solve_whole needs"):
        point_norms(np.eye(3), np.ones((2, 3)))


@pytest.mark.parametrize("place", range(14, 29))
def test_a_short_array_never_reaches_column_generation(place, monkeypatch):
    monkeypatch.setattr(rounds, "call", call_with_short_array(place))
    hull, rule = pack(np.eye(3), REAL), StopRule.of(2, 1e-9, None, None)
    with pytest.raises(TypeError, match="solve_columns needs"):
        rounds.solve_in_rounds(hull, np.ones((2, 3)), rule, np.zeros((2, 4), int))
