"""Runs the application under uvicorn."""

import gc
import logging
import logging.config
import math
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

import uvicorn

from app.http.logs import capture_stray_output, logging_config
from app.settings import METRICS_FOLDER_VARIABLE, Settings, misspelt_variables

if TYPE_CHECKING:
    from fastapi import FastAPI

_KEEP_ALIVE_SECONDS = 75  # longer than a proxy's, so that the proxy is the one to close
_WORKER_SILENCE_SECONDS = 60  # parsing a large book holds the GIL; that worker is not hung

logger = logging.getLogger(__name__)


def serve(settings: Settings) -> None:
    for stop in (signal.SIGTERM, signal.SIGINT):
        signal.signal(stop, _exit_now)
    _check(settings)
    logs = logging_config(settings.log_level)
    logging.config.dictConfig(logs)
    for given, meant in misspelt_variables(os.environ).items():
        logger.warning("%s is not a setting and is ignored. Did you mean %s?", given, meant)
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
            ws="none",
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=math.ceil(settings.job_deadline_seconds) + 5,
            timeout_worker_healthcheck=_WORKER_SILENCE_SECONDS,
        )


def worker_app() -> "FastAPI":
    """The application, in a process that is tuned for it."""
    capture_stray_output()
    # A book makes millions of objects and no cycles: collecting often would only walk them.
    gc.set_threshold(200_000, 20, 100)
    from app.main import create_app  # only a worker needs the kernels

    # A long job hands the interpreter back to the event loop after this long.
    sys.setswitchinterval(0.0005)
    return create_app(on_ready=gc.freeze)


def _exit_now(*_: object) -> NoReturn:
    """Runs before uvicorn takes over the signals, and after it has drained and raises them again.

    A container's first process ignores a signal that it has no handler for. The interpreter is not
    torn down, because the warm-up thread may still be inside the compiler.
    """
    os._exit(0)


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
    if settings.redis_url is not None:
        try:
            from redis.connection import parse_url

            parse_url(settings.redis_url.get_secret_value())  # type: ignore[no-untyped-call]
        except ImportError:
            sys.exit("cds-pricer: PRICER_REDIS_URL needs the redis extra: pip install '.[redis]'.")
        except ValueError:
            sys.exit("cds-pricer: PRICER_REDIS_URL must look like redis://host:6379/0.")
