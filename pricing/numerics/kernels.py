"""Decorators that compile hot loops with numba and keep the machine code on disk.

numba's stock cache falls short here. It will not even read a read-only folder, which is what a
hardened container offers; it keeps a stale kernel when a kernel it calls in another file has
changed; and one damaged file stops it for good. The small subclasses below cure these. They rest
on private classes, so pyproject.toml caps numba's version.
"""

import contextlib
import hashlib
import inspect
import itertools
import os
import secrets
import shutil
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import bytecode, caching
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_stamps: dict[str, bytes] = {}

# numba tells functions of one name apart by a counter. Starting it at random keeps the symbols of
# kernels that different processes have put in one cache from colliding.
bytecode.FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))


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
    options["no_cfunc_wrapper"] = True  # a C entry point takes time to compile, and is never used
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


def is_first_compilation() -> bool:
    """Whether the cache is empty and can be filled."""
    folder = Path(_cache_folder())
    return _is_writable(folder) and not any(folder.glob("*.nbi"))


@cache
def _cache_folder() -> str:
    """Beside the code if that can be written to, and otherwise with the user's other caches."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return chosen
    beside_the_code = Path(__file__).parents[1] / "__pycache__" / "kernels"
    if _is_writable(beside_the_code):
        return str(beside_the_code)
    caches = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    users = Path(os.path.expanduser(caches), "cds-pricer", "kernels")
    if not _is_writable(users):
        return str(beside_the_code)
    with contextlib.suppress(OSError):
        if not any(users.iterdir()):  # start from what the installer compiled
            for file in beside_the_code.iterdir():
                shutil.copyfile(file, users / file.name)
    return str(users)


def _is_writable(folder: Path) -> bool:
    """Found by trying: on Windows, `os.access` says yes to every folder."""
    probe = folder / f"probe-{secrets.token_hex(8)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True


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
        """None makes numba compile the kernel, and save it over whatever was damaged."""
        with contextlib.suppress(Exception):  # unpickling a damaged file can raise anything
            loaded = super().load_overload(sig, target_context)  # type: ignore[no-untyped-call]
            # Two processes that save at once can leave the index pointing at the other's file.
            if loaded is None or loaded.signature.args == tuple(sig):
                return loaded
        with contextlib.suppress(OSError):
            self.flush()  # type: ignore[no-untyped-call]
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        if _is_writable(Path(_cache_folder())):
            with contextlib.suppress(OSError):
                super().save_overload(sig, data)  # type: ignore[no-untyped-call]
