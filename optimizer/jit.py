"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba.extending import overload_method, register_jitable
from platformdirs import user_cache_path

from optimizer.problem import DAY, WHOLE

Function = TypeVar("Function", bound=Callable[..., Any])


_SOURCES = Path(__file__).parent
_KERNEL_SOURCE = re.compile(rb"^@(kernel|routine|inline|expanded)", re.MULTILINE)
# These have no kernels, but constants, layouts or functions that are compiled into them.
_COMPILED_IN = (
    "jit.py",
    "problem.py",
    "prices.py",
    "cost.py",
    "moments.py",
    "network.py",
    "books.py",
    "state.py",
    "moves/parameters.py",
    "tables.py",
)


def _digest(sources: Iterable[Path]) -> str:
    """Numba notices an edit to a kernel's own file only, not to its callees', so a folder is named after them all."""
    setting = f"{numba.__version__} {sys.version} {__file__} {numba.config.BOUNDSCHECK} {DAY} {WHOLE}"
    digest = hashlib.sha256(setting.encode())
    for source in sorted(sources):
        text = source.read_bytes()
        if _KERNEL_SOURCE.search(text) or any(map(source.match, _COMPILED_IN)):
            digest.update(text)
    return digest.hexdigest()[:16]


def _cache_folder() -> Path:
    sources = (source for source in _SOURCES.rglob("*.py") if source.parent.name != "forecast")
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("crewplan")) / _digest(sources)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:  # a service account may have no home to write to
        return Path(tempfile.mkdtemp(prefix="crewplan-kernels-"))
    return folder


CACHE_FOLDER = _cache_folder()
_FORECAST_FOLDER = CACHE_FOLDER / _digest(_SOURCES.glob("forecast/*.py"))  # an edit there leaves the search compiled

# The kernels' loops over links and needs run once or twice, so unrolling or vectorising them only adds overhead.
for _option in ("--unroll-runtime=false", "--force-vector-width=1", "--force-vector-interleave=1"):
    llvm.set_option("crewplan", _option)

# Kernels never allocate, so Numba's reference counting, which would dominate the inner loops, is turned off.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _compiled(function: Function, **options: bool) -> Function:
    folder = _FORECAST_FOLDER if function.__module__.startswith("optimizer.forecast") else CACHE_FOLDER
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return cast(Function, numba.njit(function, **_OPTIONS, **options))
    finally:
        numba.config.CACHE_DIR = usual


def kernel(function: Function) -> Function:
    """Called from Python. It lets go of the interpreter's lock, so threads run it side by side."""
    return _compiled(function, nogil=True, cache=True)


def routine(function: Function) -> Function:
    """Called from kernels only."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=False)


def inline(function: Function) -> Function:
    """Called from kernels only, and so often that passing its arguments would cost more than its work."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


def expanded(function: Function) -> Function:
    """Like `inline`, for a thin layer over the decoder, which each layer that is compiled alone optimises again."""
    return cast(Function, numba.njit(function, **_OPTIONS, inline="always"))


def shared(*functions: Callable[..., Any]) -> None:
    """Lets kernels call plain functions, whose own modules must not load Numba."""
    for function in functions:
        register_jitable(**_OPTIONS, forceinline=True)(function)


def shared_methods(*methods: Callable[..., Any]) -> None:
    """Lets kernels call these methods of a named tuple, so that it can stand in for a Python object."""
    for method in methods:
        choose = wraps(method)(lambda *_, chosen=method: chosen)  # Numba reads the arguments' names off it
        options = {**_OPTIONS, "forceinline": True}
        overload_method(numba.types.BaseNamedTuple, method.__name__, jit_options=options)(choose)
