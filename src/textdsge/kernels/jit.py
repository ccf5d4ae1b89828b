"""The decorator of every kernel: numba's `njit`, with a disk cache that cannot go stale.

numba's own cache misses edits to callees in other files, breaks under concurrent writes and
wants to write beside the source. Here each module caches in a per-user folder named by the hash
of its source and of the kernels it imports, and one process at a time compiles into it.

numba also copies every callee into its caller and compiles it again, at each level of calls. Here
a caller holds only its callees' names, so each kernel is compiled once.
"""

import hashlib
import logging
import os
import re
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from llvmlite import binding
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNEL_IMPORT = re.compile(r"^from textdsge\.kernels\.([\w.]+) import", re.MULTILINE)
_KERNELS = Path(__file__).parent
# Threads take this before any file's lock, or two of them could wait for each other for ever.
_COMPILING = threading.RLock()
_DEPTH: list[FileLock] = []  # the locks that the compiling thread holds
_DISPATCHERS: list[Any] = []
_PATIENCE_SECONDS = 4.0  # longer than any kernel takes to load


def kernel(function: Function) -> Function:
    """Compile on first use. Division by zero gives inf or NaN, and other threads may run."""
    return _compile(function)


def subkernel(function: Function) -> Function:
    """A kernel that only other kernels may call, so its arguments need no Python form."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A subkernel that is copied into its callers, for one too small to repay a call."""
    return _compile(function, by_name=False, no_cpython_wrapper=True)


def _compile(function: Function, by_name: bool = True, **options: Any) -> Function:
    folder = _module_folder(Path(function.__code__.co_filename))
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True, "nogil": True}
    # numba reads this setting once, while it builds the dispatcher.
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        dispatcher: Any = numba.njit(cache=True, **options)(function)
    finally:
        config.CACHE_DIR = previous
    compile_signature, get_call_template = dispatcher.compile, dispatcher.get_call_template

    def compile_alone(signature: Any) -> Any:
        with _COMPILING, _announced(_lock(folder, os.getpid())):
            entry_point = compile_signature(signature)
            if by_name:
                _link_by_name(dispatcher, tuple(signature))
            return entry_point

    def call_without_literals(arguments: Any, keywords: Any) -> Any:
        # Or numba would compile the kernel anew for each constant that a caller passes.
        return get_call_template(tuple(map(numba.types.unliteral, arguments)), keywords)

    dispatcher.compile, dispatcher.get_call_template = compile_alone, call_without_literals
    _DISPATCHERS.append(dispatcher)
    return cast(Function, dispatcher)


@contextmanager
def _announced(lock: FileLock) -> Iterator[None]:
    """Hold the lock, and say why if that or the work under it takes a while."""
    timer = threading.Timer(_PATIENCE_SECONDS, _announce)
    if is_outermost := not _DEPTH:
        timer.start()
    _DEPTH.append(lock)
    try:
        with lock:
            yield
    finally:
        _DEPTH.pop()
        if is_outermost:
            timer.cancel()
            timer.join()


@cache
def _announce() -> None:
    logging.getLogger("textdsge").warning(
        "Compiling the numerical routines. This takes a minute or two, once on each machine."
    )


def loaded_kernels() -> list[tuple[Any, ...]]:
    """The arguments of `load_kernel` for each kernel that this process has in memory."""
    return [
        (own.py_func.__module__, own.py_func.__name__, signature, result.fndesc.mangled_name)
        for own in _DISPATCHERS
        for signature, result in own.overloads.items()
    ]


def cache_folder(function: Any) -> Path:
    """Where a kernel's compiled code goes, for this installation and this version of its source."""
    return Path(function.stats.cache_path)


def _link_by_name(dispatcher: Any, signature: tuple[Any, ...]) -> None:
    """Give callers no code to copy, and have them load this kernel before they are loaded."""
    function, result = dispatcher.py_func, dispatcher.overloads[signature]
    where = function.__module__, function.__name__, signature
    result.library._shared_module = binding.parse_assembly("")
    result.library._reload_init = {partial(load_kernel, *where, result.fndesc.mangled_name)}


def load_kernel(module: str, name: str, signature: tuple[Any, ...], symbol: str) -> None:
    dispatcher = getattr(import_module(module), name)
    if signature not in dispatcher.overloads:
        dispatcher.compile(signature)
    result = dispatcher.overloads[signature]
    if (own := result.fndesc.mangled_name) != symbol:  # Its cache was lost, and the caller's not.
        binding.add_symbol(symbol, result.library.get_pointer_to_function(own))


@cache
def _source_hash(module: Path) -> str:
    source = module.read_text(encoding="utf-8")
    imported = [
        _KERNELS / f"{name.replace('.', '/')}.py" for name in _KERNEL_IMPORT.findall(source)
    ]
    return hashlib.sha256("".join([source, *map(_source_hash, imported)]).encode()).hexdigest()


@cache
def _lock(folder: Path, process: int) -> FileLock:
    """A forked process must not use its parent's."""
    return FileLock(folder / "lock")


@cache
def _module_folder(module: Path) -> Path:
    folder = _cache_root() / f"{module.stem}-{_source_hash(module)[:16]}"
    folder.mkdir(exist_ok=True)
    return folder


@cache
def _cache_root() -> Path:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("textdsge")) / "kernels"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:  # A read-only home costs a compilation in each process, and nothing else.
        return Path(tempfile.mkdtemp(prefix="textdsge-kernels-"))
    return root
