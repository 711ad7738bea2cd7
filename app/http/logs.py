"""One JSON object a line on standard output. Nothing from a request's body or keys is logged."""

import asyncio
import logging
import sys
import threading
import traceback
from datetime import UTC, datetime
from typing import Any

import orjson


def log_line(level: str, message: str, **fields: object) -> str:
    entry = {"time": datetime.now(UTC), "level": level, "message": message, **fields}
    return orjson.dumps(entry).decode()


def log_request(**fields: object) -> None:
    """Written directly: a `logging` record would cost about as much as pricing the request."""
    sys.stdout.write(log_line("info", "request", **fields) + "\n")
    asyncio.get_running_loop().call_soon(sys.stdout.flush)  # answers sent together share one write


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields: dict[str, object] = {"logger": record.name}
        if request_id := getattr(record, "request_id", None):
            fields["request_id"] = request_id
        if record.exc_info and record.exc_info[0]:
            # The exception's text may quote the request, so only its type and place are kept.
            frames = traceback.extract_tb(record.exc_info[2])
            fields["exception"] = record.exc_info[0].__name__
            fields["stack"] = [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames]
        return log_line(record.levelname.lower(), record.getMessage(), **fields)


def capture_stray_output() -> None:
    """Python's warnings and a dying thread's traceback become log lines too."""

    def log_failure(failure: threading.ExceptHookArgs) -> None:
        name = failure.thread.name if failure.thread else "unknown"
        logging.getLogger(__name__).error("thread %s failed", name, exc_info=failure.exc_value)

    logging.captureWarnings(True)
    threading.excepthook = log_failure


def logging_config(level: str) -> dict[str, Any]:
    handler = {"class": "logging.StreamHandler", "formatter": "json", "stream": "ext://sys.stdout"}
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": JsonFormatter}},
        "handlers": {"stdout": handler},
        "root": {"handlers": ["stdout"], "level": "WARNING"},
        "loggers": {name: {"level": level.upper()} for name in ("app", "uvicorn")},
    }
