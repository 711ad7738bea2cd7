"""Decorators that compile hot loops with numba and keep the machine code on disk.

numba's stock cache has two faults here. It will not even read a read-only folder, which is what a
hardened container offers, and it keeps a stale kernel when a kernel it calls in another file has
changed. The small subclasses below cure both.
"""

import contextlib
import hashlib
import inspect
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_stamps: dict[str, bytes] = {}


def kernel(function: Function) -> Function:
    """Compile a short loop. It keeps the GIL: getting it back can take longer than the loop."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """Compile a small helper into its callers, which spares them counting references to arrays."""
    return _compile(function, forceinline=True)


def long_kernel(function: Function) -> Function:
    """Compile a loop that is long enough to let other threads run meanwhile."""
    return _compile(function, nogil=True)


def portable(function: Function) -> Function:
    """Leave a function as plain Python, and let kernels call it too."""
    _stamp(function)
    return register_jitable(error_model="numpy")(function)


def _compile(function: Function, **options: Any) -> Function:
    compiled: Any = numba.njit(error_model="numpy", **options)(function)
    compiled._cache = _Cache(function)  # type: ignore[no-untyped-call]
    return cast(Function, compiled)


def _stamp(function: Callable[..., Any]) -> bytes:
    """A digest of the function's file and of every file of kernels that it imports from."""
    if function.__module__ not in _stamps:
        imported = {getattr(value, "__module__", "") for value in function.__globals__.values()}
        digest = hashlib.sha256(Path(inspect.getfile(function)).read_bytes())
        for module in sorted(imported & _stamps.keys()):
            digest.update(_stamps[module])
        _stamps[function.__module__] = digest.digest()
    return _stamps[function.__module__]


@cache
def _cache_folder() -> str:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return chosen
    package = Path(__file__).parents[1]
    beside_the_code = package / "__pycache__" / "kernels"
    if beside_the_code.is_dir() or os.access(package, os.W_OK):
        return str(beside_the_code)
    return os.path.expanduser("~/.cache/cds-pricer/kernels")


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> "_Locator":
        return cls(py_func)

    def get_cache_path(self) -> str:
        return _cache_folder()

    def get_source_stamp(self) -> bytes:
        return _stamp(self._function)

    def get_disambiguator(self) -> str:
        return self._function.__module__


class _Store(caching.CompileResultCacheImpl):
    _locator_classes: Any = (_Locator,)


class _Cache(caching.FunctionCache):
    _impl_class: Any = _Store

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with contextlib.suppress(OSError):
            return super().load_overload(sig, target_context)  # type: ignore[no-untyped-call]
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]
