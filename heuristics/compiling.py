"""How kernels are compiled and cached.

Kernels run without Numba's reference counting, which would cost two atomic operations for each array
in a named tuple on every call. So they cannot allocate or return arrays: the caller brings all memory.
"""

import hashlib
import os
import re
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock, Timeout
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import overload, register_jitable

from heuristics.linking import RoutineCompiler

F = TypeVar("F", bound=Callable[..., Any])

# The Numba event that lasts while another process compiles a kernel that this one needs.
WAITING_EVENT = "heuristics:waiting"
LOADING_SECONDS, LONGEST_WAIT_SECONDS = 0.5, 60

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_IMPORT = re.compile(r"^from (heuristics[\w.]*) import (.*)", re.MULTILINE)
_configuring = threading.Lock()


def kernel(function: F) -> F:
    """An entry point from Python: compiled, cached on disk, and run without the GIL."""
    return _cached(numba.njit(nogil=True, **_OPTIONS)(function), function)


def kernel_with_lists(function: F) -> F:
    """A kernel that may allocate, so that code which is quick as plain Python can be compiled as it is."""
    return _cached(numba.njit(nogil=True)(function), function)


def _cached(compiled: Any, function: F) -> F:
    folder = _cache_folder()
    if folder and not numba.config.DISABLE_JIT:
        with _configuring, suppress(RuntimeError):
            users_folder = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = str(folder / _fingerprint(function.__module__))
            try:
                compiled._cache = _RepairingCache(function)
                compiled.compile = _one_at_a_time(compiled.compile, folder / f"{function.__name__}.lock")
            finally:
                numba.config.CACHE_DIR = users_folder
    return cast(F, compiled)


def routine(function: F) -> F:
    """A part of a kernel. Called from Python it is plain, slow Python."""
    return cast(F, register_jitable(pipeline_class=RoutineCompiler, **_OPTIONS)(function))


def inline(function: F) -> F:
    """A routine in a hot loop, where passing named tuples would cost more than its work."""
    return cast(F, register_jitable(forceinline=True, pipeline_class=RoutineCompiler, **_OPTIONS)(function))


def for_plants(otherwise: object = None, *, inlined: bool = False) -> Callable[[F], F]:
    """A routine that is compiled only for a shop, its first argument, whose `is_plant` is not None.

    For the others it is the constant `otherwise`. So they wait for no code that they would never run.
    """

    def register(function: F) -> F:
        def choose(shop: Any, *_arguments: Any) -> Callable[..., object]:
            is_plant = shop.layout[shop.layout.fields.index("is_plant")] != numba.types.none
            return function if is_plant else constant

        def constant(*_arguments: object) -> object:
            return otherwise

        options = {"forceinline": inlined, "pipeline_class": RoutineCompiler, **_OPTIONS}
        overload(function, jit_options=options, strict=False)(choose)
        return function

    return register


def vectorised(function: F) -> F:
    """An inlined routine whose floating-point sums may be reordered, so that its loops run as vectors."""
    options = _OPTIONS | {"fastmath": {"reassoc", "nnan", "nsz", "contract"}}
    return cast(F, register_jitable(forceinline=True, pipeline_class=RoutineCompiler, **options)(function))


def _one_at_a_time(compile_kernel: Callable[[object], object], path: Path) -> Callable[[object], object]:
    """While another process compiles a kernel, it is quicker to wait for that and load it."""

    def compile_alone(signature: object) -> object:
        with ExitStack() as stack:
            # Without the lock, the worst that can happen is that two do the same work.
            with suppress(OSError, NotImplementedError):
                try:
                    stack.enter_context(FileLock(path).acquire(timeout=LOADING_SECONDS))
                except Timeout:
                    with event.trigger_event(WAITING_EVENT):
                        stack.enter_context(FileLock(path).acquire(timeout=LONGEST_WAIT_SECONDS))
            return compile_kernel(signature)

    return compile_alone


class _RepairingCache(FunctionCache):  # type: ignore[misc]
    """Numba fails for good on a cache file that is empty or cut short. This compiles the kernel anew."""

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            self.flush()
            return None


@cache
def _fingerprint(module: str) -> str:
    """Numba notices edits to a kernel's own file only, so the cache is keyed by its imports too."""
    sources: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        path = Path(__file__).parent.parent.joinpath(*name.split(".")).with_suffix(".py")
        if name not in sources and path.exists():
            sources[name] = path.read_text(encoding="utf-8")
            for package, names in _IMPORT.findall(sources[name]):
                pending += [package, *(f"{package}.{each.strip()}" for each in names.split(","))]
    key = repr((sorted(sources.items()), numba.config.BOUNDSCHECK))
    return hashlib.sha256(key.encode()).hexdigest()[:16]


@cache
def _cache_folder() -> Path | None:
    """The first writable place that is this user's own: cached code is executed, so it must be trusted."""
    for folder in _cache_candidates():
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not hasattr(os, "getuid") or folder.lstat().st_uid == os.getuid():
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None


def _cache_candidates() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if os.environ.get(variable):
            yield Path(os.environ[variable], "cpmodels")
    with suppress(RuntimeError):
        yield Path.home() / ".cache" / "cpmodels"
    with suppress(OSError):
        yield Path(tempfile.gettempdir(), f"cpmodels-{os.getuid() if hasattr(os, 'getuid') else 'cache'}")
