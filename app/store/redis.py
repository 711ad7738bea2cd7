"""Curve definitions in Redis, as versioned JSON with a lifetime."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

import orjson
import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from pricing.io.problems import StoreUnavailableError

FORMAT_VERSION = 1
_PREFIX = "cds-pricer:curve:"
_REST_SECONDS = 1.0
_UNAVAILABLE = (
    "The shared curve store cannot be reached, so this id cannot be looked up. Try again shortly, "
    "or send the curve inline."
)

logger = logging.getLogger(__name__)


class RedisStore:
    """After a failure Redis is left alone for a second, so that few callers wait on it."""

    def __init__(self, url: str, *, ttl_seconds: int, timeout_seconds: float) -> None:
        self._ttl = ttl_seconds
        self._client = redis.Redis.from_url(
            url,
            socket_timeout=timeout_seconds,
            socket_connect_timeout=timeout_seconds,
            # Once more on a dropped connection, as after a restart; never after a timeout.
            retry=Retry(NoBackoff(), 1, supported_errors=(redis.ConnectionError,)),
        )
        self._resting_until: float | None = None
        self._probe = Lock()

    def put(self, definitions: dict[str, object]) -> None:
        with self._attempt():
            batch = self._client.pipeline(transaction=False)
            for curve_id, curve in definitions.items():
                entry = orjson.dumps({"version": FORMAT_VERSION, "curve": curve})
                batch.set(_PREFIX + curve_id, entry, ex=self._ttl)
            batch.execute()

    def get(self, curve_id: str) -> object | None:
        """The definition, whose lifetime starts again. An entry that cannot be read is absent."""
        with self._attempt():
            stored = self._client.getex(_PREFIX + curve_id, ex=self._ttl)
        if not isinstance(stored, bytes | str):
            return None
        try:
            entry = orjson.loads(stored)
            curve: object = entry["curve"] if entry["version"] == FORMAT_VERSION else None
        except (ValueError, LookupError, TypeError):
            return None
        return curve

    @contextmanager
    def _attempt(self) -> Iterator[None]:
        was_down = self._resting_until is not None
        if was_down and not self._may_probe():
            raise StoreUnavailableError(_UNAVAILABLE)
        try:
            yield
        except redis.ResponseError as error:
            # It answers promptly, and a Redis that is too full to write can still be read.
            self._resting_until = None
            logger.warning("Redis refused a command (%s)", type(error).__name__)
            raise StoreUnavailableError(_UNAVAILABLE) from None
        except (redis.RedisError, OSError) as error:
            if self._resting_until is None:
                logger.warning("Redis is unavailable (%s)", type(error).__name__)
            self._resting_until = time.monotonic() + _REST_SECONDS
            raise StoreUnavailableError(_UNAVAILABLE) from None
        else:
            if was_down:
                self._resting_until = None
                logger.info("Redis is available again")
        finally:
            if was_down:
                self._probe.release()

    def _may_probe(self) -> bool:
        """One caller at a time: no timeout covers looking up Redis's name, which can hang too."""
        rested = time.monotonic() >= (self._resting_until or 0.0)
        return rested and self._probe.acquire(blocking=False)
