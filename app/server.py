"""Runs the application under uvicorn."""

import ctypes
import gc
import importlib.util
import logging
import logging.config
import math
import multiprocessing
import os
import platform
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, NoReturn

import uvicorn
from uvicorn.config import STARTUP_FAILURE

from app.collector import collect_rarely
from app.hooks import Hooks
from app.http.logs import capture_stray_output, logging_config
from app.settings import METRICS_FOLDER_VARIABLE, Settings, misspelt_variables

if TYPE_CHECKING:
    from fastapi import FastAPI

_KEEP_ALIVE_SECONDS = 75  # longer than a proxy's, so that the proxy is the one to close
_WORKER_SILENCE_SECONDS = 60  # parsing a large book holds the GIL; that worker is not hung
# How soon a thread hands over the interpreter. Beside a long job, quick requests need that often.
# Among themselves, it would only cost them time.
_SWITCH_SECONDS, _SWITCH_SECONDS_WHEN_BUSY = 0.005, 0.0005
# From mallopt(3): one heap, which shrinks once 16 MiB of it is free, and no block over 4 MiB in it.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_MALLOC_OPTIONS = {_M_ARENA_MAX: 1, _M_TRIM_THRESHOLD: 2**24, _M_MMAP_THRESHOLD: 2**22}

logger = logging.getLogger(__name__)


def serve(settings: Settings) -> None:
    for stop in (signal.SIGTERM, signal.SIGINT):
        signal.signal(stop, _exit_now)
    _check(settings)
    logs = logging_config(settings.log_level)
    logging.config.dictConfig(logs)
    for given, meant in misspelt_variables(os.environ).items():
        logger.warning("%s is not a setting and is ignored. Did you mean %s?", given, meant)
    _share_first_compilation()
    from app.http.protocol import Protocol

    with _metrics_folder(settings.workers):
        uvicorn.run(
            "app.server:worker_app",
            factory=True,
            host=settings.host,
            port=settings.port,
            workers=settings.workers,
            log_config=logs,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            http=partial(Protocol, settings=settings),  # type: ignore[arg-type]
            ws="none",
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=math.ceil(settings.job_deadline_seconds) + 5,
            timeout_worker_healthcheck=_WORKER_SILENCE_SECONDS,
        )


def _share_first_compilation() -> None:
    """numba compiles on one core. A second process puts half of the main kernels in the cache."""
    from pricing.numerics.kernels import is_first_compilation

    if is_first_compilation():
        multiprocessing.Process(target=_compile_later_half, daemon=True).start()


def _compile_later_half() -> None:
    from pricing.warm_up import warm_up_rates_and_options

    with suppress(Exception):  # the service meets the same error, and reports it
        warm_up_rates_and_options()


def worker_app() -> "FastAPI":
    """The application, in a process that is tuned for it."""
    capture_stray_output()
    _return_freed_memory()
    collect_rarely()
    from app.main import create_app  # only a worker needs the kernels

    return create_app(hooks=_DedicatedProcess())


def _return_freed_memory() -> None:
    """glibc gives each thread a heap of its own, and each would keep its largest request's size."""
    if platform.libc_ver()[0] == "glibc":
        for option, value in _MALLOC_OPTIONS.items():
            ctypes.CDLL(None).mallopt(option, value)


class _DedicatedProcess(Hooks):
    def on_warm(self) -> None:
        gc.freeze()

    def on_warm_up_failure(self) -> None:
        _exit_now(status=STARTUP_FAILURE)  # on this status, uvicorn stops the other workers too

    def on_long_jobs(self, count: int) -> None:
        sys.setswitchinterval(_SWITCH_SECONDS_WHEN_BUSY if count else _SWITCH_SECONDS)


def _exit_now(*_: object, status: int = 0) -> NoReturn:
    """Runs before uvicorn takes over the signals, and after it has drained and raises them again.

    A container's first process ignores a signal that it has no handler for. The interpreter is not
    torn down, because the warm-up thread may still be inside the compiler.
    """
    for child in multiprocessing.active_children():
        child.kill()
    os._exit(status)


@contextmanager
def _metrics_folder(workers: int) -> Iterator[None]:
    """Workers add up their metrics through files. /dev/shm is there on a read-only system."""
    if workers == 1 or os.environ.get(METRICS_FOLDER_VARIABLE):
        yield
        return
    memory = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    try:
        folder = tempfile.TemporaryDirectory(prefix="cds-pricer-", dir=memory)
    except OSError:
        sys.exit(
            f"cds-pricer: {workers} workers need a writable folder for their metrics. Mount "
            f"/dev/shm, or set {METRICS_FOLDER_VARIABLE}."
        )
    with folder:
        os.environ[METRICS_FOLDER_VARIABLE] = folder.name
        yield


def _check(settings: Settings) -> None:
    if settings.workers > 1 and settings.redis_url is None:
        sys.exit(
            f"cds-pricer: {settings.workers} workers need Redis. Each keeps its own curve cache, "
            "so a curve id made by one would be unknown to the others. Set PRICER_REDIS_URL, or "
            "use one worker."
        )
    if settings.dask_scheduler and not importlib.util.find_spec("distributed"):
        sys.exit("cds-pricer: PRICER_DASK_SCHEDULER needs the dask extra: pip install '.[dask]'.")
    if settings.redis_url is not None:
        try:
            from app.store.redis import RedisStore

            RedisStore(settings.redis_url.get_secret_value(), ttl_seconds=1, timeout_seconds=1)
        except ImportError:
            sys.exit("cds-pricer: PRICER_REDIS_URL needs the redis extra: pip install '.[redis]'.")
        except Exception:  # the client raises many kinds, whose text may quote the password
            sys.exit(
                "cds-pricer: PRICER_REDIS_URL must look like redis://host:6379/0, with no option "
                "after ? that the Redis client does not know."
            )
