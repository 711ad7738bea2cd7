"""Runs the application under uvicorn."""

import gc
import math
import os
import sys
import tempfile
from contextlib import ExitStack
from typing import TYPE_CHECKING

import uvicorn

from app.http.logs import logging_config
from app.settings import Settings

if TYPE_CHECKING:
    from fastapi import FastAPI

_KEEP_ALIVE_SECONDS = 75  # longer than a proxy's, so that the proxy is the one to close


def serve(settings: Settings) -> None:
    _check(settings)
    with ExitStack() as stack:
        if settings.workers > 1 and "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
            # Workers add up their metrics through files; /dev/shm is there on a read-only system.
            memory = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
            folder = stack.enter_context(
                tempfile.TemporaryDirectory(prefix="cds-pricer-", dir=memory)
            )
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        uvicorn.run(
            "app.server:worker_app",
            factory=True,
            host=settings.host,
            port=settings.port,
            workers=settings.workers,
            log_config=logging_config(settings.log_level),
            access_log=False,
            server_header=False,
            proxy_headers=False,
            ws="none",
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=math.ceil(settings.job_deadline_seconds) + 5,
        )


def worker_app() -> "FastAPI":
    """The application, in a process that is tuned for it."""
    from app.main import create_app  # only a worker needs the kernels

    # A long job hands the interpreter back to the event loop after this long.
    sys.setswitchinterval(0.0005)
    # A book makes millions of objects and no cycles: collecting often would only walk them.
    gc.set_threshold(50_000, 20, 100)
    return create_app(on_ready=gc.freeze)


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
